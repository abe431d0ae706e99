#ifndef TIMBREL_FEATURES_RHYTHM_TEMPO_H_
#define TIMBREL_FEATURES_RHYTHM_TEMPO_H_

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "features/math/matrix.h"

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

// What speaks for a tempo: how well the onsets repeat after parts of a beat, beats and bars;
// whether the file's length is then a loop's, with onsets on its beats; and how usual the tempo is.
// A long clip is less likely to repeat by chance. A tempo at which every second beat is empty is
// too fast, but a tune may have nothing between its beats.
inline constexpr std::array kTempoTerms = {
    "after_1/4",     "after_1/2", "after_2/3",   "after_3/4",   "after_1",
    "after_3/2",     "after_2",   "after_4",     "after_8",     "duple_length",
    "triple_length", "whole_bpm", "on_beats",    "constant",    "octaves",
    "octaves^2",     "octaves^4", "log_seconds", "empty_beats", "plain_beats"};

struct TempoCandidates {
  std::vector<double> bpms;
  Matrix terms;  // A row for each.
};

// Tempos from 55 to 214 beats a minute, for a clip of 16,000 samples a second. If that is a whole
// file, its length counts too, because most loops are cut to whole bars. None for a clip that is
// too short or silent.
TempoCandidates ProposeTempos(std::span<const float> clip, bool is_whole_file);

// The likeliest of those. A tempo's terms, times `weights`, are its log odds against there being no
// pulse.
std::optional<Tempo> FindTempo(std::span<const float> clip, bool is_whole_file,
                               std::span<const float> weights);

// Whether two tempos are the same, but for doubling or halving.
bool IsSamePulse(double bpm, double other_bpm);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_RHYTHM_TEMPO_H_
