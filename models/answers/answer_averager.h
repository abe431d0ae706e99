#ifndef TIMBREL_MODELS_ANSWERS_ANSWER_AVERAGER_H_
#define TIMBREL_MODELS_ANSWERS_ANSWER_AVERAGER_H_

#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "models/answers/instruments.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

// Averages a head's answers for several notes of one instrument. Each counts with its whole
// ranking, and a long note more than a short one. `head` must outlive the averager.
class AnswerAverager {
 public:
  explicit AnswerAverager(const Head& head) : head_(head) {}

  // `answer` must have a family. `seconds` is the length of its note.
  void Add(const v1::ClassifyResponse& answer, double seconds);

  int size() const { return size_; }
  // Whether many of the answers are for chords, several instruments or speech.
  bool mixed() const;

  // The methods from here on need at least one answer.
  v1::Family Family() const;
  std::optional<v1::Instrument> Instrument(const v1::Family& family) const;
  // Fills the fields `family` and `instrument` of any response.
  template <typename Response>
  void Describe(Response& response) const {
    *response.mutable_family() = Family();
    if (std::optional<v1::Instrument> instrument = Instrument(response.family()))
      *response.mutable_instrument() = *std::move(instrument);
  }
  // The leading family and instrument before calibration, whose labels point into the averager. An
  // instrument without a rival has no leader.
  Leader FamilyLeader() const;
  std::optional<Leader> InstrumentLeader(const std::string& family) const;

 private:
  using Sums = std::map<std::string, double>;

  Shares SharesOf(const Sums& sums) const;
  Shares InstrumentsWithin(const std::string& family) const;
  Leader Pooled(const Shares& shares, const Sums& votes) const;
  double Confidence(const Leader& leader, const v1::Calibration& calibration) const;
  double ShareWith(const char* reason) const;
  bool Often(const char* reason) const;

  const Head& head_;
  Sums families_;
  Sums instruments_;
  Sums reasons_;
  Sums sounds_like_;
  // The weight of the answers in which each label came first.
  Sums family_votes_;
  Sums instrument_votes_;
  // Each family that was answered, with its instrument.
  std::set<std::pair<std::string, std::string>> answered_;
  double total_ = 0;
  int size_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_ANSWER_AVERAGER_H_
