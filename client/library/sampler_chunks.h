#ifndef TIMBREL_CLIENT_LIBRARY_SAMPLER_CHUNKS_H_
#define TIMBREL_CLIENT_LIBRARY_SAMPLER_CHUNKS_H_

#include <cstdint>
#include <optional>

#include "client/library/chunk_file.h"

// What samplers read from a file: WAV's chunks smpl, inst and acid, and AIFF's INST.
namespace timbrel {

// The pitch that a sample sounds when it is played as recorded.
struct RootNote {
  int midi = 60;
  double cents = 0;         // Above that note, from -50 to 50.
  bool any_octave = false;  // ACID states only the note's name.
  bool stored_as_note_below =
      false;  // With most of a semitone as its fraction, which misleads some samplers.

  // The same, but if any octave will do, in the one nearest to `near_midi`.
  RootNote Near(double near_midi) const;
};

struct SampleLoop {
  uint64_t first_frame;
  uint64_t last_frame;  // It is played too.
  enum class Direction { kForward, kAlternating, kBackward } direction;
};

std::optional<RootNote> ReadRootNote(const ChunkFile& file);

// Changes only the note and the tuning of chunks that are there.
void WriteRootNote(const RootNote& root, int rate_hz, ChunkFile& file);

std::optional<double> ReadAcidTempo(const ChunkFile& file);

// Whether the count of beats, in a file of that length, gives another tempo than the chunk states.
bool HasMisleadingAcidBeats(const ChunkFile& file, double seconds);

// Marks a RIFF file of that length as a loop in that tempo, and keeps what else its acid chunk
// says.
void WriteAcidTempo(double bpm, double seconds, ChunkFile& file);

// Changes the root note of an acid chunk, if there is one.
void WriteAcidRoot(int midi, ChunkFile& file);

// The loop that plays while a key is held.
std::optional<SampleLoop> ReadLoop(const ChunkFile& file);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_SAMPLER_CHUNKS_H_
