#ifndef TIMBREL_FEATURES_RHYTHM_PULSE_H_
#define TIMBREL_FEATURES_RHYTHM_PULSE_H_

#include <array>
#include <vector>

#include "features/onset/onset_curve.h"

namespace timbrel {

inline constexpr double kSlowestBpm = 55;
inline constexpr double kFastestBpm = 214;
// A shorter clip shows no pulse.
inline constexpr double kShortestPulseS = 0.8;

// How regularly a clip's onsets come. It has no fitted numbers, so stored models may depend on it.
class Pulse {
 public:
  static constexpr double kMostBeatsApart = 8;

  explicit Pulse(const OnsetCurve& curve);

  // How well the onsets repeat after this many beats of that tempo, from about -1 to 1.
  double Repetition(double beats, double bpm) const;

  // The mean onset strength, in standard deviations, on the beats of a clip that starts with one.
  double OnBeats(double bpm, int beats) const;

  // Whatever the tempo: the best repetition after a beat, the best mean of those after one, two and
  // four beats, and the onsets' RMS strength.
  using Summary = std::array<float, 3>;
  Summary Summarise() const;

 private:
  double Strength() const;

  std::vector<float> onsets_;
  std::vector<float> repetition_;  // The autocorrelation, summed over the registers.
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_RHYTHM_PULSE_H_
