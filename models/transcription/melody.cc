#include "models/transcription/melody.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/transcription/fragments.h"
#include "models/transcription/note_course.h"
#include "models/transcription/stray_notes.h"
#include "models/transcription/tracker_models.h"

namespace timbrel {
namespace {

// Reads the SVM's margins, which are for new against same, new against none, and same against none.
FragmentRole RoleOf(std::span<const float> margins) {
  if (margins[1] < 0 && margins[2] < 0) return FragmentRole::kNoNote;
  return margins[0] > 0 ? FragmentRole::kNewNote : FragmentRole::kSameNote;
}

// Joins the parts of a note into one fragment. It has the pitch that fits them best, and leaves out
// parts at other pitches that only led up to the note or rang on after it.
Fragment Joined(const DecodedClip& clip, std::span<const Fragment> parts) {
  constexpr int kWidestScoopBins = 3 * kBinsPerSemitone;
  constexpr size_t kMostJudgedParts = 8;
  const auto judged = parts.first(std::min(parts.size(), kMostJudgedParts));
  const auto fit = [&](const Fragment& candidate) {
    float sum = 0;
    for (const Fragment& part : judged)
      sum += MeanSounding(clip, part, candidate.bin) * static_cast<float>(part.frames());
    return sum;
  };
  const Fragment main = std::ranges::max(judged, {}, fit);
  // A part belongs to the note if it is within a scoop of its pitch, or within a bin of one of its
  // octaves.
  const auto belongs = [&](const Fragment& part) {
    const int apart = std::abs(part.bin - main.bin);
    return apart <= kWidestScoopBins || (apart + 1) % (12 * kBinsPerSemitone) <= 2;
  };
  const Fragment& first = *std::ranges::find_if(
      parts, [&](const Fragment& part) { return belongs(part) || part.onset > main.onset; });
  return {main.bin, first.first_frame,
          std::find_if(parts.rbegin(), parts.rend(), belongs)->end_frame, first.onset};
}

// Whether the pitch glides from one that the note has held to another that `next` holds, as in a
// slow bend. A scoop or a vibrato does not stay so long.
bool BendsTo(const DecodedClip& clip, std::span<const Fragment> parts, const Fragment& next) {
  constexpr int kHeldFrames = 20;
  constexpr float kWidestJumpSemitones = 0.8F;
  const Fragment& held = *std::ranges::max_element(parts, {}, &Fragment::frames);
  if (std::min(held.frames(), next.frames()) < kHeldFrames ||
      std::abs(next.bin - held.bin) < kBinsPerSemitone)
    return false;
  const PitchEvidence* from =
      EvidenceFor(clip.frames[parts.back().end_frame - 1].evidence, parts.back().bin);
  const PitchEvidence* to = EvidenceFor(clip.frames[next.first_frame].evidence, next.bin);
  return from != nullptr && to != nullptr && std::abs(to->midi - from->midi) < kWidestJumpSemitones;
}

// Whether `fragment` is only one of the latest `notes` that rings on, and comes out as a later one
// fades.
bool RingsOn(std::span<const std::vector<Fragment>> notes, const Fragment& fragment) {
  constexpr size_t kMostRingingNotes = 6;
  constexpr int kLongestRingFrames = 400;
  return fragment.onset < 0 &&
         std::ranges::any_of(notes.last(std::min(notes.size(), kMostRingingNotes)),
                             [&](const std::vector<Fragment>& parts) {
                               return std::abs(parts[0].bin - fragment.bin) <= 1 &&
                                      fragment.first_frame - parts[0].first_frame <
                                          kLongestRingFrames;
                             });
}

std::vector<Fragment> JoinFragments(const DecodedClip& clip) {
  constexpr int kLongestLapseFrames = 50;
  constexpr float kClearlySounding = 1.5F;
  constexpr int kLeastUnheraldedFrames = 25;
  if (clip.fragments.empty()) return {};
  const Matrix margins = FragmentHead().Decide(DescribeFragments(clip)).values;
  std::vector<std::vector<Fragment>> notes;
  for (int i = 0; i < margins.rows(); ++i) {
    const FragmentRole role = RoleOf(margins.row(i));
    const Fragment& fragment = clip.fragments[i];
    const bool follows = !notes.empty() && fragment.first_frame - notes.back().back().end_frame <=
                                               kLongestLapseFrames;
    // Far from any note, a fragment is a note if it is unmistakable, or long and clear however
    // faintly it begins.
    const bool unheralded =
        !follows && (IsUnmistakable(clip, fragment) ||
                     (MeanSounding(clip, fragment, fragment.bin) > kClearlySounding &&
                      fragment.frames() >= kLeastUnheraldedFrames));
    const bool goes_on = role == FragmentRole::kSameNote && follows;
    const bool bent = goes_on && BendsTo(clip, notes.back(), fragment);
    const bool stays = goes_on && std::abs(fragment.bin - notes.back()[0].bin) < kBinsPerSemitone;
    if (role != FragmentRole::kNewNote && !bent && !stays && RingsOn(notes, fragment)) continue;
    if (role == FragmentRole::kNewNote || unheralded || bent) {
      notes.push_back({fragment});
    } else if (goes_on) {
      notes.back().push_back(fragment);
    }
  }
  std::vector<Fragment> joined;
  for (const std::vector<Fragment>& parts : notes) joined.push_back(Joined(clip, parts));
  return joined;
}

// A single frame that leaps away from both of its neighbours was measured wrongly.
void RemoveSpikes(std::vector<float>& pitches) {
  constexpr float kLeastSpikeSemitones = 0.25F;
  for (size_t i = 1; i + 1 < pitches.size(); ++i) {
    const auto [low, high] = std::minmax(pitches[i - 1], pitches[i + 1]);
    if (pitches[i] < low - kLeastSpikeSemitones || pitches[i] > high + kLeastSpikeSemitones)
      pitches[i] = (low + high) / 2;
  }
}

MelodyNote NoteOf(const Fragment& fragment, std::span<const WeighedFrame> frames, double clip_s) {
  // Each frame's pitch is measured a moment after the frame, so a note's last frames already hear
  // the next note.
  constexpr int kFramesOfNextNote = 3;
  const auto time_of = [&](int frame) {
    return std::clamp(PitchFrames::TimeOf(frame), 0.0, clip_s);
  };
  MelodyNote note{time_of(fragment.first_frame), time_of(fragment.end_frame)};
  NoteCourse course(fragment.bin);
  for (const WeighedFrame& frame :
       frames.subspan(fragment.first_frame, fragment.frames() - kFramesOfNextNote)) {
    const PitchEvidence* pitch = course.Add(frame.evidence, frame.level_db);
    note.pitches.push_back(pitch != nullptr       ? pitch->midi
                           : note.pitches.empty() ? static_cast<float>(course.Midi())
                                                  : note.pitches.back());
  }
  RemoveSpikes(note.pitches);
  const float first_pitch = note.pitches.front();
  // The first pitch is repeated to compensate for that lag, but not for frames that are centred
  // before the clip starts.
  const int64_t early =
      std::lround((note.start_s - PitchFrames::TimeOf(fragment.first_frame)) / PitchFrames::kHopS);
  note.pitches.insert(note.pitches.begin(), std::max<int64_t>(0, kFramesOfNextNote - early),
                      first_pitch);
  note.midi = course.Midi();
  note.confidence = course.Confidence();
  note.level_db = course.peak_db();
  return note;
}

// A clip that hums from its first sample gives the network no silence to tell the hum from a note
// by.
bool IsMainsHum(const MelodyNote& note) {
  constexpr double kLoudestHumDb = -42;
  constexpr double kMainsToleranceHz = 0.3;
  const double hz = MidiToHz(note.midi);
  return note.level_db < kLoudestHumDb &&
         std::min(std::abs(hz - 50), std::abs(hz - 60)) < kMainsToleranceHz;
}

}  // namespace

absl::StatusOr<std::vector<MelodyNote>> FindMelody(std::span<const float> clip,
                                                   const TrackingOptions& options,
                                                   const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const DecodedClip decoded,
                           DecodeFragments(WholeBoundaryModel(), clip, options, interrupt));
  std::vector<Fragment> joined = JoinFragments(decoded);
  DropEchoes(decoded, joined);
  DropIntruders(decoded, joined);
  std::vector<MelodyNote> notes;
  for (const Fragment& fragment : joined) {
    notes.push_back(NoteOf(fragment, decoded.frames,
                           static_cast<double>(clip.size()) / PitchFrames::kSampleRateHz));
  }
  DropFaintNotes(notes);
  return notes;
}

void DropFaintNotes(std::vector<MelodyNote>& notes) {
  constexpr double kLevelRangeDb = 40;
  double loudest_db = PitchFrame::kFloorDb;
  for (const MelodyNote& note : notes) loudest_db = std::max(loudest_db, note.level_db);
  std::erase_if(notes, [&](const MelodyNote& note) {
    return note.level_db < loudest_db - kLevelRangeDb || note.seconds() <= PitchFrames::kHopS ||
           IsMainsHum(note);
  });
}

// Takes each note's deviation as an angle on a circle of one semitone, and their mean direction as
// the tuning.
std::optional<double> TuningCents(std::span<const MelodyNote> notes, double a4_hz) {
  constexpr double kLeastAgreement = 0.3;
  std::complex<double> sum;
  double total = 0;
  for (const MelodyNote& note : notes) {
    const double weight = std::min(note.seconds(), 1.0);
    sum += std::polar(weight, 2 * std::numbers::pi * HzToMidi(MidiToHz(note.midi), a4_hz));
    total += weight;
  }
  if (std::abs(sum) <= kLeastAgreement * total) return std::nullopt;
  return 100 * std::arg(sum) / (2 * std::numbers::pi);
}

}  // namespace timbrel
