#ifndef TIMBREL_FEATURES_SPECTRAL_CQT_H_
#define TIMBREL_FEATURES_SPECTRAL_CQT_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "features/math/matrix.h"

namespace timbrel {

// The constant-Q transform (Brown, 1991), one octave at a time on a signal that is halved in rate
// between octaves (Schoerkhuber and Klapuri, 2010), with the filters and the scale of librosa.cqt.
// Immutable after Create(), so one instance serves every thread.
class Cqt {
 public:
  // The defaults are Rafii's.
  struct Options {
    double min_frequency_hz = 32.70319566257483;  // C1
    int num_bins = 95;
    int bins_per_octave = 12;
    int hop_length = 512;
    // A short halving filter: faster, but each octave's top bin then differs from librosa's.
    bool rough = false;
    int sample_rate_hz = kDefaultSampleRateHz;
  };

  static absl::StatusOr<Cqt> Create(const Options& options);

  // As many bins as fit under half the sample rate, whatever `num_bins` says; 0 for options without
  // sense.
  static int CountBinsThatFit(const Options& options);

  // The squared magnitude: a row a centred frame, a column a bin.
  Matrix Power(std::span<const float> samples) const;
  Matrix Magnitude(std::span<const float> samples) const;

  const Options& options() const { return options_; }
  double BinFrequencyHz(int bin) const;

 private:
  explicit Cqt(const Options& options);

  Options options_;
  int half_taps_;
  int skipped_octaves_ = 0;  // Halvings before the top octave.
  // A row a sample of the frame; a column the real or imaginary part of a bin of the octave.
  Matrix kernel_;
  std::vector<float> even_taps_;
  std::vector<float> odd_taps_;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_CQT_H_
