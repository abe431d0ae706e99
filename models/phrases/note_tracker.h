#ifndef TIMBREL_MODELS_PHRASES_NOTE_TRACKER_H_
#define TIMBREL_MODELS_PHRASES_NOTE_TRACKER_H_

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "features/pitch/attack_detector.h"
#include "models/heads/pitch_head.h"

namespace timbrel {

// Splits a monophonic stream into notes as it arrives. It looks at the past alone, a hop of 10 ms
// at a time, so the events do not depend on how the samples are cut up; and its memory is bounded.
class NoteTracker {
 public:
  struct Event {
    enum class Type { kOn, kOff, kReading };
    using Kind = Type;  // The released name.

    Type kind;  // The released name of type().
    double time_s;
    double frequency_hz;  // For kOff, the note's median.
    double confidence;    // Rough: the note head's scores for its frames, through a logistic curve.
    double level_db;      // For kOff, the note's peak.
    bool attacked = true;  // For kOn: false if only the pitch changed.

    Type type() const { return kind; }
  };

  // `head` must outlive the tracker.
  explicit NoteTracker(const PitchHead& head) : head_(head) {}

  // Both append to `events`.
  void Push(std::span<const float> samples, std::vector<Event>& events);
  void Finish(std::vector<Event>& events);

 private:
  struct Frame {
    double time_s;
    double midi;
    double score;
  };

  struct Note {
    double start_s;
    double heard_until_s;
    double peak_db;
    std::deque<Frame> frames;  // The latest few seconds.
  };

  double Now() const;
  void Step(std::vector<Event>& events);
  std::optional<Frame> HearPitch() const;
  void ExtendRun(const std::optional<Frame>& frame);
  bool RunIsANewNote() const;
  void BeginNote(std::vector<Event>& events);
  void FollowNote(const std::optional<Frame>& frame, std::vector<Event>& events);
  void EndNote(double time_s, std::vector<Event>& events);

  const PitchHead& head_;
  AttackDetector attacks_;
  std::vector<float> recent_ = std::vector<float>(2048);
  std::vector<float> pending_;
  float offset_ = 0;
  int64_t hops_ = 0;

  std::deque<double> levels_db_ = std::deque<double>(8, -100);
  double loudest_db_ = -100;
  std::optional<double> attack_s_;  // One that no note has claimed yet.
  std::deque<Frame> run_;           // The latest frames that agree on a pitch.
  std::optional<Note> note_;
  double last_end_s_ = 0;
  double fading_db_ = -100;  // The level at which the last note ended, falling with its echo.
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_PHRASES_NOTE_TRACKER_H_
