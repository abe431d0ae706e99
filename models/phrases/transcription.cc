#include "models/phrases/transcription.h"

#include <algorithm>
#include <cmath>

#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/answers.h"
#include "models/phrases/note_tracker.h"
#include "models/pool.h"

namespace timbrel {
namespace {

constexpr double kLevelRangeDb = 40;  // Anything further under the loudest note is the room.
constexpr double kLongestJoinedGapS = 0.05;
constexpr double kOctaveSlipS = 0.19;
constexpr double kScoopS = 0.085;
constexpr double kShortestWrittenS = 0.05;
constexpr double kSureOfOctave = 0.8;

struct Segment {
  NoteTracker::Event on;
  NoteTracker::Event off;

  double seconds() const { return off.time_s - on.time_s; }
};

absl::StatusOr<std::vector<Segment>> TrackSegments(const PitchHead& head,
                                                   std::span<const float> clip,
                                                   const Interrupt& interrupt) {
  NoteTracker tracker(head);
  std::vector<NoteTracker::Event> events;
  constexpr size_t kBlock = kSampleRateHz / 2;
  for (size_t start = 0; start < clip.size(); start += kBlock) {
    if (interrupt) TIMBREL_RETURN_IF_ERROR(interrupt());
    tracker.Push(clip.subspan(start, std::min(kBlock, clip.size() - start)), events);
  }
  tracker.Finish(events);
  std::erase_if(events, [](const NoteTracker::Event& event) {
    return event.type() == NoteTracker::Event::Type::kReading;
  });
  std::vector<Segment> segments;
  for (size_t i = 0; i + 1 < events.size(); i += 2) segments.push_back({events[i], events[i + 1]});
  return segments;
}

double SemitonesApart(double a_hz, double b_hz) {
  return std::abs(HzToMidi(a_hz) - HzToMidi(b_hz));
}

// With hindsight, what the tracker took for a change of note without an attack is often none: the
// same note again, a scoop into the next, or a harmonic that stood out for a moment.
std::vector<Segment> JoinFragments(const std::vector<Segment>& segments) {
  std::vector<Segment> joined;
  for (const Segment& next : segments) {
    if (joined.empty() || next.on.time_s - joined.back().off.time_s > kLongestJoinedGapS) {
      joined.push_back(next);
      continue;
    }
    Segment& last = joined.back();
    const double apart = SemitonesApart(last.off.frequency_hz, next.off.frequency_hz);
    const bool octaves = std::abs(std::remainder(apart, 12)) < 0.5;
    const bool same =
        apart < 0.5 || (octaves && std::min(last.seconds(), next.seconds()) < kOctaveSlipS);
    if (next.on.attacked || !(same || last.seconds() < kScoopS)) {
      joined.push_back(next);
      continue;
    }
    NoteTracker::Event off = last.seconds() > next.seconds() ? last.off : next.off;
    off.time_s = next.off.time_s;
    off.level_db = std::max(last.off.level_db, next.off.level_db);
    last.off = off;
  }
  double loudest_db = -1e9;
  for (const Segment& segment : joined) loudest_db = std::max(loudest_db, segment.off.level_db);
  std::erase_if(joined, [&](const Segment& segment) {
    return segment.off.level_db < loudest_db - kLevelRangeDb ||
           segment.seconds() < kShortestWrittenS;
  });
  return joined;
}

}  // namespace

absl::StatusOr<v1::TranscribeResponse> TranscribeClip(const Model& model,
                                                      std::span<const float> clip,
                                                      const Question& question,
                                                      const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<Segment> segments,
                           TrackSegments(model.analyzer().pitch_head(), clip, interrupt));
  v1::TranscribeResponse response;
  Pool pool(model.family_head());
  for (const Segment& segment : JoinFragments(segments)) {
    if (interrupt) TIMBREL_RETURN_IF_ERROR(interrupt());
    const auto sample_at = [&](double time_s) {
      return std::min(clip.size(), static_cast<size_t>(time_s * kSampleRateHz));
    };
    const size_t first = sample_at(segment.on.time_s);
    const ClipFeatures features = model.analyzer().Analyze(
        clip.subspan(first, sample_at(segment.off.time_s) - first), {.vote = question.vote});
    if (features.silent() || (!features.pitch.pitched && segment.off.confidence < 0.9)) continue;
    v1::TranscribedNote& note = *response.add_notes();
    note.set_start_s(Rounded(segment.on.time_s, 3));
    note.set_end_s(Rounded(segment.off.time_s, 3));
    note.set_level_db(Rounded(segment.off.level_db, 1));
    // The head's long frames judge the octave better; the tracker's short ones, a pitch that
    // glides.
    const double octaves = std::log2(features.pitch.frequency_hz / segment.off.frequency_hz);
    const bool agree =
        std::abs(octaves - std::round(octaves)) < 0.06 && features.pitch.confidence > kSureOfOctave;
    const double tracked_hz =
        segment.off.frequency_hz * (agree ? std::exp2(std::round(octaves)) : 1);
    const bool steady = SemitonesApart(features.pitch.frequency_hz, tracked_hz) < 0.25;
    *note.mutable_note() =
        DescribeNote(steady ? features.pitch.frequency_hz : tracked_hz,
                     agree ? features.pitch.confidence : segment.off.confidence, question.a4_hz);
    v1::ClassifyResponse answer = model.Answer(features, question);
    pool.Add(answer, segment.seconds());
    answer.mutable_family()->clear_ranking();
    *note.mutable_family() = answer.family();
    if (!answer.has_instrument()) continue;
    answer.mutable_instrument()->clear_ranking();
    *note.mutable_instrument() = answer.instrument();
  }
  if (response.notes().empty()) return response;
  pool.Describe(response);
  if (pool.mixed())
    response.add_warnings(
        "much of this sounds like chords, several instruments or speech; only one note at a time "
        "can be followed");
  return response;
}

}  // namespace timbrel
