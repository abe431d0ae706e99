#include "models/decision/costs.h"

#include <algorithm>
#include <numeric>

#include "features/rhythm/tempo.h"
#include "models/answers/uncertainty.h"

namespace timbrel {
namespace {

struct CostRow {
  ContentVerdict verdict;
  ContentChances cost_if_truly;  // In the order of kContents.
};

// A plain wrong word costs 1. Taking a right note away is the worst mistake, and so is pooling one
// note as a phrase, which loses it its root in a sample library. A chord that keeps its note is
// half right either way. Words that pass for a phrase also get a note, a key and a tempo.
// clang-format off
const CostRow kCosts[] = {
    // Said:                    note  hit chord phrase loop speech noise
    {{kContentNote,    true}, {  0,    1,   1,    1,    1,    1,    1}},
    {{kContentHit,     true}, {  1,    0,   1,    1,    1,    1,    1}},
    {{kContentChord,  false}, {  3,    1,   0,    1,    1,    1,    1}},
    {{kContentChord,   true}, {1.5,    1, 0.15,   1,    1,    1,    1}},
    {{kContentPhrase,  true}, {1.5,    1,   1,    0,    1,  1.5,    1}},
    {{kContentLoop,    true}, {1.5,    1,   1,    1,    0,    1,    1}},
    {{kContentSpeech, false}, {  3,    1,   1,    1,    1,    0,    1}},
    {{kContentNoise,  false}, {  3,    1,   1,  1.5,    1,    1,    0}},
};
// clang-format on

}  // namespace

ContentVerdict CheapestVerdict(const ContentChances& chances) {
  return std::ranges::min_element(kCosts, {},
                                  [&](const CostRow& row) {
                                    return std::inner_product(chances.begin(), chances.end(),
                                                              row.cost_if_truly.begin(), 0.0);
                                  })
      ->verdict;
}

bool IsWorthListeningForPlayers(const ContentChances& chances, double clip_s,
                                bool several_pitches) {
  constexpr double kLongerThanMostNotesS = 6;
  const double of_one_sound = ChanceOf(kContentNote, chances) + ChanceOf(kContentHit, chances);
  return of_one_sound < (several_pitches || clip_s > kLongerThanMostNotesS ? 0.9 : 0.3);
}

double LeastConfidenceOfChord(absl::string_view content) {
  constexpr double kInPhrase = 0.4;
  return content == kContentChord ? 0 : content == kContentPhrase ? kInPhrase : kSureOfChord;
}

// A beat is known to have a pulse, so any tempo with a chance is worth reporting.
double LeastPulseChance(absl::string_view content) {
  return content == kContentLoop ? kLeastPulseChance / 4 : kLeastPulseChance;
}

}  // namespace timbrel
