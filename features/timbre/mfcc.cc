#include "features/spectral/mfcc.h"

#include "features/spectral/per_rate.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr int kMeanMfccs = 20;
constexpr int kMovingMfccs = 8;

}  // namespace

// MFCC without c0, and how the first ones move.
Matrix DescribeMfcc(const NoteSound& sound) {
  constexpr float kDeviationKnee = 1;
  constexpr float kFlutterKnee = 0.1F;
  constexpr float kSlopeKneePerS = 10;
  const Mfcc& mfcc = OncePerRate(sound.layout.sample_rate_hz, [&] {
    return *Mfcc::Create({.num_coefficients = kMeanMfccs,
                          .num_bands = 48,
                          .max_frequency_hz = kTimbreBandHz,
                          .range_db = 60},
                         sound.layout);
  });
  const Matrix coefficients = mfcc.Compute(sound.power);
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(coefficients, window.weights, sound.layout);
    Append(row, std::span(statistics.mean).subspan(1));
    AppendCompressed(row, std::span(statistics.deviation).first(kMovingMfccs), kDeviationKnee);
    AppendCompressed(row, std::span(statistics.flutter).first(kMovingMfccs), kFlutterKnee);
    AppendCompressed(row, std::span(statistics.slope).first(kMovingMfccs), kSlopeKneePerS);
    Append(row, std::span(statistics.attack).first(kMovingMfccs));
  });
}

Columns MfccColumns() {
  Columns columns;
  NumberColumns(columns, "mean", 1, kMeanMfccs - 1);
  for (const char* measure : {"deviation", "flutter", "slope", "attack"})
    NumberColumns(columns, measure, 0, kMovingMfccs - 1);
  return columns;
}

}  // namespace timbrel
