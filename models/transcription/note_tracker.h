#ifndef TIMBREL_MODELS_TRANSCRIPTION_NOTE_TRACKER_H_
#define TIMBREL_MODELS_TRANSCRIPTION_NOTE_TRACKER_H_

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "features/onset/attack_detector.h"
#include "models/heads/pitch_head.h"
#include "models/transcription/note_course.h"
#include "models/transcription/note_decoder.h"

namespace timbrel {

// Splits a monophonic stream into notes as it arrives, a hop of 10 ms at a time. The events do not
// depend on how the samples are cut up, and its memory is bounded.
class NoteTracker {
 public:
  struct Event {
    enum class Type { kOn, kOff, kReading };
    using Kind = Type;  // The released name.

    Type kind;  // The released name of type().
    double time_s;
    double frequency_hz;   // For kOff, the note's centre.
    double confidence;     // As NoteCourse::Confidence().
    double level_db;       // For kOff, the note's peak.
    bool attacked = true;  // For kOn: false if no onset was heard, and only the pitch changed.

    Type type() const { return kind; }
  };

  explicit NoteTracker(const TrackingOptions& options = {}) : options_(options) {}
  // Ignores `head`, because the tracker has a model of its own. It serves released programs.
  explicit NoteTracker(const PitchHead& /*head*/) {}

  // Both of these append what they hear to `events`.
  void Push(std::span<const float> samples, std::vector<Event>& events);
  void Finish(std::vector<Event>& events);

 private:
  void Step(std::vector<Event>& events);
  void Announce(const NoteDecoder::Stretch& stretch, std::vector<Event>& events);
  void EndNote(double time_s, std::vector<Event>& events);

  TrackingOptions options_;
  PitchFrames frames_ = FramesFor(Lookahead::kLive);
  NoteDecoder decoder_{Lookahead::kLive};
  std::deque<std::vector<PitchEvidence>> evidence_;  // The evidence of the latest frames.
  int64_t frame_ = -1;                               // The last frame that was weighed.
  int64_t samples_ = 0;
  NoteDecoder::Stretch announced_;
  std::optional<NoteCourse> note_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_NOTE_TRACKER_H_
