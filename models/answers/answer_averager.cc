#include "models/answers/answer_averager.h"

#include <algorithm>
#include <cmath>

#include "models/answers/uncertainty.h"

namespace timbrel {
namespace {

constexpr double kLongestCountedS = 2;
constexpr double kShortestCountedS = 0.01;
// A reason for uncertainty holds for the average if this share of the notes has it.
constexpr double kTellingShare = 0.4;

}  // namespace

void AnswerAverager::Add(const v1::ClassifyResponse& answer, double seconds) {
  const double weight = std::sqrt(std::clamp(seconds, kShortestCountedS, kLongestCountedS));
  for (const v1::RankedLabel& entry : answer.family().ranking())
    families_[entry.label()] += weight * entry.confidence();
  for (const v1::RankedLabel& entry : answer.instrument().ranking())
    instruments_[entry.label()] += weight * entry.confidence();
  for (const std::string& reason : answer.family().reasons()) reasons_[reason] += weight;
  if (!answer.family().sounds_like().empty()) sounds_like_[answer.family().sounds_like()] += weight;
  if (answer.has_instrument())
    answered_.emplace(answer.family().label(), answer.instrument().label());
  family_votes_[answer.family().label()] += weight;
  instrument_votes_[answer.instrument().label()] += weight;
  total_ += weight;
  ++size_;
}

double AnswerAverager::ShareWith(const char* reason) const {
  const auto found = reasons_.find(reason);
  return found == reasons_.end() ? 0 : found->second / total_;
}

bool AnswerAverager::Often(const char* reason) const { return ShareWith(reason) > kTellingShare; }

bool AnswerAverager::mixed() const { return Often(kReasonChord); }

Shares AnswerAverager::SharesOf(const Sums& sums) const {
  Shares shares;
  for (const auto& [label, sum] : sums) shares.emplace_back(label, sum / total_);
  return shares;
}

Leader AnswerAverager::Pooled(const Shares& shares, const Sums& votes) const {
  Leader leader = LeaderOf(shares);
  leader.evidence.support = 1 / std::sqrt(size_);
  // Agreement says the more, the more notes there are.
  const auto own = votes.find(std::string(leader.label));
  if (own != votes.end())
    leader.evidence.vote_share = own->second / total_ * (1 - leader.evidence.support);
  return leader;
}

// One note's answer is calibrated already.
double AnswerAverager::Confidence(const Leader& leader, const v1::Calibration& calibration) const {
  return size_ == 1 ? leader.share : ConfidenceOf(leader, calibration);
}

Leader AnswerAverager::FamilyLeader() const {
  Shares shares = SharesOf(families_);
  Leader leader = Pooled(shares, family_votes_);
  leader.share = ShareOf(shares, leader.label);  // A ranking may sum to less than 1.
  return leader;
}

v1::Family AnswerAverager::Family() const {
  const Leader leader = FamilyLeader();
  const double even_share = 1 / static_cast<double>(families_.size());
  const bool none_of_those = ShareWith(kReasonNoneOfThose) > 0.5;
  v1::Family family;
  if (none_of_those)
    family.set_sounds_like(
        std::ranges::max_element(sounds_like_, {}, &Sums::value_type::second)->first);
  Rank(SharesOf(families_), leader.label,
       families_.size() == 1 || none_of_those
           ? leader.share
           : std::max(even_share, Confidence(leader, head_.pooled_calibration())),
       family);
  // A model without a calibration for averages was released before this reason was, and keeps its
  // answers.
  const bool unfamiliar = Often(kReasonUnfamiliar) && !head_.pooled_calibration().weights().empty();
  const char* const reason = none_of_those            ? kReasonNoneOfThose
                             : mixed()                ? kReasonChord
                             : Often(kReasonNotMusic) ? kReasonNotMusic
                             : unfamiliar             ? kReasonUnfamiliar
                                                      : nullptr;
  family.set_uncertain(reason != nullptr || family.confidence() < head_.calibration().threshold());
  if (family.uncertain())
    family.add_reasons(reason != nullptr ? reason : ReasonOfDoubt(head_, family));
  AddShortlist(family);
  return family;
}

Shares AnswerAverager::InstrumentsWithin(const std::string& family) const {
  const Shares known = InstrumentsOf(head_, {}, family);
  Shares within = SharesOf(instruments_);
  std::erase_if(within, [&](const auto& share) {
    return std::ranges::count(known, share.first, &Shares::value_type::first) == 0 &&
           !answered_.contains({family, std::string(share.first)});
  });
  return within;
}

std::optional<Leader> AnswerAverager::InstrumentLeader(const std::string& family) const {
  const Shares within = InstrumentsWithin(family);
  return within.size() < 2 ? std::nullopt : std::optional(Pooled(within, instrument_votes_));
}

std::optional<v1::Instrument> AnswerAverager::Instrument(const v1::Family& family) const {
  const Shares within = InstrumentsWithin(family.label());
  if (within.empty()) return std::nullopt;
  const Leader leader = Pooled(within, instrument_votes_);
  return InstrumentWithin(
      family, leader.label,
      within.size() == 1 ? 1 : Confidence(leader, head_.instruments().pooled_calibration()),
      SharesOf(instruments_), ThresholdOfInstrument(head_));
}

}  // namespace timbrel
