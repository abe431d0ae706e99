#include "models/transcription/note_tracker.h"

#include <algorithm>
#include <cmath>

#include "features/pitch/notes.h"
#include "models/transcription/tracker_models.h"

namespace timbrel {
namespace {

// A note is announced once it is this old and has a clear lead, or else when it is much
// older: a wrong note is worse than a late one.
constexpr int64_t kLeastFramesToAnnounce = 4;
constexpr int64_t kMostFramesToAnnounce = 12;
constexpr float kClearLead = 3;
constexpr int64_t kFramesToAnnounceRest = 2;
constexpr int64_t kFramesPerReading = 5;

}  // namespace

void NoteTracker::Push(std::span<const float> samples, std::vector<Event>& events) {
  samples_ += std::ssize(samples);
  while (frames_.Consume(samples)) {
    if (frames_.latest() >= FramesOf(Lookahead::kLive)) Step(events);
  }
}

void NoteTracker::Finish(std::vector<Event>& events) {
  const double end_s = static_cast<double>(samples_) / PitchFrames::kSampleRateHz;
  const size_t known = events.size();
  Push(std::vector<float>(PitchFrames::kDelaySamples +
                          FramesOf(Lookahead::kLive) * PitchFrames::kHopLength),
       events);
  EndNote(end_s, events);
  for (Event& event : std::span(events).subspan(known))
    event.time_s = std::min(event.time_s, end_s);
}

void NoteTracker::Step(std::vector<Event>& events) {
  evidence_.push_back(WeighFrame(LiveBoundaryModel(), frames_, ++frame_, options_));
  if (evidence_.size() > kLookbackFrames) evidence_.pop_front();
  decoder_.Step(evidence_.back());
  const float level_db = frames_.at(frame_).level_db;
  const PitchEvidence* pitch = note_ ? note_->Add(evidence_.back(), level_db) : nullptr;
  const NoteDecoder::Stretch leader = decoder_.leader();
  const bool is_rest = leader.bin == NoteDecoder::kRest;
  const bool is_news =
      is_rest ? note_.has_value() : leader.first_frame > announced_.first_frame || !note_;
  const int64_t wait = is_rest                        ? kFramesToAnnounceRest
                       : decoder_.Lead() > kClearLead ? kLeastFramesToAnnounce
                                                      : kMostFramesToAnnounce;
  if (is_news && frame_ + 1 - leader.first_frame >= wait) {
    Announce(leader, events);
  } else if (pitch != nullptr && frame_ % kFramesPerReading == 0) {
    events.push_back({Event::Type::kReading, PitchFrames::TimeOf(frame_), MidiToHz(pitch->midi),
                      note_->Confidence(), level_db});
  }
}

void NoteTracker::Announce(const NoteDecoder::Stretch& stretch, std::vector<Event>& events) {
  const double time_s = std::max(0.0, PitchFrames::TimeOf(stretch.first_frame));
  EndNote(time_s, events);
  decoder_.Commit(announced_ = stretch);
  if (stretch.bin == NoteDecoder::kRest) return;
  note_.emplace(stretch.bin);
  for (int64_t ago = std::min(frame_ - stretch.first_frame, std::ssize(evidence_) - 1); ago >= 0;
       --ago)
    note_->Add(evidence_[evidence_.size() - 1 - ago], frames_.at(frame_ - ago).level_db);
  events.push_back({Event::Type::kOn, time_s, MidiToHz(note_->Midi()), note_->Confidence(),
                    frames_.at(frames_.latest()).level_db, stretch.onset > 0});
}

void NoteTracker::EndNote(double time_s, std::vector<Event>& events) {
  if (!note_) return;
  events.push_back(
      {Event::Type::kOff, time_s, MidiToHz(note_->Midi()), note_->Confidence(), note_->peak_db()});
  note_.reset();
}

}  // namespace timbrel
