#ifndef TIMBREL_MODELS_ANSWERS_INSTRUMENTS_H_
#define TIMBREL_MODELS_ANSWERS_INSTRUMENTS_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "models/answers/ranking.h"
#include "models/heads/calibration.h"
#include "models/heads/head.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

// The instrument is chosen within the family that was answered, by the head's scores for single
// instruments.

// The label with the largest share, and the evidence for it.
struct Leader {
  absl::string_view label;
  double share = 0;  // Its part of the sum of all shares.
  Evidence evidence;
};

// `shares` must not be empty.
Leader LeaderOf(const Shares& shares);

// The probability that `leader` is right; its share if `calibration` is empty.
double ConfidenceOf(const Leader& leader, const v1::Calibration& calibration);

// The instruments of one label, with shares that sum to 1. Empty if the head knows none.
// With `expected`, only those count.
Shares InstrumentsOf(const Head& head, std::span<const float> scores, absl::string_view label,
                     std::span<const std::string> expected = {});

// A prior that leaves the head only the `expected` instruments, and the scores that have no name.
std::vector<float> PriorOfExpected(const Head& head, std::span<const std::string> expected);

// What a taught class says of the instrument within the answered family.
struct TaughtInstrument {
  absl::string_view name;
  double chance;  // That the clip is of this family and this instrument.
};

// Nothing if neither the head nor a taught class knows an instrument of the family.
std::optional<v1::Instrument> DescribeInstrument(const Head& head, const Head::Verdict& verdict,
                                                 const v1::Family& family,
                                                 std::optional<TaughtInstrument> taught = {},
                                                 std::span<const std::string> expected = {});

// An instrument is uncertain under this confidence.
double ThresholdOfInstrument(const Head& head);

// Makes `name` the answer. `within` is the probability that it is right if `family` is.
v1::Instrument InstrumentWithin(const v1::Family& family, absl::string_view name, double within,
                                Shares shares, double threshold);

// The stated prior of an instrument of a data set; 1 if there is none.
float PriorOf(const v1::Instruments& instruments, const std::string& instrument);

// What the head's answers call an instrument of a data set; empty for one that only tells the
// family.
std::string NameOfInstrument(const v1::Instruments& instruments, const std::string& instrument);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_INSTRUMENTS_H_
