#include "client/input/file_kinds.h"

#include <algorithm>
#include <fstream>

#include "absl/strings/match.h"
#include "audio/codecs/container.h"
#include "models/model_file.h"

namespace timbrel {
namespace {

std::string FirstBytes(const std::string& path) {
  // Enough for the run of frames by which an MP3 file is known.
  std::string head(8192, '\0');
  std::ifstream file(path, std::ios::binary);
  head.resize(file.read(head.data(), std::ssize(head)).gcount());
  return head;
}

bool IsNamedLikeAudio(const std::string& path) {
  constexpr absl::string_view kEndings[] = {".wav",  ".flac", ".aif",  ".aiff", ".ogg",  ".mp3",
                                            ".wave", ".w64",  ".rf64", ".bwf",  ".aifc", ".caf",
                                            ".au",   ".snd",  ".oga",  ".opus", ".m4a",  ".aac",
                                            ".webm", ".weba", ".mka",  ".wma",  ".amr"};
  return std::ranges::any_of(
      kEndings, [&](absl::string_view ending) { return absl::EndsWithIgnoreCase(path, ending); });
}

bool StartsLikeAudio(absl::string_view head) {
  return absl::StartsWith(head, "ID3") || RecogniseFile(head).ok();
}

}  // namespace

bool SeemsAudio(const std::string& path) {
  return IsNamedLikeAudio(path) || StartsLikeAudio(FirstBytes(path));
}

bool HoldsRecording(const std::string& path) {
  const std::string head = FirstBytes(path);
  // The numbers of a model or an array may pass for MP3 frames.
  if (head.starts_with(kModelMagic) || head.starts_with("\x93NUMPY")) return false;
  return StartsLikeAudio(head) || (IsNamedLikeAudio(path) && absl::StrContains(head, '\0'));
}

bool HoldsModel(const std::string& path) { return FirstBytes(path).starts_with(kModelMagic); }

}  // namespace timbrel
