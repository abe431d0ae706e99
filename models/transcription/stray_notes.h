#ifndef TIMBREL_MODELS_TRANSCRIPTION_STRAY_NOTES_H_
#define TIMBREL_MODELS_TRANSCRIPTION_STRAY_NOTES_H_

#include <vector>

#include "models/transcription/fragments.h"

// Sounds that pass for notes of a melody when they are heard alone, and that only the notes around
// them give away. `notes` are in the order of time.
namespace timbrel {

// Drops softer repeats, if many of the notes have one after the same delay.
void DropEchoes(const DecodedClip& clip, std::vector<Fragment>& notes);

// Drops notes that are both softer than those around them and far from their register, as
// a drum or distant talk is.
void DropIntruders(const DecodedClip& clip, std::vector<Fragment>& notes);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_STRAY_NOTES_H_
