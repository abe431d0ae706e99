#include <array>

#include "features/math/vector_math.h"
#include "features/spectral/band_planes.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {

// Guven's planes and formants over each whole window, on pairs of Zwicker's critical bands.
Matrix DescribeBarkPlanes(const NoteSound& sound) {
  static constexpr std::array<double, 12> kEdgesHz = {20,   100,  200,  400,  630,  920,
                                                      1270, 1720, 2320, 3150, 4400, kTimbreBandHz};
  static const BandPlanes kPlanes(kEdgesHz, kNoteLayout.bin_hz(), kNoteLayout.hop_s());
  Matrix summaries(sound.power.rows(), 2 * kPlanes.num_bands());
  std::vector<float> levels;
  for (int n = 0; n < summaries.rows(); ++n) {
    levels.assign(sound.power.row(n).begin(), sound.power.row(n).end());
    ToDecibels(levels, 1e-7F * kFullBinPower);
    kPlanes.Summarise(levels, summaries.row(n));
  }
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    row = kPlanes.Fit(summaries, 0, window.num_frames() - 1);
    for (int band = 0; band < kPlanes.num_bands(); ++band)
      row[3 * band + 1] = Compress(row[3 * band + 1], 5);
  });
}

}  // namespace timbrel
