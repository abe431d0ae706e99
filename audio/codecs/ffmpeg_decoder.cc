#include "audio/codecs/ffmpeg_decoder.h"

#include <atomic>
#include <cmath>
#include <utility>
#if __has_include(<libavformat/avformat.h>) && __has_include(<libavcodec/avcodec.h>)
extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}
// From FFmpeg 5.1 on, frames have `ch_layout`.
#define TIMBREL_HAS_FFMPEG (LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(57, 28, 100))
#else
#define TIMBREL_HAS_FFMPEG 0
#endif

#include <algorithm>
#include <cstring>
#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "audio/codecs/mp4_pcm.h"
#include "audio/limits.h"
#include "base/shared_library.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

std::atomic<bool> ffmpeg_is_restrained = false;

absl::Status WithoutFfmpeg(absl::string_view cause) {
  return absl::FailedPreconditionError(absl::StrCat(
      "this format needs FFmpeg: ", cause, ", or convert the file to WAV, FLAC, Ogg or MP3"));
}

#if TIMBREL_HAS_FFMPEG

// docker/build-ffmpeg builds these, and the demuxers below, for the image.
constexpr char kAllowedCodecs[] =
    "aac,alac,flac,mp3float,opus,libopus,vorbis,amrnb,amrwb,wmav1,wmav2,wmapro,wmalossless,"
    "pcm_u8,pcm_s8,pcm_s16le,pcm_s16be,pcm_s24le,pcm_s24be,pcm_s32le,pcm_s32be,pcm_s64le,"
    "pcm_f32le,pcm_f32be,pcm_f64le,pcm_f64be,pcm_alaw,pcm_mulaw,"
    "adpcm_ima_qt,adpcm_ima_wav,adpcm_ms,adpcm_yamaha,g722,g726";

struct FfmpegApi {
  // libavformat brings libavcodec and libavutil with it.
  SharedLibrary library{"libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR),
                        "libavformat" AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR)};
  TIMBREL_IMPORT(library, av_find_input_format);
  TIMBREL_IMPORT(library, av_frame_alloc);
  TIMBREL_IMPORT(library, av_frame_free);
  TIMBREL_IMPORT(library, av_free);
  TIMBREL_IMPORT(library, av_get_packed_sample_fmt);
  TIMBREL_IMPORT(library, av_log_set_level);
  TIMBREL_IMPORT(library, av_malloc);
  TIMBREL_IMPORT(library, av_max_alloc);
  TIMBREL_IMPORT(library, av_packet_alloc);
  TIMBREL_IMPORT(library, av_packet_free);
  TIMBREL_IMPORT(library, av_packet_unref);
  TIMBREL_IMPORT(library, av_read_frame);
  TIMBREL_IMPORT(library, av_strdup);
  TIMBREL_IMPORT(library, avcodec_alloc_context3);
  TIMBREL_IMPORT(library, avcodec_find_decoder);
  TIMBREL_IMPORT(library, avcodec_free_context);
  TIMBREL_IMPORT(library, avcodec_get_name);
  TIMBREL_IMPORT(library, avcodec_open2);
  TIMBREL_IMPORT(library, avcodec_parameters_to_context);
  TIMBREL_IMPORT(library, avcodec_receive_frame);
  TIMBREL_IMPORT(library, avcodec_send_packet);
  TIMBREL_IMPORT(library, avformat_alloc_context);
  TIMBREL_IMPORT(library, avformat_close_input);
  TIMBREL_IMPORT(library, avformat_open_input);
  TIMBREL_IMPORT(library, avio_alloc_context);
  TIMBREL_IMPORT(library, avio_context_free);

  FfmpegApi() {
    if (!library.status().ok() || !ffmpeg_is_restrained) return;
    av_log_set_level(AV_LOG_QUIET);
    av_max_alloc(size_t{64} << 20);
  }
};

const FfmpegApi& Av() {
  static const FfmpegApi api;
  return api;
}

