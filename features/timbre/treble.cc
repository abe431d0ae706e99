#include "features/timbre/treble.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "audio/excerpt.h"
#include "features/math/vector_math.h"
#include "features/spectral/stft.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

struct TrebleBand {
  int low_hz;
  int high_hz;
  float usual_fall_db;  // From the first band, which every full-band recording has.
};
constexpr std::array kTrebleBands = {TrebleBand{5000, 7000, 0}, TrebleBand{8400, 10000, 4},
                                     TrebleBand{10000, 12000, 6}, TrebleBand{12000, 15000, 11}};
constexpr std::array kTrebleEndsMs = {20, 60, 160, 400};
constexpr size_t kTrebleSize = kTrebleEndsMs.size() * (kTrebleBands.size() - 1);

// The power in a bin, summed over the frames, with a row for each stretch and a column for each
// band. The frames have the same number of samples at every rate, so that one plan serves all.
Matrix TreblePowers(std::span<const float> sound, int rate_hz) {
  static const auto* const kStft =
      new auto(Stft::Create({.fft_length = 256, .hop_length = 128}).value());
  const FrameLayout layout = kStft->layout().At(rate_hz);
  const Matrix power = kStft->Power(sound);
  Matrix sums(kTrebleEndsMs.size(), kTrebleBands.size());
  for (int frame = 0, stretch = 0; frame < power.rows(); ++frame) {
    if (stretch + 1 < sums.rows() && 1000 * frame * layout.hop_s() > kTrebleEndsMs[stretch])
      ++stretch;
    for (int b = 0; b < sums.cols() && 2 * kTrebleBands[b].high_hz <= rate_hz; ++b) {
      const auto first = static_cast<size_t>(kTrebleBands[b].low_hz / layout.bin_hz());
      const auto last = static_cast<size_t>(kTrebleBands[b].high_hz / layout.bin_hz());
      sums(stretch, b) += SumOf(power.row(frame).subspan(first, last + 1 - first)) /
                          static_cast<float>(last + 1 - first);
    }
  }
  return sums;
}

}  // namespace

std::vector<float> MeasureTreble(const WideBand& source, double onset_s) {
  // No drum falls this far from one band to the next, but the edge of a codec's band does.
  constexpr float kCutOffDb = 22;
  // A stretch this far under the whole sound holds only the recording's noise.
  constexpr float kDiedAwayDb = 45;
  constexpr float kFloorPower = 1e-12F;
  const std::span<const float> sound = SamplesBetween(
      source.samples, source.sample_rate_hz, onset_s, onset_s + kTrebleEndsMs.back() / 1000.0);
  if (sound.empty()) return {};
  Matrix levels = TreblePowers(sound, source.sample_rate_hz);
  std::vector<float> whole = MeanRow(levels);
  ToDecibels(levels.values(), kFloorPower);
  ToDecibels(whole, kFloorPower);
  Matrix excess(levels.rows(), levels.cols() - 1);
  for (int b = 1; b < levels.cols() && whole[b] > whole[b - 1] - kCutOffDb; ++b) {
    for (int stretch = 0; stretch < levels.rows(); ++stretch) {
      if (levels(stretch, 0) < whole[0] - kDiedAwayDb) continue;
      excess(stretch, b - 1) =
          levels(stretch, b) - levels(stretch, 0) + kTrebleBands[b].usual_fall_db;
    }
  }
  return {excess.values().begin(), excess.values().end()};
}

Matrix DescribeTreble(const NoteSound& sound) {
  constexpr float kKneeDb = 6;
  return ForEachWindow(sound, [&](const NoteSound::Window&, std::vector<float>& row) {
    AppendCompressed(row, sound.treble, kKneeDb);
    row.resize(kTrebleSize);
  });
}

Columns TrebleColumns() {
  Columns columns;
  for (const int end_ms : kTrebleEndsMs) {
    for (const TrebleBand& band : std::span(kTrebleBands).subspan(1))
      columns.push_back(absl::StrCat("up_to_ms_", end_ms, "_up_to_hz_", band.high_hz));
  }
  return columns;
}

}  // namespace timbrel
