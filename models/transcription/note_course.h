#ifndef TIMBREL_MODELS_TRANSCRIPTION_NOTE_COURSE_H_
#define TIMBREL_MODELS_TRANSCRIPTION_NOTE_COURSE_H_

#include <deque>

#include "models/transcription/boundary_model.h"

namespace timbrel {

// The mean without the highest and the lowest fifth, because a median would waver with a vibrato
// and a plain mean would follow a scoop. `pitches` must not be empty.
double CentreOfPitches(std::vector<float> pitches);

// The pitch and the level of one note, from its latest few seconds.
class NoteCourse {
 public:
  explicit NoteCourse(int bin) : bin_(bin) {}

  // Adds a frame. Returns the evidence that was taken as this note's pitch, or null if none fits.
  const PitchEvidence* Add(std::span<const PitchEvidence> evidence, float level_db);

  // The centre of its pitches, as a fractional MIDI number.
  double Midi() const;
  // The mean of the frames' log odds, as a probability. It is not calibrated.
  double Confidence() const;
  double peak_db() const { return peak_db_; }

 private:
  int bin_;
  std::deque<PitchEvidence> heard_;
  float peak_db_ = PitchFrame::kFloorDb;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_NOTE_COURSE_H_
