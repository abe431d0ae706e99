#ifndef TIMBREL_FEATURES_RHYTHM_TEMPO_H_
#define TIMBREL_FEATURES_RHYTHM_TEMPO_H_

#include <optional>
#include <span>

namespace timbrel {

// Two tempos that differ by less than this share are the same.
inline constexpr double kSameTempoShare = 0.02;

// A tempo is worth reporting from this `pulse_chance`.
inline constexpr double kLeastPulseChance = 0.4;

struct Tempo {
  double bpm;
  double confidence;    // The chance that there is a pulse, and that `bpm` is within 2% of it.
  double pulse_chance;  // The same, if double or half will do.
};

// Finds the tempo, from 55 to 214 beats a minute, by the autocorrelation of the onsets. If `clip`
// is a whole file, its length counts too, because most loops are cut to whole bars. Nothing for a
// clip that is too short or silent.
std::optional<Tempo> FindTempo(std::span<const float> clip, bool is_whole_file);

// Whether two tempos are the same, but for doubling or halving.
bool IsSamePulse(double bpm, double other_bpm);

// A cheap test that spares most single notes the search for a tempo.
bool MayHavePulse(std::span<const float> clip, int sample_rate_hz);

// The rate of the clip that FindTempo() takes.
inline constexpr int kTempoSampleRateHz = 16000;

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_RHYTHM_TEMPO_H_
