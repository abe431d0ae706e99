#include <algorithm>

#include "features/pitch/notes.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr std::array kGlideFrames = {1, 2, 4, 7};
constexpr std::array kModulationLags = {1, 2, 5};

}  // namespace

// The note itself, its glide at the onset, and its vibrato, jitter and tremolo.
Matrix DescribePitch(const NoteSound& sound) {
  constexpr float kDeviationKneeCents = 0.5F;
  constexpr float kSlopeKneeCentsPerS = 5;
  constexpr float kGlideKneeCents = 3;
  constexpr float kVibratoKneeCents = 0.2F;
  constexpr float kTremoloKneeDb = 0.03F;
  const std::vector<float>& cents = sound.harmonics.cents;
  const Matrix track(1, cents);
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(track, window.weights, sound.layout);
    row.push_back(static_cast<float>(HzToMidi(sound.f0_hz)));
    row.push_back(Compress(statistics.deviation[0], kDeviationKneeCents));
    row.push_back(Compress(statistics.slope[0], kSlopeKneeCentsPerS));
    for (const int n : kGlideFrames)
      row.push_back(Compress(cents[std::min(n, window.num_frames() - 1)] - statistics.mean[0],
                             kGlideKneeCents));
    for (const int lag : kModulationLags) {
      row.push_back(Compress(ModulationDepth(cents, window, lag), kVibratoKneeCents));
      row.push_back(Compress(ModulationDepth(sound.frame_db, window, lag), kTremoloKneeDb));
    }
  });
}

Columns PitchColumns() {
  Columns columns = {"midi", "deviation", "slope"};
  NameColumns(columns, "glide_at_frame", kGlideFrames);
  for (const int lag : kModulationLags)
    NameColumns(columns, absl::StrCat("lag_", lag), {"vibrato", "tremolo"});
  return columns;
}

}  // namespace timbrel
