#ifndef TIMBREL_FEATURES_SPECTRAL_HIERARCHICAL_CQT_H_
#define TIMBREL_FEATURES_SPECTRAL_HIERARCHICAL_CQT_H_

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "audio/codecs/mono_sink.h"
#include "features/math/matrix.h"

namespace timbrel {

struct SpectralPeak {
  float frequency_hz;
  float amplitude;
  float phase;  // Of a cosine at the frame's centre.
};

// The hierarchical constant-Q transform (Izmirli). Each level doubles the bins and the Q of the
// one below, and a bin is computed only if its parent passed the threshold. All windows are
// centred on the frame. Immutable after Create(), so one instance serves every thread.
class HierarchicalCqt {
 public:
  struct Options {
    double min_frequency_hz = 30;  // Whole octaves from here, as many as fit.
    int bins_per_octave = 24;      // At the top level.
    int num_levels = 4;            // 1 gives a fixed transform.
    int hop_length = 128;
    double threshold_db = 55;  // Under the clip's peak amplitude.
    int sample_rate_hz = kDefaultSampleRateHz;
  };

  struct Result {
    Matrix amplitudes;                             // Of the top level; 0 where it was not computed.
    std::vector<std::vector<SpectralPeak>> peaks;  // For each frame, by rising frequency.
    int64_t operations = 0;                        // Complex multiply-adds.
    int64_t fixed_operations = 0;  // Those that every top-level bin would take, without its peaks.
  };

  static absl::StatusOr<HierarchicalCqt> Create(const Options& options);

  absl::StatusOr<Result> Compute(std::span<const float> samples,
                                 const Interrupt& interrupt = {}) const;

  int num_bins() const { return static_cast<int>(levels_.back().size()); }
  double BinFrequencyHz(int bin) const { return levels_.back()[bin].frequency_hz; }
  const Options& options() const { return options_; }

 private:
  struct Bin {
    Bin(double hz, double q, int sample_rate_hz);
    // The amplitude and the phase at `centre`, which must have half a window on either side.
    std::complex<float> Evaluate(const float* centre) const;

    double frequency_hz;
    std::vector<float> cosine;
    std::vector<float> sine;
  };

  explicit HierarchicalCqt(const Options& options);
  std::vector<std::complex<float>> ComputeFrame(const float* centre, float threshold,
                                                int64_t& operations) const;
  std::vector<SpectralPeak> PickPeaks(const float* centre, std::span<const std::complex<float>> top,
                                      float threshold, int64_t& operations) const;

  Options options_;
  std::vector<std::vector<Bin>> levels_;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_HIERARCHICAL_CQT_H_
