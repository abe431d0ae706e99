#ifndef TIMBREL_MODELS_ANSWERS_CONTENT_H_
#define TIMBREL_MODELS_ANSWERS_CONTENT_H_

#include <array>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "models/frontend/analyzer.h"
#include "models/heads/head.h"

namespace timbrel {

// The values of ClassifyResponse.content.
inline constexpr char kContentNote[] = "note";
inline constexpr char kContentHit[] = "hit";
inline constexpr char kContentChord[] = "chord";
inline constexpr char kContentPhrase[] = "phrase";
inline constexpr char kContentLoop[] = "loop";
inline constexpr char kContentSpeech[] = "speech";
inline constexpr char kContentNoise[] = "noise";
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

// What the front end alone can tell: a note, a hit, a chord or a phrase.
std::string ContentByFrontEnd(const ClipFeatures& features);

// Asks a model's content head what the clip is. The head hears more than the front end, so it also
// corrects `features`: speech and noise lose their pitch, and one note is no chord.
std::string ContentByHead(const Head& head, ClipFeatures& features);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_CONTENT_H_
