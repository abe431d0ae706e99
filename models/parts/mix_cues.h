#ifndef TIMBREL_MODELS_PARTS_MIX_CUES_H_
#define TIMBREL_MODELS_PARTS_MIX_CUES_H_

#include "models/parts/grouping.h"

namespace timbrel {

// The labels of the head for mixes.
inline constexpr char kOnePlayer[] = "one";
inline constexpr char kPlayersInTurn[] = "turns";
inline constexpr char kPlayersAtOnce[] = "mix";

inline constexpr int kNumMixCues = 85 + kNumPartCues;

// One row of what tells how many play in a clip, whatever its length and level.
Matrix MixCuesOf(const ScoredNotes& scored, const Grouping& grouping, const MixSpectrum& spectrum);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_PARTS_MIX_CUES_H_
