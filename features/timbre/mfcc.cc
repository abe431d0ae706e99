#include "features/spectral/mfcc.h"

#include "features/timbre/frame_statistics.h"

namespace timbrel {

// MFCC without c0, and how the first ones move.
Matrix DescribeMfcc(const NoteSound& sound) {
  static const Mfcc kMfcc = *Mfcc::Create(
      {.num_bands = 48, .max_frequency_hz = kTimbreBandHz, .range_db = 60}, kNoteLayout);
  const Matrix coefficients = kMfcc.Compute(sound.power);
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(coefficients, window.weights);
    Append(row, std::span(statistics.mean).subspan(1));
    AppendCompressed(row, std::span(statistics.deviation).first(8), 1);
    AppendCompressed(row, std::span(statistics.flutter).first(8), 0.1F);
    AppendCompressed(row, std::span(statistics.slope).first(8), 10);
    Append(row, std::span(statistics.attack).first(8));
  });
}

}  // namespace timbrel
