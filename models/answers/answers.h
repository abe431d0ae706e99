#ifndef TIMBREL_MODELS_ANSWERS_ANSWERS_H_
#define TIMBREL_MODELS_ANSWERS_ANSWERS_H_

#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "models/embedding/taught_classes.h"
#include "models/heads/head.h"
#include "timbrel/v1/classifier.pb.h"

// The messages that callers see, made from what the heads found.
namespace timbrel {

// Rounds to `decimals` places, and never gives a negative zero.
double Rounded(double value, int decimals);

// The requested reference pitch if it is plausible, or the standard one.
absl::StatusOr<double> ReferencePitch(std::optional<double> a4_hz);

v1::Note DescribeNote(double frequency_hz, double confidence, double a4_hz);

// The vote's winner gets the calibrated confidence. The other allowed labels (all, if none is
// listed) share the rest by their scores, and none gets more than the winner.
v1::Family DescribeFamily(const Head& head, const Head::Verdict& verdict,
                          std::span<const int> allowed);

// Gives the label of a taught class its chance, and leaves the rest to the labels of `family`.
v1::Family Overrule(const v1::Family& family, const TaughtClasses::Match& match);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_ANSWERS_H_
