#include "models/phrases/note_tracker.h"

#include <algorithm>
#include <cmath>

#include "features/pitch/notes.h"

namespace timbrel {
namespace {

constexpr int kTrackerHop = AttackDetector::kHopLength;
constexpr double kHopS = static_cast<double>(kTrackerHop) / kSampleRateHz;
constexpr size_t kShortFrame = 1024;
constexpr double kShortFrameLowestHz = 90;
constexpr double kGateDb = -75;
constexpr double kAttackLifeS = 0.2;
constexpr double kShortestNoteS = 0.09;
constexpr double kNewPitchSemitones = 0.72;
constexpr size_t kMaxNoteFrames = 400;
constexpr size_t kMaxRunFrames = 30;
constexpr double kLeastFrameScore = -0.4;
constexpr double kRunWidthSemitones = 0.6;
constexpr size_t kLeastRunFrames = 4;
constexpr double kLeastRunScore = 0;
constexpr double kWaitForRepeatS = 0.08;  // After an attack.
constexpr double kWaitForOtherS = 0.045;
constexpr size_t kFramesForHarmonicLeap = 9;  // Without an attack.
constexpr size_t kFramesForSemitone = 7;
constexpr size_t kFramesForLeap = 4;
constexpr double kLeastHarmonicLeapScore = 0.8;
constexpr double kPitchLagS = 0.02;  // From a note's start to its first good frame.
constexpr double kLongestSlurS = 0.03;
constexpr double kSameNoteSemitones = 0.8;
constexpr double kLostPitchAllowanceDb = 9;
constexpr double kAttackLagHops = 2.25;

template <typename Frames, typename Field>
double MedianOfLast(const Frames& frames, size_t count, Field field) {
  std::vector<double> values;
  for (size_t i = frames.size() - std::min(count, frames.size()); i < frames.size(); ++i)
    values.push_back(frames[i].*field);
  std::ranges::nth_element(values, values.begin() + std::ssize(values) / 2);
  return values[values.size() / 2];
}

double ScoreToConfidence(double score) { return 1 / (1 + std::exp(-2 * score - 1)); }

// An octave, a twelfth or two octaves: what one note's harmonics are mistaken for.
bool IsHarmonicLeap(double semitones) {
  return std::ranges::any_of(std::array{12.0, 19.0, 24.0, 27.9}, [&](double leap) {
    return std::abs(std::abs(semitones) - leap) < 0.6;
  });
}

}  // namespace

double NoteTracker::Now() const { return static_cast<double>(hops_) * kHopS; }

void NoteTracker::Push(std::span<const float> samples, std::vector<Event>& events) {
  for (const float sample : samples) {
    if (hops_ == 0 && pending_.empty()) offset_ = sample;
    offset_ += 0.004F * (sample - offset_);  // A high-pass filter at 10 Hz.
    if (std::abs(offset_) < 1e-20F) offset_ = 0;
    pending_.push_back(sample - offset_);
    if (pending_.size() < kTrackerHop) continue;
    recent_.erase(recent_.begin(), recent_.begin() + kTrackerHop);
    recent_.insert(recent_.end(), pending_.begin(), pending_.end());
    pending_.clear();
    ++hops_;
    Step(events);
  }
}

void NoteTracker::Finish(std::vector<Event>& events) {
  if (note_) EndNote(Now() - note_->heard_until_s < 0.07 ? Now() : note_->heard_until_s, events);
}

std::optional<NoteTracker::Frame> NoteTracker::HearPitch() const {
  std::optional<PitchHead::Choice> choice =
      head_.Choose(ProposePitches(std::span(recent_).last(kShortFrame)));
  double length = kShortFrame;
  // A low note needs a longer look, and so comes later.
  if (!choice || choice->frequency_hz < kShortFrameLowestHz || choice->score < 0) {
    const std::optional<PitchHead::Choice> longer = head_.Choose(ProposePitches(recent_));
    if (longer && longer->frequency_hz < 1.5 * kShortFrameLowestHz &&
        (!choice || longer->score > choice->score)) {
      choice = longer;
      length = static_cast<double>(recent_.size());
    }
  }
  if (!choice || choice->score < kLeastFrameScore) return std::nullopt;
  return Frame{Now() - length / 2 / kSampleRateHz, HzToMidi(choice->frequency_hz), choice->score};
}

void NoteTracker::ExtendRun(const std::optional<Frame>& frame) {
  if (!frame) {
    run_.clear();
    return;
  }
  auto first = run_.end();
  while (first != run_.begin() && std::abs((first - 1)->midi - frame->midi) < kRunWidthSemitones)
    --first;
  run_.erase(run_.begin(), first);
  run_.push_back(*frame);
  if (run_.size() > kMaxRunFrames) run_.pop_front();
}

bool NoteTracker::RunIsANewNote() const {
  if (run_.size() < kLeastRunFrames) return false;
  const double score = MedianOfLast(run_, 6, &Frame::score);
  if (score < kLeastRunScore) return false;
  if (attack_s_) {
    // Until the frames are past the attack, they still hear the note before.
    const bool same =
        note_ && std::abs(run_.back().midi - MedianOfLast(note_->frames, 40, &Frame::midi)) <
                     kNewPitchSemitones;
    return run_.back().time_s - *attack_s_ >= (same ? kWaitForRepeatS : kWaitForOtherS);
  }
  if (!note_) return run_.size() >= 6 && levels_db_.back() > fading_db_ + 3;
  const double centre = MedianOfLast(note_->frames, 40, &Frame::midi);
  const double leap = MedianOfLast(run_, 5, &Frame::midi) - centre;
  // Near the note, the pitch must stay away for longer than half a cycle of vibrato does.
  const size_t needed = IsHarmonicLeap(leap)   ? kFramesForHarmonicLeap
                        : std::abs(leap) < 1.5 ? kFramesForSemitone
                                               : kFramesForLeap;
  if (run_.size() < needed || (IsHarmonicLeap(leap) && score < kLeastHarmonicLeapScore))
    return false;
  return std::all_of(run_.end() - static_cast<int>(needed), run_.end(), [&](const Frame& frame) {
    return std::abs(frame.midi - centre) > kNewPitchSemitones;
  });
}

void NoteTracker::BeginNote(std::vector<Event>& events) {
  double start_s = attack_s_.value_or(std::max(run_.front().time_s, Now() - 0.13) - kPitchLagS);
  if (note_) {
    if (!attack_s_) start_s = std::clamp(note_->heard_until_s, start_s - kLongestSlurS, start_s);
    start_s = std::max(start_s, note_->start_s + kHopS);
    EndNote(start_s, events);
  }
  start_s = std::max(start_s, last_end_s_);
  while (run_.size() > 4 && run_.front().time_s < start_s + 0.02) run_.pop_front();
  note_ = Note{start_s, run_.back().time_s, levels_db_.back(), run_};
  events.push_back({Event::Type::kOn, start_s, MidiToHz(MedianOfLast(run_, 4, &Frame::midi)),
                    ScoreToConfidence(MedianOfLast(run_, 4, &Frame::score)), levels_db_.back(),
                    attack_s_.has_value()});
  attack_s_.reset();
  run_.clear();
}

void NoteTracker::EndNote(double time_s, std::vector<Event>& events) {
  last_end_s_ = std::max(time_s, note_->start_s + kHopS);
  fading_db_ = levels_db_.back();
  events.push_back({Event::Type::kOff, last_end_s_,
                    MidiToHz(MedianOfLast(note_->frames, kMaxNoteFrames, &Frame::midi)),
                    ScoreToConfidence(MedianOfLast(note_->frames, kMaxNoteFrames, &Frame::score)),
                    note_->peak_db});
  note_.reset();
}

void NoteTracker::FollowNote(const std::optional<Frame>& frame, std::vector<Event>& events) {
  const double level_db = levels_db_.back();
  if (!attack_s_) note_->peak_db = std::max(note_->peak_db, level_db);
  const double leap = frame ? frame->midi - MedianOfLast(note_->frames, 40, &Frame::midi) : 99;
  if (std::abs(leap) < kSameNoteSemitones) {
    note_->frames.push_back(*frame);
    if (note_->frames.size() > kMaxNoteFrames) note_->frames.pop_front();
    if (hops_ % 5 == 0)
      events.push_back({Event::Type::kReading, frame->time_s, MidiToHz(frame->midi),
                        ScoreToConfidence(frame->score), level_db});
  }
  if (std::abs(leap) < kSameNoteSemitones || IsHarmonicLeap(leap))
    note_->heard_until_s = frame->time_s;
  const bool released = level_db < levels_db_.front() - 15 && level_db < note_->peak_db - 20;
  if (released || level_db < note_->peak_db - 40) {
    EndNote(std::min(note_->heard_until_s, Now() - 0.04), events);
    run_.clear();
  } else if (Now() - note_->heard_until_s > 0.135) {
    EndNote(note_->heard_until_s, events);
    fading_db_ -= kLostPitchAllowanceDb;  // Its pitch was lost, not its sound, which may go on as
                                          // another note.
  }
}

void NoteTracker::Step(std::vector<Event>& events) {
  const AttackDetector::Step step =
      attacks_.Next(std::span(recent_).last(AttackDetector::kFrameLength));
  levels_db_.pop_front();
  levels_db_.push_back(step.level_db);
  loudest_db_ = std::max<double>(step.level_db, loudest_db_ - 3 * kHopS);
  fading_db_ -= 3 * kHopS;
  const bool audible = step.level_db > std::max(kGateDb, loudest_db_ - 45);

  if (step.attack_hops_ago >= 0) {
    const double time_s = Now() - (step.attack_hops_ago + kAttackLagHops) * kHopS;
    if (!note_ || time_s > note_->start_s + kShortestNoteS) attack_s_ = time_s;
  }
  if (attack_s_ && Now() - *attack_s_ > kAttackLifeS + (note_ ? 0 : 0.1)) attack_s_.reset();

  const std::optional<Frame> frame = audible ? HearPitch() : std::nullopt;
  ExtendRun(frame);
  if (RunIsANewNote()) {
    BeginNote(events);
  } else if (note_) {
    FollowNote(frame, events);
  }
}

}  // namespace timbrel
