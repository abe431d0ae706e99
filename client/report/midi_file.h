#ifndef TIMBREL_CLIENT_REPORT_MIDI_FILE_H_
#define TIMBREL_CLIENT_REPORT_MIDI_FILE_H_

#include <string>

#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// The General MIDI program, from 0, of the phrase's instrument, or else of its family, that can
// play most of its notes; a piano for labels that name neither.
int FittingProgram(const v1::TranscribeResponse& phrase);

// A Standard MIDI File of format 0, with the phrase's tempo and key and the notes' bends, if there
// are such. Without a tempo it has 120 beats a minute.
std::string MidiFileBytes(const v1::TranscribeResponse& phrase);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_MIDI_FILE_H_
