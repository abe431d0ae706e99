#ifndef TIMBREL_MODELS_ANSWERS_MIDI_FILE_H_
#define TIMBREL_MODELS_ANSWERS_MIDI_FILE_H_

#include <string>

#include "models/answers/general_midi.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// Its instrument, or else its family.
std::string NameOfPart(const v1::Part& part);

// A Standard MIDI File with the phrase's tempo and key and the notes' bends, if there are such.
// Without a tempo it has 120 beats a minute. Several parts make it format 1, with a track for each.
std::string MidiFileBytes(const v1::TranscribeResponse& phrase);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_MIDI_FILE_H_
