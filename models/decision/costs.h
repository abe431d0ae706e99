#ifndef TIMBREL_MODELS_DECISION_COSTS_H_
#define TIMBREL_MODELS_DECISION_COSTS_H_

#include "absl/strings/string_view.h"
#include "models/model_heads.h"

namespace timbrel {

// What each mistake about a clip costs. No other place weighs one mistake against another.

// What a clip is said to be.
struct ContentVerdict {
  absl::string_view content;  // One of kContents.
  bool keeps_note;            // Whether a pitch that was heard is reported.
};

// The verdict whose expected cost is least.
ContentVerdict CheapestVerdict(const ContentChances& chances);

// Where the most prominent sound may be speech with this chance, a note is looked for beside it.
inline constexpr double kChanceOfSpeechWorthSearch = 0.25;
// A search of several syllables finds one that seems sung, so a note must have this chance.
inline constexpr double kLeastChanceOfNoteBesideSpeech = 0.95;

// Listening for several players costs many times what a note does. It is worth it unless the clip
// is likely one sound. That must be very likely if it is long, or has several pitches at once.
bool IsWorthListeningForPlayers(const ContentChances& chances, double clip_s, bool several_pitches);

// A chord's name, beside a clip of that content, is worth the risk above this confidence.
double LeastConfidenceOfChord(absl::string_view content);

// Likewise a tempo, from this chance of a pulse.
double LeastPulseChance(absl::string_view content);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_DECISION_COSTS_H_
