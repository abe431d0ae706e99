#ifndef TIMBREL_MODELS_CHECKING_TIMING_H_
#define TIMBREL_MODELS_CHECKING_TIMING_H_

#include <optional>
#include <span>

namespace timbrel {

// When a chord of the score is written, and when it was played.
struct Moment {
  double written_s;
  double played_s;
};

// The usual played time for a second of the score. Nothing unless two of `moments`, which are in
// playing order, follow one another in the score.
std::optional<double> UsualPace(std::span<const Moment> moments);

// When the moment at `own` was due, by the tempo of those just before and after it. Across a pause
// or a change of tempo, the side that fits it better decides. Nothing if there are too few.
std::optional<double> DueTime(std::span<const Moment> moments, size_t own);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_CHECKING_TIMING_H_
