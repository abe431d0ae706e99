#include <array>

#include "features/math/vector_math.h"
#include "features/spectral/band_planes.h"
#include "features/spectral/per_rate.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr std::array<double, 12> kBarkEdgesHz = {20,   100,  200,  400,  630,  920,
                                                 1270, 1720, 2320, 3150, 4400, kTimbreBandHz};

}  // namespace

// Guven's planes and formants over each whole window, on pairs of Zwicker's critical bands.
Matrix DescribeBarkPlanes(const NoteSound& sound) {
  constexpr float kBinFloorShare = 1e-7F;  // Of a full bin's power.
  constexpr float kTimeSlopeKneeDbPerS = 5;
  const BandPlanes& planes = OncePerRate(sound.layout.sample_rate_hz, [&] {
    return BandPlanes(kBarkEdgesHz, sound.layout.bin_hz(), sound.layout.hop_s());
  });
  std::vector<float> levels(static_cast<size_t>(kTimbreBandHz / sound.layout.bin_hz()) + 1);
  // Each window goes on from the one before.
  BandPlanes::Run run(levels.size());
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    while (run.count() < window.num_frames()) {
      DecibelsOf(sound.power.row(run.count()).data(), kBinFloorShare * kFullBinPower, levels);
      run.Add(levels);
    }
    row = planes.FitRun(run);
    for (int band = 0; band < planes.num_bands(); ++band)
      row[3 * band + 1] = Compress(row[3 * band + 1], kTimeSlopeKneeDbPerS);
  });
}

Columns BarkPlaneColumns() {
  Columns columns;
  for (size_t band = 1; band < kBarkEdgesHz.size(); ++band)
    NameColumns(columns, absl::StrCat("band_", band), {"frequency_slope", "time_slope", "level"});
  NumberColumns(columns, "formant", 1, 2);
  return columns;
}

}  // namespace timbrel
