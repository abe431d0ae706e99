#ifndef TIMBREL_AUDIO_CODECS_MONO_SINK_H_
#define TIMBREL_AUDIO_CODECS_MONO_SINK_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "audio/resampler.h"
#include "base/interrupt.h"

namespace timbrel {

// Where every decoder delivers its samples. Holds them to the limits as they arrive, mixes them
// to mono and resamples them, so that only the result is ever whole in memory.
class MonoSink {
 public:
  // With `channel`, keeps that one alone in place of the mean of all.
  MonoSink(const AudioLimits& limits, Interrupt interrupt, std::optional<int> channel = {},
           int sample_rate_hz = kDefaultSampleRateHz)
      : limits_(limits),
        interrupt_(std::move(interrupt)),
        channel_(channel),
        audio_{.sample_rate_hz = sample_rate_hz} {}

  // Also gives every frame, with all of its channels, to `take`, whose error ends the decoding. The
  // layout then must not change.
  void PassFramesTo(std::function<absl::Status(std::span<const float>)> take) {
    take_frames_ = std::move(take);
  }
  // The same, to the end of `frames`, which must outlive the sink.
  void KeepFramesIn(std::vector<float>& frames) {
    PassFramesTo([&frames](std::span<const float> more) {
      frames.insert(frames.end(), more.begin(), more.end());
      return absl::OkStatus();
    });
  }

  // Comes before Push(), and again whenever the layout may have changed.
  absl::Status Start(int rate_hz, int channels);
  // The length that the header promises. It is never trusted for a large allocation.
  absl::Status Expect(int64_t frames);
  // The file's loop, from frame `first` up to `end`. After Expect() and before Push().
  void SetLoop(int64_t first, int64_t end);
  // Whole frames, interleaved.
  absl::Status Push(std::span<const float> samples);
  // The decoder met the end of the file, or damage, before the end of the audio.
  void MarkCutOff() { cut_off_ = true; }
  // What comes next is another stream, perhaps of another rate, which needs Start() again.
  void EndPart();
  absl::StatusOr<Audio> Finish();

  bool empty() const { return frames_ == 0 && earlier_s_ == 0; }
  // Whether Start() was called for this part.
  bool started() const { return started_; }
  const AudioLimits& limits() const { return limits_; }
  // The loudest channel, if the channels largely cancel in the mean.
  std::optional<int> ChannelToKeep() const;

 private:
  double seconds() const {
    return earlier_s_ + (frames_ == 0 ? 0 : static_cast<double>(frames_) / rate_hz_);
  }
  void Mix(std::span<const float> samples);
  void KeepWideBand(std::span<const float> samples);
  absl::StatusOr<std::vector<float>> PlayLoop();

  AudioLimits limits_;
  Interrupt interrupt_;
  std::optional<int> channel_;
  std::optional<Resampler> resampler_;
  Audio audio_;
  int rate_hz_ = 0;
  size_t channels_ = 0;
  bool started_ = false;
  double earlier_s_ = 0;  // Of the parts before this one.
  int64_t frames_ = 0;
  int64_t expected_frames_ = 0;
  bool cut_off_ = false;
  std::vector<float> mix_;
  // Of the differences between neighbouring samples, so that a DC offset counts for nothing.
  std::vector<double> channel_energy_;
  double mix_energy_ = 0;
  // The energy of the mono samples over their rate. It is kept only if they are resampled
  // downwards.
  double source_energy_ = 0;
  size_t loop_first_ = 0;
  size_t loop_end_ = 0;
  std::vector<float> up_to_loop_end_;
  std::function<absl::Status(std::span<const float>)> take_frames_;
};

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_MONO_SINK_H_
