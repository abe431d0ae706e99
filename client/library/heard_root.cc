#include "client/library/heard_root.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "client/library/drum_keys.h"
#include "models/answers/content.h"
#include "models/answers/uncertainty.h"

namespace timbrel {
namespace {

// Under a half, which is the confidence of a clear pitch at the quarter tone.
constexpr double kLeastRootConfidence = 0.4;

}  // namespace

absl::StatusOr<RootNote> HeardRoot(const v1::ClassifyResponse& answer) {
  const auto because = [&](const char* reason) {
    return std::ranges::count(answer.family().reasons(), reason) > 0;
  };
  if (answer.silent()) return absl::NotFoundError("it is silent");
  if (answer.content() == kContentMix) return absl::NotFoundError("it is a mix of instruments");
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

}  // namespace timbrel
