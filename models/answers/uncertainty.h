#ifndef TIMBREL_MODELS_ANSWERS_UNCERTAINTY_H_
#define TIMBREL_MODELS_ANSWERS_UNCERTAINTY_H_

#include "models/frontend/analyzer.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

// The values of Family.reasons.
inline constexpr char kReasonNoisy[] = "noisy";
inline constexpr char kReasonVeryShort[] = "very_short";
inline constexpr char kReasonSeveralNotes[] = "several_notes";
inline constexpr char kReasonChord[] = "chord";
inline constexpr char kReasonNotMusic[] = "not_music";
inline constexpr char kReasonUnfamiliar[] = "unlike_anything_known";
inline constexpr char kReasonCloseCall[] = "close_call";

// The name of a chord can be relied on from this confidence.
inline constexpr double kSureOfChord = 0.7;
// A tempo or a key is taken for known from this confidence.
inline constexpr double kSureOfTempoOrKey = 0.5;

inline constexpr char kWarningOfChord[] = "the sound is a chord, and so has no one note";
inline constexpr char kWarningOfSeveralNotes[] =
    "the clip seems to hold several notes, and this answer is for the loudest; `timbrel "
    "transcribe` gives them all";

// Marks `family` uncertain where the clip alone rules out trust, and gives an uncertain one its
// reasons. `unfamiliar` says that the head found it unlike its training data.
void AddUncertaintyReasons(const ClipFeatures& features, bool unfamiliar, v1::Family& family,
                           bool knows_chords = false);

// The probability that a pitch which was measured `cents` from a note was meant as that note.
double ChanceOfNearestNote(double cents, double spread_cents);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_UNCERTAINTY_H_
