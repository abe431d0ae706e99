#include "client/commands/feature_flags.h"

namespace timbrel {

void FeatureOptionFlags::AddTransformFlagsTo(Flags& command) {
  command.Add("--hop", "N", &hop, "Samples at 16 kHz from frame to frame").Within(1, 160000);
  command.Add("--min-frequency", "HZ", &min_hz, "The lowest frequency").Within(1, 8000);
  command.Add("--bins-per-octave", "N", &bins_per_octave, "Of a constant-Q transform")
      .Within(2, 96);
  command.Add("--levels", "N", &levels, "Of the hierarchical transform; 1 gives a fixed one")
      .Within(1, 6);
  command.Add("--threshold", "DB", &threshold_db, "Its threshold, under the clip's peak")
      .Within(-200, 200);
}

void FeatureOptionFlags::AddOtherFlagsTo(Flags& command) {
  command.Add("--bins", "N", &bins, "The CQT's bins").Within(1, 1000);
  command.Add("--fft", "N", &fft, "The FFT's length").Within(16, 65536);
  command.Add("--coefficients", "N", &coefficients, "Of cqt-sec or mfcc").Within(1, 256);
  command.Add("--max-frequency", "HZ", &max_hz, "The end of the mel bands or of the band decrease")
      .Within(1, 8000);
  command.Add("--style", "STYLE", &style, "The MFCC's filter bank")
      .OneOf({"librosa", "dm", "htk", "sat", "boatin"});
  command.Add("--frequency-resolution", "HZ", &frequency_resolution, "Guven's f_R")
      .Within(0.25, 100);
  command.Add("--time-resolution", "S", &time_resolution, "Guven's t_R").Within(0.005, 10);
  command.Add("--time-slots", "N", &time_slots, "Guven's n_TS").Within(1, 100);
  command.Add("--fraction", "X", &fraction, "The roll-off's kappa").Within(0.001, 1);
  command.Add("--beta", "X", &beta, "The norm of flux_beta").Within(0.25, 8);
}

v1::FeatureOptions FeatureOptionFlags::ToMessage() const {
  v1::FeatureOptions options;
  options.set_hop_length(hop);
  options.set_min_frequency_hz(min_hz);
  options.set_bins_per_octave(bins_per_octave);
  options.set_num_levels(levels);
  options.set_threshold_db(threshold_db);
  options.set_num_bins(bins);
  options.set_fft_length(fft);
  options.set_num_coefficients(coefficients);
  options.set_max_frequency_hz(max_hz);
  options.set_mfcc_style(style);
  options.set_frequency_resolution_hz(frequency_resolution);
  options.set_time_resolution_s(time_resolution);
  options.set_time_slots(time_slots);
  options.set_rolloff_fraction(fraction);
  options.set_flux_beta(beta);
  return options;
}

}  // namespace timbrel
