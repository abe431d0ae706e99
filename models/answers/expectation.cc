#include "models/answers/expectation.h"

#include <algorithm>

#include "models/answers/instruments.h"
#include "models/answers/uncertainty.h"

namespace timbrel {
namespace {

// Users mostly get what they expect. So their word and the model's are even where the model alone
// gives the allowed families only these odds, or the expected instruments within their family.
constexpr double kEvenOddsOfFamily = 0.035;
constexpr double kEvenOddsOfInstrument = 0.1;

// Bayes' rule, for the model's `share` of the expected labels.
double ChanceOfExpected(double share, double even_odds) {
  return share / (share + even_odds * std::max(0.0, 1 - share));
}

template <typename Answer, typename Counts>
double ShareWhere(const Answer& answer, const Counts& counts) {
  double share = 0;
  for (const v1::RankedLabel& entry : answer.ranking())
    share += counts(entry.label()) ? entry.confidence() : 0;
  return share;
}

template <typename Answer>
void Discount(double chance, double threshold, Answer& answer) {
  answer.set_confidence(Rounded(chance * answer.confidence(), 4));
  for (v1::RankedLabel& entry : *answer.mutable_ranking())
    entry.set_confidence(Rounded(chance * entry.confidence(), 4));
  answer.set_uncertain(answer.uncertain() || answer.confidence() < threshold);
  answer.clear_shortlist();
  AddShortlist(answer);
}

}  // namespace

void WeighExpectation(const Head& head, const NamedTimbre& free,
                      std::span<const std::string> instruments, NamedTimbre& restricted) {
  v1::Family& family = restricted.family;
  const double allowed = ShareWhere(free.family, [&](const std::string& label) {
    return std::ranges::count(family.ranking(), label, &v1::RankedLabel::label) > 0;
  });
  double chance = ChanceOfExpected(allowed, kEvenOddsOfFamily);
  const bool none_of_those = chance < 0.5;
  Discount(chance, head.calibration().threshold(), family);
  if (none_of_those) {
    family.set_uncertain(true);
    auto& reasons = *family.mutable_reasons();
    if (IsOnlyInDoubt(family)) reasons.Clear();
    reasons.Add(kReasonNoneOfThose);
    family.set_sounds_like(free.instrument && !free.instrument->uncertain()
                               ? free.instrument->label()
                               : free.family.label());
  } else if (family.uncertain() && family.reasons().empty()) {
    family.add_reasons(ReasonOfDoubt(head, family));
  }
  if (!restricted.instrument) return;
  if (!instruments.empty() && free.instrument && !none_of_those) {
    const double expected = ShareWhere(*free.instrument, [&](const std::string& name) {
      return std::ranges::count(instruments, name) > 0;
    });
    chance *= ChanceOfExpected(expected / allowed, kEvenOddsOfInstrument);
  }
  if (family.uncertain()) restricted.instrument->set_uncertain(true);
  Discount(chance, ThresholdOfInstrument(head), *restricted.instrument);
}

}  // namespace timbrel
