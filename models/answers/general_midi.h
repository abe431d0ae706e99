#ifndef TIMBREL_MODELS_ANSWERS_GENERAL_MIDI_H_
#define TIMBREL_MODELS_ANSWERS_GENERAL_MIDI_H_

#include <span>

#include "absl/strings/string_view.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

enum class PitchLabel {
  kKey,      // It sounds the key that is played.
  kUnknown,  // Its pitch is vague, or differs between SoundFonts.
  kNone,     // It has no pitch.
};

struct GeneralMidiProgram {
  absl::string_view instrument;  // Programs of one kind of instrument share it.
  int lowest_key;                // The range in which it is played.
  int highest_key;
  PitchLabel pitch = PitchLabel::kKey;
};

struct GeneralMidiDrum {
  absl::string_view instrument;
  int key;
  PitchLabel pitch = PitchLabel::kNone;
};

// The 128 programs, from 0.
std::span<const GeneralMidiProgram> GeneralMidiPrograms();
std::span<const GeneralMidiDrum> GeneralMidiDrums();

// The 16 groups of eight programs.
std::span<const absl::string_view> GeneralMidiFamilies();

// Whether the family's instruments mostly play one note at a time: strings, voices and winds.
bool IsSingleLineFamily(absl::string_view family);

// The General MIDI program, from 0, of the phrase's instrument, or else of its family, that can
// play most of its notes; a piano for labels that name neither.
int FittingProgram(const v1::TranscribeResponse& phrase);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_GENERAL_MIDI_H_
