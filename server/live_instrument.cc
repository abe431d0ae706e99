#include "server/live_instrument.h"

#include <algorithm>

#include "features/pitch/pitch_frames.h"
#include "models/answers/answer_averager.h"

namespace timbrel {
namespace {

constexpr size_t kKeptSamples = size_t{2} * PitchFrames::kSampleRateHz;
constexpr double kEnoughS = 0.7;
constexpr double kLeadS = 0.02;
constexpr size_t kPooledNotes = 5;

}  // namespace

void LiveInstrument::Push(std::span<const float> samples) {
  recent_.insert(recent_.end(), samples.begin(), samples.end());
  for (; recent_.size() > kKeptSamples; ++dropped_) recent_.pop_front();
}

void LiveInstrument::Describe(bool ends, v1::NoteEvent& event) {
  if (!start_s_ || (!ends && event.time_s() - *start_s_ < kEnoughS)) return;
  const auto sample_at = [&](double time_s) {
    return recent_.begin() +
           std::clamp<int64_t>(static_cast<int64_t>(time_s * PitchFrames::kSampleRateHz) - dropped_,
                               0, std::ssize(recent_));
  };
  const std::vector<float> note(sample_at(*start_s_ - kLeadS),
                                sample_at(std::max(*start_s_, event.time_s())));
  start_s_.reset();
  v1::ClassifyResponse answer = model_.Answer(model_.analyzer().AnalyzeNote(note), options_);
  if (!answer.has_family()) return;
  answers_.push_back(std::move(answer));
  if (answers_.size() > kPooledNotes) answers_.pop_front();
  AnswerAverager averager(model_.family_head());
  for (const v1::ClassifyResponse& each : answers_)
    averager.Add(each, each.sound().end_s() - each.sound().start_s() + kLeadS);
  averager.Describe(event);
  event.mutable_family()->clear_ranking();
  if (event.has_instrument()) event.mutable_instrument()->clear_ranking();
}

}  // namespace timbrel
