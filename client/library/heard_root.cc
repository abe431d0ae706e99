#include "client/library/heard_root.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "client/datasets/general_midi.h"
#include "models/answers/content.h"
#include "models/answers/uncertainty.h"

namespace timbrel {
namespace {

// Under a half, which is the confidence of a clear pitch at the quarter tone.
constexpr double kLeastRootConfidence = 0.4;

constexpr int kOpenHiHatKey = 46;
constexpr double kLongestClosedHiHatS = 0.35;
// They lie near the notes at which such toms ring.
constexpr std::array kTomKeys = {41, 43, 45, 47, 48, 50};
// Of the keys that General MIDI has for each kit piece, the one at which players expect it.
constexpr std::array kUsualDrumKeys = {36, 37, 38, 39, 42, 45, 49, 54, 56, 62, 70, 76, 81};

const GeneralMidiDrum* FindKitPiece(absl::string_view instrument) {
  for (const GeneralMidiDrum& drum : GeneralMidiDrums()) {
    if (drum.instrument == instrument && std::ranges::count(kUsualDrumKeys, drum.key) > 0)
      return &drum;
  }
  return nullptr;
}

}  // namespace

absl::StatusOr<RootNote> HeardRoot(const v1::ClassifyResponse& answer) {
  const auto because = [&](const char* reason) {
    return std::ranges::count(answer.family().reasons(), reason) > 0;
  };
  if (answer.silent()) return absl::NotFoundError("it is silent");
  if (because(kReasonChord) || answer.content() == kContentChord)
    return absl::NotFoundError("it sounds like a chord");
  if (!answer.has_note()) return absl::NotFoundError("it has no note");
  if (IsKitPiece(answer)) return absl::NotFoundError("it is a drum");
  if (answer.content() == kContentLoop) return absl::NotFoundError("it is a beat");
  if (because(kReasonSeveralNotes) || answer.content() == kContentPhrase)
    return absl::NotFoundError("it holds several notes");
  if (answer.note().confidence() < kLeastRootConfidence)
    return absl::NotFoundError(absl::StrCat("its note, ", answer.note().name(), ", is uncertain"));
  return RootNote{answer.note().midi(), answer.note().cents()};
}

bool IsKitPiece(const v1::ClassifyResponse& answer) {
  return FindKitPiece(answer.instrument().label()) != nullptr;
}

std::optional<int> DrumKey(const v1::ClassifyResponse& answer) {
  // A user's own model may have the pieces for its labels.
  for (const auto* ranking : {&answer.instrument().ranking(), &answer.family().ranking()}) {
    for (const v1::RankedLabel& entry : *ranking) {
      const GeneralMidiDrum* piece = FindKitPiece(entry.label());
      if (piece == nullptr) continue;
      const double seconds = answer.sound().end_s() - answer.sound().start_s();
      if (piece->instrument == "hi_hat" && seconds > kLongestClosedHiHatS) return kOpenHiHatKey;
      if (piece->instrument != "tom" || !answer.has_note()) return piece->key;
      return std::ranges::min(kTomKeys, {},
                              [&](int key) { return std::abs(key - answer.note().midi()); });
    }
  }
  return std::nullopt;
}

}  // namespace timbrel
