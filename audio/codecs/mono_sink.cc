#include "audio/codecs/mono_sink.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_format.h"
#include "audio/length_watch.h"
#include "audio/limits.h"
#include "audio/live_mixer.h"
#include "audio/sums.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

// Of every `stride`th sample from the first.
template <typename Stride>
float DifferenceEnergy(const float* samples, size_t count, Stride stride) {
  return SumOfTerms(std::max<size_t>(count, 1) - 1, [=](size_t i) {
    const float step = samples[(i + 1) * stride] - samples[i * stride];
    return step * step;
  });
}

absl::Status AdmitLength(double seconds, const AudioLimits& limits) {
  TIMBREL_RETURN_IF_ERROR(CheckDuration(seconds, limits));
  return LengthWatch::Report(seconds);
}

}  // namespace

absl::Status MonoSink::Start(int rate_hz, int channels) {
  started_ = true;
  TIMBREL_RETURN_IF_ERROR(CheckLayout(rate_hz, channels, limits_));
  channels_ = channels;
  channel_energy_.resize(std::max(channel_energy_.size(), channels_));
  if (empty()) {
    audio_.source_rate_hz = rate_hz;
    audio_.source_channels = channels;
  }
  if (take_frames_ && (rate_hz != audio_.source_rate_hz || channels != audio_.source_channels))
    return absl::InvalidArgumentError(
        "the rate or the channels change within the file; export it again");
  if (rate_hz == rate_hz_) return absl::OkStatus();
  if (frames_ > 0) {
    return absl::InvalidArgumentError("the sample rate changes within the file; export it again");
  }
  rate_hz_ = rate_hz;
  TIMBREL_ASSIGN_OR_RETURN(resampler_, Resampler::Create(rate_hz, audio_.sample_rate_hz));
  return absl::OkStatus();
}

absl::Status MonoSink::Expect(int64_t frames) {
  expected_frames_ = frames;
  // Most clips then need no second allocation.
  audio_.samples.reserve(size_t{5} * audio_.sample_rate_hz);
  if (rate_hz_ > audio_.sample_rate_hz)
    audio_.wide_band.samples.reserve(std::clamp<int64_t>(frames, 0, WideBand::kMaxSamples));
  return AdmitLength(earlier_s_ + static_cast<double>(frames) / rate_hz_, limits_);
}

void MonoSink::SetLoop(int64_t first, int64_t end) {
  // Anything longer tells its note by itself.
  constexpr double kLongestLoopedS = 0.25;
  if (static_cast<double>(expected_frames_) > kLongestLoopedS * rate_hz_) return;
  // Writers disagree on whether a loop's end is its last frame or the one after.
  end = std::min(end, expected_frames_);
  if (first < 0 || first >= end) return;
  loop_first_ = first;
  loop_end_ = end;
}

absl::StatusOr<std::vector<float>> MonoSink::PlayLoop() {
  std::vector<float>& held = up_to_loop_end_;
  const size_t period = loop_end_ - loop_first_;
  while (std::ssize(held) < rate_hz_) held.push_back(held[held.size() - period]);
  return Resample(held, rate_hz_, audio_.sample_rate_hz);
}

absl::Status MonoSink::Push(std::span<const float> samples) {
  if (interrupt_) TIMBREL_RETURN_IF_ERROR(interrupt_());
  frames_ += static_cast<int64_t>(samples.size() / channels_);
  TIMBREL_RETURN_IF_ERROR(AdmitLength(seconds(), limits_));
  TIMBREL_RETURN_IF_ERROR(CheckSamples(samples));
  if (take_frames_) TIMBREL_RETURN_IF_ERROR(take_frames_(samples));
  if (channels_ > 1) {
    Mix(samples);
    samples = mix_;
  }
  const auto looped = samples.first(std::min(samples.size(), loop_end_ - up_to_loop_end_.size()));
  up_to_loop_end_.insert(up_to_loop_end_.end(), looped.begin(), looped.end());
  if (rate_hz_ > audio_.sample_rate_hz) {
    source_energy_ += double{Energy(samples)} / rate_hz_;
    if (earlier_s_ == 0) KeepWideBand(samples);
  }
  resampler_->Push(samples, audio_.samples);
  return absl::OkStatus();
}

void MonoSink::KeepWideBand(std::span<const float> samples) {
  std::vector<float>& kept = audio_.wide_band.samples;
  samples = samples.first(std::min(samples.size(), WideBand::kMaxSamples - kept.size()));
  kept.insert(kept.end(), samples.begin(), samples.end());
  audio_.wide_band.sample_rate_hz = rate_hz_;
}

void MonoSink::Mix(std::span<const float> samples) {
  const size_t frames = samples.size() / channels_;
  mix_.resize(frames);
  if (channel_) {
    const size_t kept = std::min<size_t>(*channel_, channels_ - 1);
    for (size_t i = 0; i < frames; ++i) mix_[i] = samples[i * channels_ + kept];
    return;
  }
  // With a constant count, the compiler can use vectors for stereo.
  const auto mix = [&](auto channels) {
    for (size_t i = 0; i < frames; ++i) {
      float sum = 0;
      for (size_t c = 0; c < channels; ++c) sum += samples[i * channels + c];
      mix_[i] = sum / static_cast<float>(channels);
    }
    for (size_t c = 0; c < channels; ++c)
      channel_energy_[c] += DifferenceEnergy(samples.data() + c, frames, channels);
  };
  channels_ == 2 ? mix(std::integral_constant<size_t, 2>()) : mix(channels_);
  mix_energy_ += DifferenceEnergy(mix_.data(), frames, std::integral_constant<size_t, 1>());
}

std::optional<int> MonoSink::ChannelToKeep() const {
  if (channel_ || channels_ < 2) return std::nullopt;
  const double sum_energy = mix_energy_ * static_cast<double>(channels_ * channels_);
  if (!LiveMixer::ChannelsCancel(channel_energy_, sum_energy)) return std::nullopt;
  return static_cast<int>(std::ranges::max_element(channel_energy_) - channel_energy_.begin());
}

void MonoSink::EndPart() {
  if (frames_ > 0) resampler_->Finish(audio_.samples);
  cut_off_ = cut_off_ || frames_ < expected_frames_;
  earlier_s_ = seconds();
  frames_ = expected_frames_ = rate_hz_ = 0;
  started_ = false;
}

absl::StatusOr<Audio> MonoSink::Finish() {
  if (empty()) {
    return absl::InvalidArgumentError("the file has a header but no samples; export it again");
  }
  if (rate_hz_ > 0) resampler_->Finish(audio_.samples);
  if (audio_.samples.empty()) audio_.samples.push_back(0);
  if (earlier_s_ == 0 && loop_end_ > 0 && up_to_loop_end_.size() == loop_end_) {
    TIMBREL_ASSIGN_OR_RETURN(audio_.looped, PlayLoop());
  }
  constexpr double kLeastShareInBand = 3e-3;
  audio_.above_band = source_energy_ > 0 && double{Energy(audio_.samples)} / audio_.sample_rate_hz <
                                                kLeastShareInBand * source_energy_;
  if (cut_off_ || frames_ < expected_frames_) {
    audio_.warnings.push_back(absl::StrFormat(
        "the file is cut off or damaged; used the %.2f s that could be read", seconds()));
  }
  return std::move(audio_);
}

}  // namespace timbrel
