#ifndef TIMBREL_CLIENT_LIBRARY_SLICING_H_
#define TIMBREL_CLIENT_LIBRARY_SLICING_H_

#include <vector>

#include "audio/audio.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// Finds the notes and hits of a long take.

struct Slice {
  double start_s;  // A moment before the sound begins.
  double end_s;    // Where it has faded into the background, or the next begins.
};

// Finds the sounds by the pauses and attacks in `audio`, and by the notes that were transcribed
// from it where one follows another without either.
std::vector<Slice> FindSlices(const Audio& audio, const v1::TranscribeResponse& phrase);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_SLICING_H_