const char* DemuxerOf(Container container) {
  switch (container) {
    case Container::kWav:
      return "wav";
    case Container::kWave64:
      return "w64";
    case Container::kAiff:
      return "aiff";
    case Container::kCaf:
      return "caf";
    case Container::kAu:
      return "au";
    case Container::kOgg:
      return "ogg";
    case Container::kFlac:
      return "flac";
    case Container::kMp3:
      return "mp3";
    case Container::kMp4:
      return "mov";
    case Container::kMatroska:
      return "matroska";
    case Container::kAdts:
      return "aac";
    case Container::kAmr:
      return "amr";
    case Container::kAsf:
      return "asf";
  }
  return "";
}

template <typename Sample>
void InterleaveFrame(const AVFrame& frame, bool planar, float scale, std::vector<float>& out) {
  const size_t channels = frame.ch_layout.nb_channels;
  out.resize(frame.nb_samples * channels);
  for (size_t c = 0; c < channels; ++c) {
    const Sample* source =
        reinterpret_cast<const Sample*>(frame.extended_data[planar ? c : 0]) + (planar ? 0 : c);
    for (size_t i = 0; i < out.size() / channels; ++i)
      out[i * channels + c] = scale * static_cast<float>(source[planar ? i : i * channels]);
  }
}

class FfmpegReader {
 public:
  FfmpegReader(absl::string_view bytes, BytePatch patch, MonoSink& sink)
      : bytes_(bytes), patch_(std::move(patch)), sink_(sink) {}
  FfmpegReader(const FfmpegReader&) = delete;
  FfmpegReader& operator=(const FfmpegReader&) = delete;

  ~FfmpegReader() {
    Av().av_frame_free(&frame_);
    Av().av_packet_free(&packet_);
    Av().avcodec_free_context(&codec_);
    Av().avformat_close_input(&format_);
    if (io_ != nullptr) Av().av_free(io_->buffer);
    Av().avio_context_free(&io_);
  }

  absl::Status OpenContainer(const char* demuxer) {
    constexpr int kBufferSize = 1 << 15;
    constexpr int kMostStreams = 256;  // A film may have dozens of subtitles and fonts.
    io_ = Av().avio_alloc_context(static_cast<unsigned char*>(Av().av_malloc(kBufferSize)),
                                  kBufferSize, 0, this, Read, nullptr, Seek);
    format_ = Av().avformat_alloc_context();
    if (io_ == nullptr || format_ == nullptr || packet_ == nullptr || frame_ == nullptr)
      return absl::InternalError("cannot start FFmpeg");
    format_->pb = io_;
    format_->max_streams = kMostStreams;
    format_->format_whitelist = Av().av_strdup(demuxer);
    format_->protocol_whitelist = Av().av_strdup("none");
    format_->io_open = [](AVFormatContext*, AVIOContext**, const char*, int, AVDictionary**) {
      return AVERROR(EPERM);
    };
    if (Av().avformat_open_input(&format_, "", Av().av_find_input_format(demuxer), nullptr) < 0) {
      return absl::InvalidArgumentError(
          "the file's header or index is damaged or missing, as when a recording is cut off; "
          "export it again");
    }
    return absl::OkStatus();
  }

  absl::Status OpenTrack() {
    const auto is_default = [](const AVStream* stream) {
      return (stream->disposition & AV_DISPOSITION_DEFAULT) != 0;
    };
    for (AVStream* stream : std::span(format_->streams, format_->nb_streams)) {
      stream->discard = AVDISCARD_ALL;
      if (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO &&
          (stream_ == nullptr || (is_default(stream) && !is_default(stream_))))
        stream_ = stream;
    }
    if (stream_ == nullptr) return absl::InvalidArgumentError("the file has no audio track");
    stream_->discard = AVDISCARD_DEFAULT;
    const AVCodec* decoder = Av().avcodec_find_decoder(stream_->codecpar->codec_id);
    codec_ = Av().avcodec_alloc_context3(decoder);
    if (codec_ == nullptr) return absl::InternalError("cannot start FFmpeg");
    codec_->codec_whitelist = Av().av_strdup(kAllowedCodecs);
    codec_->pkt_timebase = stream_->time_base;
    codec_->thread_count = 1;
    codec_->log_level_offset = AV_LOG_TRACE;  // Only the demuxers cannot be silenced one by one.
    if (Av().avcodec_parameters_to_context(codec_, stream_->codecpar) < 0 ||
        Av().avcodec_open2(codec_, decoder, nullptr) < 0) {
      return absl::InvalidArgumentError(absl::StrCat(
          "cannot decode the file's ", Av().avcodec_get_name(stream_->codecpar->codec_id),
          " audio; convert it to WAV or FLAC"));
    }
    return absl::OkStatus();
  }

