#ifndef TIMBREL_AUDIO_LIVE_MIXER_H_
#define TIMBREL_AUDIO_LIVE_MIXER_H_

#include <span>
#include <vector>

namespace timbrel {

// Mixes a stream's channels to their mean or, while they largely cancel in that, to the loudest.
class LiveMixer {
 public:
  // The mean's energy is under this share of what unrelated channels would give it.
  static constexpr double kCancelledShare = 0.4;

  // Whether channels of these energies largely cancel in their sum, whose energy is `sum_energy`.
  // Decoded files are held to the same test.
  static bool ChannelsCancel(std::span<const double> channel_energies, double sum_energy);

  LiveMixer(int channels, int rate_hz);

  // Whole frames of a few milliseconds, interleaved.
  std::vector<float> Mix(std::span<const float> samples);

 private:
  void Weigh(std::span<const float> samples, double seconds);

  int rate_hz_;
  std::vector<float> weights_;
  // Of the differences between neighbouring samples, so that a DC offset counts for nothing.
  std::vector<double> channel_energies_;
  double sum_energy_ = 0;
  std::vector<float> last_frame_;
  size_t kept_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_LIVE_MIXER_H_
