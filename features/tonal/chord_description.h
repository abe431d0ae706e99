#ifndef TIMBREL_FEATURES_TONAL_CHORD_DESCRIPTION_H_
#define TIMBREL_FEATURES_TONAL_CHORD_DESCRIPTION_H_

#include <span>
#include <vector>

namespace timbrel {

inline constexpr int kChordDescriptionSize = 50;
// The spectrum of a shorter sound does not separate the notes of a chord.
inline constexpr size_t kLeastChordSamples = 4800;

// What tells a chord from the one note `f0_hz` that was heard in it: the peaks that the note leaves
// unexplained, its missing harmonics, and those that lie on the tempered scale and not where they
// should. `sound` starts at its onset, and has at least kLeastChordSamples.
std::vector<float> DescribeAsChord(std::span<const float> sound, double f0_hz, int sample_rate_hz);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TONAL_CHORD_DESCRIPTION_H_