  absl::Status ReadTrack() {
    int result = 0;
    int failures = 0;
    while (failures < 100 && (result = Av().av_read_frame(format_, packet_)) >= 0) {
      if (packet_->stream_index == stream_->index && !start_s_) {
        start_s_ = packet_->pts > 0 ? SecondsOf(packet_->pts) : 0;
        TIMBREL_RETURN_IF_ERROR(CheckDuration(PromisedSeconds() - kPaddingS, sink_.limits()));
      }
      if (packet_->stream_index == stream_->index &&
          Av().avcodec_send_packet(codec_, packet_) < 0) {
        const bool pause = IsAmrPause();
        failures += pause ? 0 : 1;
        gap_s_ += pause ? kAmrFrameS : SecondsOf(std::max<int64_t>(0, packet_->duration));
      }
      Av().av_packet_unref(packet_);
      TIMBREL_RETURN_IF_ERROR(TakeFrames());
    }
    Av().avcodec_send_packet(codec_, nullptr);
    TIMBREL_RETURN_IF_ERROR(TakeFrames());
    if (sink_.started()) TIMBREL_RETURN_IF_ERROR(FillGap());
    if (failures > 0 || result != AVERROR_EOF || seconds_ < PromisedSeconds() - kPaddingS)
      sink_.MarkCutOff();
    return absl::OkStatus();
  }

 private:
  // What encoders add, by which a header's duration may exceed the audio's.
  static constexpr double kPaddingS = 0.15;

  static constexpr double kAmrFrameS = 0.02;

  double SecondsOf(int64_t ticks) const {
    return static_cast<double>(ticks) * av_q2d(stream_->time_base);
  }

  // In a pause, AMR sends only tiny frames that describe the background, which FFmpeg refuses.
  bool IsAmrPause() const {
    constexpr int kLongestPauseFrameBytes = 6;
    return (codec_->codec_id == AV_CODEC_ID_AMR_NB || codec_->codec_id == AV_CODEC_ID_AMR_WB) &&
           packet_->size <= kLongestPauseFrameBytes;
  }

  // Silence stands for what was not sent or could not be decoded, so that later times stay right.
  absl::Status FillGap() {
    constexpr int64_t kBlockFrames = 4096;
    TIMBREL_RETURN_IF_ERROR(CheckDuration(seconds_ + gap_s_, sink_.limits()));
    for (int64_t left = std::llround(gap_s_ * rate_hz_); left > 0; left -= kBlockFrames) {
      block_.assign(std::min(left, kBlockFrames) * channels_, 0);
      TIMBREL_RETURN_IF_ERROR(sink_.Push(block_));
    }
    seconds_ += std::exchange(gap_s_, 0);
    return absl::OkStatus();
  }

  static int Read(void* self, uint8_t* out, int size) {
    FfmpegReader& reader = *static_cast<FfmpegReader*>(self);
    if (reader.position_ >= reader.bytes_.size()) return AVERROR_EOF;
    const size_t count = reader.bytes_.copy(reinterpret_cast<char*>(out), size, reader.position_);
    const BytePatch& patch = reader.patch_;
    const size_t end = std::min(reader.position_ + count, patch.offset + patch.bytes.size());
    for (size_t at = std::max(reader.position_, patch.offset); at < end; ++at)
      out[at - reader.position_] = patch.bytes[at - patch.offset];
    reader.position_ += count;
    return static_cast<int>(count);
  }

