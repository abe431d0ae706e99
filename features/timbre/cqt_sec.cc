#include <algorithm>

#include "features/spectral/cqt.h"
#include "features/spectral/cqt_deconvolution.h"
#include "features/spectral/per_rate.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr int kSecCoefficients = 20;

}  // namespace

// The window's mean CQT-SEC, each frame's relative to its first coefficient, on a log scale.
Matrix DescribeCqtSec(const NoteSound& sound) {
  constexpr int kStride = 4;  // Frames of the shared spectrogram for each one of the CQT.
  constexpr int kBinsInTimbreBand = 94;
  constexpr float kRatioKnee = 1e-3F;
  const int rate_hz = sound.layout.sample_rate_hz;
  const Cqt& cqt = OncePerRate(rate_hz, [&] {
    return *Cqt::Create({.num_bins = kBinsInTimbreBand,
                         .hop_length = kStride * kNoteLayout.hop_length,
                         .rough = true,
                         .sample_rate_hz = rate_hz});
  });
  static const CqtDeconvolution kDeconvolution =
      *CqtDeconvolution::Create(cqt.options(), kSecCoefficients);
  const Matrix coefficients = kDeconvolution.Coefficients(cqt.Power(sound.samples));
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    row.resize(coefficients.cols() - 1);
    for (int n = 0; n < window.num_frames(); ++n) {
      const auto frame =
          coefficients.row(std::min((n + kStride / 2) / kStride, coefficients.rows() - 1));
      const float weight = window.weights[n] / (frame[0] + 1e-12F);
      for (size_t k = 0; k < row.size(); ++k) row[k] += weight * frame[k + 1];
    }
    for (float& value : row) value = Compress(value, kRatioKnee);
  });
}

Columns CqtSecColumns() {
  Columns columns;
  NumberColumns(columns, "sec", 2, kSecCoefficients);
  return columns;
}

}  // namespace timbrel
