#include "audio/live_mixer.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace timbrel {

LiveMixer::LiveMixer(int channels, int rate_hz)
    : rate_hz_(rate_hz),
      weights_(channels, 1 / static_cast<float>(channels)),
      channel_energies_(channels),
      last_frame_(channels) {}

bool LiveMixer::ChannelsCancel(std::span<const double> channel_energies, double sum_energy) {
  // The sum of unrelated channels has the sum of their energies.
  return sum_energy <
         kCancelledShare * std::reduce(channel_energies.begin(), channel_energies.end());
}

void LiveMixer::Weigh(std::span<const float> samples, double seconds) {
  constexpr double kMemoryS = 0.3;
  constexpr double kFadeS = 0.01;
  constexpr double kLouderToSwitch = 2;  // Equal channels of opposite sign must not take turns.
  constexpr double kFaintestEnergy = 1e-20;
  const size_t channels = weights_.size();
  for (double& energy : channel_energies_)
    energy = energy * (1 - seconds / kMemoryS) + kFaintestEnergy;
  sum_energy_ = sum_energy_ * (1 - seconds / kMemoryS) + kFaintestEnergy;
  for (size_t at = 0; at < samples.size(); at += channels) {
    double sum = 0;
    for (size_t c = 0; c < channels; ++c) {
      const double change = samples[at + c] - std::exchange(last_frame_[c], samples[at + c]);
      channel_energies_[c] += change * change;
      sum += change;
    }
    sum_energy_ += sum * sum;
  }
  const auto loudest = std::ranges::max_element(channel_energies_);
  if (*loudest > kLouderToSwitch * channel_energies_[kept_])
    kept_ = loudest - channel_energies_.begin();
  const bool cancelled = ChannelsCancel(channel_energies_, sum_energy_);
  for (size_t c = 0; c < channels; ++c) {
    const double wanted = !cancelled   ? 1 / static_cast<double>(channels)
                          : c == kept_ ? 1
                                       : kFaintestEnergy;
    weights_[c] += static_cast<float>(std::min(1.0, seconds / kFadeS) * (wanted - weights_[c]));
  }
}

std::vector<float> LiveMixer::Mix(std::span<const float> samples) {
  const size_t channels = weights_.size();
  std::vector<float> mono(samples.size() / channels);
  samples = samples.first(mono.size() * channels);
  if (channels > 1) Weigh(samples, static_cast<double>(mono.size()) / rate_hz_);
  for (size_t i = 0; i < samples.size(); ++i)
    mono[i / channels] += weights_[i % channels] * samples[i];
  return mono;
}

}  // namespace timbrel
