#ifndef TIMBREL_MODELS_ANSWERS_UNCERTAINTY_H_
#define TIMBREL_MODELS_ANSWERS_UNCERTAINTY_H_

#include "models/frontend/analyzer.h"
#include "models/heads/head.h"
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
inline constexpr char kReasonWeakMatch[] = "weak_match";
inline constexpr char kReasonNoneOfThose[] = "none_of_those";

// The name of a chord can be relied on from this confidence.
inline constexpr double kSureOfChord = 0.7;
// A tempo or a key is taken for known from this confidence.
inline constexpr double kSureOfTempoOrKey = 0.5;

// What has been decided about a clip, as far as it bears on trust in its family.
struct Circumstances {
  bool music = true;
  bool several_notes = false;  // And only one of them is judged.
  bool chord = false;
  bool knows_chords = false;  // The model was trained on chords too.
  bool beyond_notes = false;  // It is a tone above or below every note.
};

// Marks `family` uncertain where the clip alone rules out trust, and gives an uncertain one the
// reasons that lie in the clip. `unfamiliar` says that the head found it unlike its training data.
void AddUncertaintyReasons(const ClipFeatures& features, const Circumstances& circumstances,
                           bool unfamiliar, v1::Family& family);

// The reason for an uncertain answer that nothing else explains: a rival is near, or none is.
const char* ReasonOfDoubt(const Head& head, const v1::Family& family);
// Whether that is the answer's reason.
bool IsOnlyInDoubt(const v1::Family& family);

// The probability that a pitch which was measured `cents` from a note was meant as that note.
double ChanceOfNearestNote(double cents, double spread_cents);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_UNCERTAINTY_H_
