#include "audio/codecs/container.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "audio/codecs/id3.h"

namespace timbrel {
namespace {

bool HasAt(absl::string_view bytes, size_t offset, absl::string_view magic) {
  return bytes.size() >= offset && absl::StartsWith(bytes.substr(offset), magic);
}

absl::string_view SkipId3Tags(absl::string_view bytes) {
  while (!LeadingId3Tag(bytes).empty()) bytes.remove_prefix(LeadingId3Tag(bytes).size());
  return bytes;
}

// The size of the MPEG layer III frame that starts at `offset`, or 0.
size_t Mp3FrameSize(absl::string_view bytes, size_t offset) {
  if (offset + 4 > bytes.size()) return 0;
  const auto* header = reinterpret_cast<const uint8_t*>(bytes.data() + offset);
  const int version = header[1] >> 3 & 3;
  const int bitrate = header[2] >> 4;
  const int rate = header[2] >> 2 & 3;
  if (header[0] != 0xFF || (header[1] & 0xE6) != 0xE2 || version == 1 || bitrate % 15 == 0 ||
      rate == 3)
    return 0;
  constexpr std::array kMpeg1Kbps = {0,   32,  40,  48,  56,  64,  80, 96,
                                     112, 128, 160, 192, 224, 256, 320};
  constexpr std::array kMpeg2Kbps = {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160};
  constexpr std::array kRatesHz = {44100, 48000, 32000};
  const int kbps = version == 3 ? kMpeg1Kbps[bitrate] : kMpeg2Kbps[bitrate];
  return (version == 0 ? 288000 : 144000) * kbps / kRatesHz[rate] + (header[2] >> 1 & 1);
}

// MP3 has no magic number, and may start with padding or in mid-frame: look for a run of frames.
std::optional<size_t> FindMp3Start(absl::string_view bytes) {
  for (size_t start = 0; start < std::min<size_t>(bytes.size(), 1 << 16); ++start) {
    size_t end = start;
    int frames = 0;
    for (size_t size = 0; frames < 4 && (size = Mp3FrameSize(bytes, end)) > 0; ++frames)
      end += size;
    if (frames == 4 || (frames > 0 && start == 0 && end >= bytes.size())) return start;
  }
  return std::nullopt;
}

std::optional<Container> ContainerByMagic(absl::string_view bytes) {
  const auto starts = [&](absl::string_view magic) { return HasAt(bytes, 0, magic); };
  if ((starts("RIFF") || starts("RIFX") || starts("RF64")) && HasAt(bytes, 8, "WAVE"))
    return Container::kWav;
  if (starts("riff") && HasAt(bytes, 24, "wave")) return Container::kWave64;
  if (starts("FORM") && HasAt(bytes, 8, "AIF")) return Container::kAiff;
  if (starts("caff")) return Container::kCaf;
  if (starts(".snd")) return Container::kAu;
  if (starts("OggS")) return Container::kOgg;
  if (starts("fLaC")) return Container::kFlac;
  if (HasAt(bytes, 4, "ftyp")) return Container::kMp4;
  // Older QuickTime files have no such box. The first byte of a box's size is no letter.
  for (const char* box : {"moov", "mdat", "wide"}) {
    if (HasAt(bytes, 4, box) && bytes[0] < ' ') return Container::kMp4;
  }
  if (starts("#!AMR\n") || starts("#!AMR-WB\n")) return Container::kAmr;
  if (starts("\x30\x26\xB2\x75\x8E\x66\xCF\x11")) return Container::kAsf;
  if (starts("\x1A\x45\xDF\xA3")) return Container::kMatroska;
  for (const char* sync : {"\xFF\xF0", "\xFF\xF1", "\xFF\xF8", "\xFF\xF9"}) {
    if (starts(sync)) return Container::kAdts;
  }
  return std::nullopt;
}

// What a file that people mistake for audio is, or null.
const char* DescribeOtherFile(absl::string_view bytes) {
  if (HasAt(bytes, 0, "MThd") || HasAt(bytes, 8, "RMID")) {
    return "a MIDI file, which holds notes and no sound; render it to audio first";
  }
  if (HasAt(bytes, 8, "sfbk")) return "a SoundFont; make clips from it with `timbrel render`";
  if (HasAt(bytes, 0, "PK\3\4") || HasAt(bytes, 0, "\x1F\x8B"))
    return "an archive; unpack it first";
  if (HasAt(bytes, 0, "version https://git-lfs")) return "a Git LFS pointer; run `git lfs pull`";
  const std::string head = absl::AsciiStrToLower(bytes.substr(0, 512));
  if (absl::StrContains(head, "<html") || absl::StrContains(head, "<!doctype html")) {
    return "a web page (HTML), not audio; the download probably failed";
  }
  if (std::ranges::all_of(
          head, [](char c) { return absl::ascii_isprint(c) || absl::ascii_isspace(c); })) {
    return "text, not audio";
  }
  return nullptr;
}

}  // namespace

absl::StatusOr<RecognisedFile> RecogniseFile(absl::string_view bytes) {
  if (bytes.empty()) return absl::InvalidArgumentError("the file is empty (0 bytes)");
  bytes = SkipId3Tags(bytes);
  if (bytes.empty()) return absl::InvalidArgumentError("the file has an ID3 tag but no samples");
  if (const auto container = ContainerByMagic(bytes)) return RecognisedFile{*container, bytes};
  if (const char* other = DescribeOtherFile(bytes)) {
    return absl::InvalidArgumentError(absl::StrCat("the file is ", other));
  }
  if (const auto start = FindMp3Start(bytes))
    return RecognisedFile{Container::kMp3, bytes.substr(*start)};
  return absl::InvalidArgumentError(
      "the file is not in a known audio format; use WAV, FLAC, AIFF, CAF, Ogg, MP3, M4A or WebM");
}

}  // namespace timbrel
