#include <array>

#include "features/math/vector_math.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr std::array kNoiseEdgesHz = {30, 150, 400, 1000, 2200, 4000, 7200};

}  // namespace

// The level of the noise that was discounted, in six bands: it tells how far to trust the rest.
Matrix DescribeNoise(const NoteSound& sound) {
  constexpr float kFloorPower = 1e-6F;
  std::vector<float> levels(kNoiseEdgesHz.size() - 1);
  for (size_t band = 0; !sound.noise.empty() && band < levels.size(); ++band) {
    const auto bin = [&](size_t edge) {
      return static_cast<size_t>(
          std::clamp<double>(sound.f0_hz, kNoiseEdgesHz[edge], kTimbreBandHz) /
          sound.layout.bin_hz());
    };
    levels[band] =
        SumOf(std::span(sound.noise).first(bin(band + 1)).subspan(bin(band))) / kFullBinPower;
  }
  ToDecibels(levels, kFloorPower);
  return ForEachWindow(sound,
                       [&](const NoteSound::Window&, std::vector<float>& row) { row = levels; });
}

Columns NoiseColumns() {
  Columns columns;
  NameColumns(columns, "level_up_to_hz", std::span(kNoiseEdgesHz).subspan(1));
  return columns;
}

}  // namespace timbrel