  static int64_t Seek(void* self, int64_t offset, int whence) {
    FfmpegReader& reader = *static_cast<FfmpegReader*>(self);
    if ((whence & AVSEEK_SIZE) != 0) return std::ssize(reader.bytes_);
    if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0) return AVERROR(EINVAL);
    reader.position_ = offset;
    return offset;
  }

  double PromisedSeconds() const {
    if (stream_->duration > 0) return SecondsOf(stream_->duration);
    return format_->nb_streams == 1 && format_->duration > 0
               ? static_cast<double>(format_->duration) / AV_TIME_BASE - start_s_.value_or(0)
               : 0;
  }

  absl::Status TakeFrames() {
    while (Av().avcodec_receive_frame(codec_, frame_) >= 0) {
      rate_hz_ = frame_->sample_rate;
      channels_ = frame_->ch_layout.nb_channels;
      TIMBREL_RETURN_IF_ERROR(sink_.Start(rate_hz_, channels_));
      // A recorder's clock jitters, so only a frame that is clearly late follows a gap.
      const double late_s = frame_->pts == AV_NOPTS_VALUE
                                ? 0
                                : SecondsOf(frame_->pts) - start_s_.value_or(0) - seconds_;
      if (late_s > gap_s_ + kPaddingS) gap_s_ = late_s;
      TIMBREL_RETURN_IF_ERROR(FillGap());
      const AVSampleFormat packed =
          Av().av_get_packed_sample_fmt(static_cast<AVSampleFormat>(frame_->format));
      const bool planar = packed != frame_->format;
      if (packed == AV_SAMPLE_FMT_FLT) {
        InterleaveFrame<float>(*frame_, planar, 1, block_);
      } else if (packed == AV_SAMPLE_FMT_DBL) {
        InterleaveFrame<double>(*frame_, planar, 1, block_);
      } else if (packed == AV_SAMPLE_FMT_U8) {
        InterleaveFrame<uint8_t>(*frame_, planar, 0x1p-7F, block_);
        for (float& sample : block_) sample -= 1;
      } else if (packed == AV_SAMPLE_FMT_S16) {
        InterleaveFrame<int16_t>(*frame_, planar, 0x1p-15F, block_);
      } else if (packed == AV_SAMPLE_FMT_S32) {
        InterleaveFrame<int32_t>(*frame_, planar, 0x1p-31F, block_);
      } else if (packed == AV_SAMPLE_FMT_S64) {
        InterleaveFrame<int64_t>(*frame_, planar, 0x1p-63F, block_);
      } else {
        return absl::InvalidArgumentError(
            "the file's sample format is not supported; convert it to WAV or FLAC");
      }
      seconds_ += static_cast<double>(frame_->nb_samples) / frame_->sample_rate;
      TIMBREL_RETURN_IF_ERROR(sink_.Push(block_));
    }
    return absl::OkStatus();
  }

  absl::string_view bytes_;
  BytePatch patch_;
  size_t position_ = 0;
  MonoSink& sink_;
  AVIOContext* io_ = nullptr;
  AVFormatContext* format_ = nullptr;
  AVStream* stream_ = nullptr;
  AVCodecContext* codec_ = nullptr;
  AVPacket* packet_ = Av().av_packet_alloc();
  AVFrame* frame_ = Av().av_frame_alloc();
  std::vector<float> block_;
  int rate_hz_ = 0;  // Of the latest frame, as are the channels.
  int channels_ = 0;
  double seconds_ = 0;
  double gap_s_ = 0;
  // The first packet's time. A file cut from a longer stream keeps that stream's clock.
  std::optional<double> start_s_;
};

#endif

}  // namespace

void RestrainFfmpegInThisProcess() { ffmpeg_is_restrained = true; }

absl::Status DecodeWithFfmpeg([[maybe_unused]] const RecognisedFile& file,
                              [[maybe_unused]] MonoSink& sink) {
#if TIMBREL_HAS_FFMPEG
  if (!Av().library.status().ok()) return WithoutFfmpeg(Av().library.status().message());
  FfmpegReader reader(
      file.bytes,
      file.container == Container::kMp4 ? DescribePcmAsQuickTime(file.bytes) : BytePatch(), sink);
  TIMBREL_RETURN_IF_ERROR(reader.OpenContainer(DemuxerOf(file.container)));
  TIMBREL_RETURN_IF_ERROR(reader.OpenTrack());
  return reader.ReadTrack();
#else
  return WithoutFfmpeg("build Timbrel with the headers of FFmpeg 5.1 or later");
#endif
}

}  // namespace timbrel
