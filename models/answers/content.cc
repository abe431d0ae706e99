#include "models/answers/content.h"

#include <algorithm>

namespace timbrel {
namespace {

// The scorer's probability of one content, before the SVM.
float ChanceOf(absl::string_view content, const Head& head, const ClipFeatures& features) {
  const auto found = std::ranges::find(head.labels(), content);
  if (found == head.labels().end()) return 0;
  std::vector<float> nearest;
  const float root =
      head.Embed(features.ContentRow(), nearest).row(0)[found - head.labels().begin()];
  return root * root;
}

// The head's verdict, but for where the front end has good reason against it.
std::string JudgeContent(const Head& head, const ClipFeatures& features) {
  // Where the chord SVM hears a chord, this much from the head confirms it.
  constexpr float kLeastChanceOfChord = 0.2F;
  // A pitch this clear is no noise, because taking a right note away is the worse mistake.
  constexpr double kClearPitch = 0.9;
  const PitchEstimate& pitch = features.pitch;
  std::string content =
      head.labels()[head.Judge(features.ContentRow(), v1::VOTE_DISTANCE_WEIGHTED).tally.winner];
  if (content == kContentNoise && pitch.pitched && !features.conditions.chord &&
      pitch.confidence > kClearPitch)
    content = kContentNote;
  if (content != kContentNote) return content;
  if (pitch.mixture && ChanceOf(kContentChord, head, features) > kLeastChanceOfChord)
    return kContentChord;
  // Slow notes may lie too far apart for the head to hear two of them.
  return pitch.several_notes ? kContentPhrase : kContentNote;
}

}  // namespace

std::string ContentByFrontEnd(const ClipFeatures& features) {
  if (features.conditions.chord) return kContentChord;
  if (features.pitch.several_notes) return kContentPhrase;
  return features.pitch.pitched || features.pitch.out_of_range ? kContentNote : kContentHit;
}

std::string ContentByHead(const Head& head, ClipFeatures& features) {
  std::string content = JudgeContent(head, features);
  PitchEstimate& pitch = features.pitch;
  if (content != kContentChord && content != kContentPhrase) {
    // A chord without a pitch had first seemed to be a tone out of range, which it then is.
    if (features.conditions.chord && !pitch.pitched) pitch.out_of_range = true;
    pitch.mixture = features.conditions.chord = false;
  }
  pitch.several_notes = content == kContentPhrase;
  if (!IsMusic(content)) pitch.pitched = false;
  return content;
}

}  // namespace timbrel
