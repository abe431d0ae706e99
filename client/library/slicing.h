#ifndef TIMBREL_CLIENT_LIBRARY_SLICING_H_
#define TIMBREL_CLIENT_LIBRARY_SLICING_H_

#include <span>
#include <vector>

#include "audio/codecs/recording.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// Cuts a long take into its notes and hits.

struct Slice {
  double start_s;  // A moment before the sound begins.
  double end_s;    // Where it has faded into the background, or the next begins.
};

// Finds the sounds by the pauses and attacks in `audio`, and by the notes that were transcribed
// from it where one follows another without either.
std::vector<Slice> FindSlices(const Audio& audio, const v1::TranscribeResponse& phrase);

// The slice's frames, faded at both ends against clicks.
std::vector<float> CutSlice(const Recording& recording, const Slice& slice);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_SLICING_H_
