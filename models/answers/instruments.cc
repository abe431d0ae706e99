#include "models/answers/instruments.h"

#include <algorithm>

#include "base/labels.h"

namespace timbrel {

Leader LeaderOf(const Shares& shares) {
  const auto best = std::ranges::max_element(shares, {}, &Shares::value_type::second);
  double total = 1e-12;
  double rival = 0;
  for (const auto& [label, share] : shares) {
    total += share;
    if (label != best->first) rival = std::max(rival, share);
  }
  return {best->first, best->second / total,
          EvidenceOfShare(best->second / total, (best->second - rival) / total)};
}

double ConfidenceOf(const Leader& leader, const v1::Calibration& calibration) {
  const auto& weights = calibration.weights();
  if (weights.empty()) return leader.share;
  return Probability(std::span(weights.data(), weights.size()), leader.evidence.Values());
}

Shares InstrumentsOf(const Head& head, std::span<const float> scores, absl::string_view label,
                     std::span<const std::string> expected) {
  constexpr double kLeastScore = 1e-12;
  const v1::Instruments& instruments = head.instruments();
  const auto number = std::ranges::find(head.labels(), label) - head.labels().begin();
  Shares shares;
  double total = 0;
  for (int i = 0; i < instruments.name_of_score_size(); ++i) {
    if (instruments.label_of_score(i) != number || instruments.name_of_score(i) < 0) continue;
    const std::string& name = instruments.names(instruments.name_of_score(i));
    if (!expected.empty() && std::ranges::count(expected, name) == 0) continue;
    const double score = kLeastScore + (scores.empty() ? 0 : scores[i]);
    ShareOf(shares, name) += score;
    total += score;
  }
  for (auto& [name, share] : shares) share /= total;
  return shares;
}

std::vector<float> PriorOfExpected(const Head& head, std::span<const std::string> expected) {
  std::vector<float> prior;
  for (const int name : head.instruments().name_of_score())
    prior.push_back(
        name < 0 || std::ranges::count(expected, head.instruments().names(name)) > 0 ? 1 : 0);
  return prior;
}

std::optional<v1::Instrument> DescribeInstrument(const Head& head, const Head::Verdict& verdict,
                                                 const v1::Family& family,
                                                 std::optional<TaughtInstrument> taught,
                                                 std::span<const std::string> expected) {
  const Shares own = InstrumentsOf(head, verdict.instrument_scores, family.label(), expected);
  if (own.empty() && !taught) return std::nullopt;
  Shares all;
  for (const v1::RankedLabel& entry : family.ranking()) {
    const bool answered = entry.label() == family.label();
    const double chance = entry.confidence() - (answered && taught ? taught->chance : 0);
    for (const auto& [name, share] :
         InstrumentsOf(head, verdict.instrument_scores, entry.label(), expected))
      ShareOf(all, name) += std::max(0.0, chance) * share;
  }
  const double threshold = ThresholdOfInstrument(head);
  if (taught) {
    const double chance = ShareOf(all, taught->name) += taught->chance;
    return InstrumentWithin(family, taught->name, std::min(1.0, chance / family.confidence()), all,
                            threshold);
  }
  const Leader leader = LeaderOf(own);
  const double within =
      own.size() == 1 ? 1 : ConfidenceOf(leader, head.instruments().calibration());
  return InstrumentWithin(family, leader.label, within, all, threshold);
}

double ThresholdOfInstrument(const Head& head) {
  const double own = head.instruments().calibration().threshold();
  return own > 0 ? own : head.calibration().threshold();
}

v1::Instrument InstrumentWithin(const v1::Family& family, absl::string_view name, double within,
                                Shares shares, double threshold) {
  v1::Instrument instrument;
  Rank(std::move(shares), name, within * family.confidence(), instrument);
  instrument.set_uncertain(family.uncertain() || instrument.confidence() < threshold);
  AddShortlist(instrument);
  return instrument;
}

float PriorOf(const v1::Instruments& instruments, const std::string& instrument) {
  for (const std::string& name : {instrument, NameOfInstrument(instruments, instrument)}) {
    const auto entry =
        std::ranges::find(instruments.renamed(), FoldCase(name), &v1::InstrumentName::instrument);
    if (entry != instruments.renamed().end() && entry->has_prior()) return entry->prior();
  }
  return 1;
}

std::string NameOfInstrument(const v1::Instruments& instruments, const std::string& instrument) {
  const std::string folded = FoldCase(instrument);
  for (const v1::InstrumentName& entry : instruments.renamed()) {
    if (entry.instrument() == folded) return entry.name();
  }
  return instrument;
}

}  // namespace timbrel
