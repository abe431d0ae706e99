#ifndef TIMBREL_MODELS_ANSWERS_CONTENT_H_
#define TIMBREL_MODELS_ANSWERS_CONTENT_H_

#include <array>

#include "absl/strings/string_view.h"

namespace timbrel {

// The values of ClassifyResponse.content.
inline constexpr char kContentNote[] = "note";
inline constexpr char kContentHit[] = "hit";
inline constexpr char kContentChord[] = "chord";
inline constexpr char kContentPhrase[] = "phrase";
inline constexpr char kContentLoop[] = "loop";
inline constexpr char kContentSpeech[] = "speech";
inline constexpr char kContentNoise[] = "noise";
// The head for mixes decides this one. The others are the labels of a content head.
inline constexpr char kContentMix[] = "mix";
inline constexpr std::array<const char*, 7> kContents = {
    kContentNote, kContentHit,    kContentChord, kContentPhrase,
    kContentLoop, kContentSpeech, kContentNoise};

inline bool IsMusic(absl::string_view content) {
  return content != kContentSpeech && content != kContentNoise;
}

// Whether such a clip is one sound from one onset.
inline bool IsOneSound(absl::string_view content) {
  return content == kContentNote || content == kContentHit || content == kContentChord;
}

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_CONTENT_H_
