#include "client/library/slice_files.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "base/status_macros.h"

namespace timbrel {
namespace {

constexpr double kFadeInS = 0.002;
constexpr double kFadeOutS = 0.01;

// The take may end before the slice was meant to, so the frames of the fade-out are held back.
class FadingEncoder {
 public:
  FadingEncoder(const RecordingFormat& format, std::unique_ptr<RecordingEncoder> encoder)
      : channels_(format.channels), rate_hz_(format.sample_rate_hz), encoder_(std::move(encoder)) {}

  absl::Status Push(std::span<const float> samples) {
    held_.insert(held_.end(), samples.begin(), samples.end());
    const auto fade_frames = static_cast<size_t>(std::ceil(kFadeOutS * rate_hz_));
    return Release(held_frames() - std::min(held_frames(), fade_frames));
  }

  absl::StatusOr<std::string> Finish() {
    TIMBREL_RETURN_IF_ERROR(Release(held_frames()));
    return encoder_->Finish();
  }

 private:
  size_t held_frames() const { return held_.size() / channels_; }

  absl::Status Release(size_t frames) {
    for (size_t frame = 0; frame < frames; ++frame) {
      const double way = std::min(static_cast<double>(released_ + frame) / kFadeInS,
                                  static_cast<double>(held_frames() - 1 - frame) / kFadeOutS) /
                         rate_hz_;
      if (way >= 1) continue;
      for (float& sample : std::span(held_).subspan(frame * channels_, channels_))
        sample *= static_cast<float>(0.5 - 0.5 * std::cos(std::numbers::pi * way));
    }
    const std::span<const float> faded = std::span(held_).first(frames * channels_);
    if (frames > 0) TIMBREL_RETURN_IF_ERROR(encoder_->Push(faded));
    held_.erase(held_.begin(), held_.begin() + std::ssize(faded));
    released_ += frames;
    return absl::OkStatus();
  }

  size_t channels_;
  double rate_hz_;
  std::unique_ptr<RecordingEncoder> encoder_;
  std::vector<float> held_;
  size_t released_ = 0;
};

}  // namespace

absl::Status CutSlices(absl::string_view take, const AudioLimits& limits,
                       const RecordingFormat& format, std::span<const Slice> slices,
                       absl::FunctionRef<absl::Status(const Slice&, std::string file)> use) {
  std::optional<FadingEncoder> open;
  const auto finish = [&] {
    TIMBREL_ASSIGN_OR_RETURN(std::string file, open->Finish());
    open.reset();
    const Slice& slice = slices.front();
    slices = slices.subspan(1);
    return use(slice, std::move(file));
  };
  size_t decoded = 0;
  TIMBREL_RETURN_IF_ERROR(DecodeInBlocks(take, limits, [&](std::span<const float> block) {
    const size_t block_start = std::exchange(decoded, decoded + block.size());
    const auto place_in_block = [&](double time_s) {
      const size_t sample = static_cast<size_t>(time_s * format.sample_rate_hz) * format.channels;
      return std::clamp(sample, block_start, decoded) - block_start;
    };
    while (!slices.empty() && place_in_block(slices.front().start_s) < block.size()) {
      if (!open) {
        TIMBREL_ASSIGN_OR_RETURN(auto encoder, RecordingEncoder::Create(format));
        open.emplace(format, std::move(encoder));
      }
      const size_t end = place_in_block(slices.front().end_s);
      TIMBREL_RETURN_IF_ERROR(open->Push(
          block.first(end).subspan(std::min(end, place_in_block(slices.front().start_s)))));
      if (end == block.size()) break;
      TIMBREL_RETURN_IF_ERROR(finish());
    }
    return absl::OkStatus();
  }));
  return open ? finish() : absl::OkStatus();
}

}  // namespace timbrel
