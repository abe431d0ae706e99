#include "models/transcription/fragments.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/status_macros.h"

namespace timbrel {
namespace {

constexpr float kScoreLimit = 6;  // Log odds are clamped to this.
constexpr int kFarFrames = 60;    // Any longer gap between fragments counts as this long.

// Follows the best sequence back from its end. `finishers` has the decoder's finisher for each
// frame.
std::vector<Fragment> TraceBack(std::span<const NoteDecoder::Stretch> finishers) {
  std::vector<Fragment> fragments;
  for (int end = static_cast<int>(finishers.size()); end > 0;) {
    const NoteDecoder::Stretch& stretch = finishers[end - 1];
    const int first = static_cast<int>(stretch.first_frame);
    if (stretch.bin != NoteDecoder::kRest)
      fragments.push_back({stretch.bin, first, end, stretch.onset});
    end = first;
  }
  std::ranges::reverse(fragments);
  return fragments;
}

// The measures of one fragment, from which its own description and its neighbours' are made. The
// defaults stand for a neighbour that is missing.
struct Profile {
  Fragment fragment{};
  float log_gap = std::log(kFarFrames + 2.0F);  // Of the frames since the fragment before.
  float log_frames = 0;
  float onset = -kScoreLimit;
  float sounding = -kScoreLimit;
  float peak_db = PitchFrame::kFloorDb;
  float midi = 0;
  float first_midi = 0;
  float last_midi = 0;
  float spread = 0;
};

float MeanOf(std::span<const float> values) {
  return std::reduce(values.begin(), values.end()) / static_cast<float>(values.size());
}

Profile ProfileOf(const DecodedClip& clip, const Fragment& fragment, int end_before) {
  Profile profile{
      fragment,
      std::log(static_cast<float>(std::min(fragment.first_frame - end_before, kFarFrames) + 2)),
      std::log(static_cast<float>(std::min(fragment.frames(), 3 * kFarFrames))),
      std::clamp(fragment.onset, -kScoreLimit, kScoreLimit),
      MeanSounding(clip, fragment, fragment.bin)};
  std::vector<float> pitches;
  for (const WeighedFrame& frame :
       std::span(clip.frames).subspan(fragment.first_frame, fragment.frames() - 2)) {
    profile.peak_db = std::max(profile.peak_db, frame.level_db);
    if (const PitchEvidence* pitch = EvidenceFor(frame.evidence, fragment.bin))
      pitches.push_back(pitch->midi);
  }
  if (pitches.empty()) pitches = {static_cast<float>(MidiOfPitchBin(fragment.bin))};
  const size_t edge = std::clamp<size_t>(pitches.size() / 3, 1, 4);
  profile.midi = MeanOf(pitches);
  profile.first_midi = MeanOf(std::span(pitches).first(edge));
  profile.last_midi = MeanOf(std::span(pitches).last(edge));
  for (float& pitch : pitches) pitch = std::abs(pitch - profile.midi);
  profile.spread = std::sqrt(MeanOf(pitches));
  return profile;
}

// An interval's size, up to that beyond which it can be no scoop or vibrato.
float Nearness(float semitones) {
  constexpr float kWidestScoopSemitones = 2.5F;
  return std::min(std::abs(semitones), kWidestScoopSemitones);
}

// How far an interval is from those between a note and its harmonics.
float FromHarmonic(float semitones) {
  float least = 1;
  for (const float leap : {12.0F, 19.0F, 24.0F})
    least = std::min(least, std::abs(std::abs(semitones) - leap));
  return least;
}

// Leaves a small difference about as it is, and compresses a large one.
float Limited(float difference_db) {
  constexpr float kKneeDb = 4;
  return difference_db / std::sqrt(kKneeDb + std::abs(difference_db));
}

// Describes the fragments within a second and a half of the one at `own`: how many begin clearly,
// their mean onset score, and how far that one is under the loudest.
std::array<float, 3> Neighbourhood(std::span<const Profile> profiles, size_t own) {
  constexpr int kReachFrames = 150;
  constexpr size_t kMostNeighbours = 30;
  constexpr float kClearOnset = 2;
  float clear = 0;
  std::vector<float> onsets;
  float loudest_db = profiles[own].peak_db;
  const size_t first = own - std::min(own, kMostNeighbours);
  for (const Profile& other :
       profiles.subspan(first, std::min(profiles.size(), own + kMostNeighbours) - first)) {
    if (other.fragment.frames() == 0 ||
        other.fragment.end_frame + kReachFrames < profiles[own].fragment.first_frame ||
        other.fragment.first_frame > profiles[own].fragment.first_frame + kReachFrames)
      continue;
    clear += other.onset > kClearOnset ? 1 : 0;
    onsets.push_back(other.onset);
    loudest_db = std::max(loudest_db, other.peak_db);
  }
  return {std::log(1 + clear), MeanOf(onsets), Limited(profiles[own].peak_db - loudest_db)};
}

}  // namespace

absl::StatusOr<DecodedClip> DecodeFragments(const BoundaryModel& model, std::span<const float> clip,
                                            const TrackingOptions& options,
                                            const Interrupt& interrupt) {
  NoteDecoder decoder(Lookahead::kWhole);
  DecodedClip decoded;
  std::vector<NoteDecoder::Stretch> finishers;
  TIMBREL_RETURN_IF_ERROR(
      ForEachFrame(clip, interrupt, [&](const PitchFrames& frames, int64_t frame) {
        // Only every second frame is weighed in full.
        std::vector<PitchEvidence> before;
        if (frame % 2 == 1) before = decoded.frames.back().evidence;
        decoded.frames.push_back({WeighFrame(model, frames, frame, options, std::move(before)),
                                  frames.at(frame).level_db});
        decoder.Step(decoded.frames.back().evidence);
        finishers.push_back(decoder.finisher());
      }));
  decoded.fragments = TraceBack(finishers);
  return decoded;
}

float MeanSounding(const DecodedClip& clip, const Fragment& fragment, int bin) {
  float sum = 0;
  for (const WeighedFrame& frame :
       std::span(clip.frames).subspan(fragment.first_frame, fragment.frames())) {
    const PitchEvidence* pitch = EvidenceFor(frame.evidence, bin);
    sum += pitch == nullptr ? -kScoreLimit : std::clamp(pitch->sounding, -kScoreLimit, kScoreLimit);
  }
  return fragment.frames() == 0 ? -kScoreLimit : sum / static_cast<float>(fragment.frames());
}

bool IsUnmistakable(const DecodedClip& clip, const Fragment& fragment) {
  constexpr float kLeastLogOdds = 6.5F;
  return fragment.onset + MeanSounding(clip, fragment, fragment.bin) > kLeastLogOdds;
}

Matrix DescribeFragments(const DecodedClip& clip) {
  constexpr float kWidestLeapSemitones = 16;
  // Two missing neighbours stand before the first fragment, and one after the last.
  std::vector<Profile> profiles(2);
  int end_before = -kFarFrames;
  for (const Fragment& fragment : clip.fragments)
    profiles.push_back(ProfileOf(clip, fragment, std::exchange(end_before, fragment.end_frame)));
  profiles.emplace_back();
  Matrix rows;
  for (size_t i = 2; i + 1 < profiles.size(); ++i) {
    const Profile& last = profiles[i - 1];
    const Profile& own = profiles[i];
    const Profile& next = profiles[i + 1];
    const auto level_db = [&](int offset) {
      return clip
          .frames[std::clamp<int64_t>(own.fragment.first_frame + offset, 0,
                                      std::ssize(clip.frames) - 1)]
          .level_db;
    };
    const float dip_db =
        std::min({level_db(-3), level_db(-2), level_db(-1), level_db(0), level_db(1)});
    const auto [clear_onsets, usual_onset, under_loudest] = Neighbourhood(profiles, i);
    // The built-in SVM was trained on exactly these values. The onset's score and the interval
    // decide most, so each stands twice, in two forms.
    const std::array<float, kFragmentDescriptionSize> row = {
        own.onset,
        std::tanh(own.onset / 2),
        own.log_gap,
        own.log_frames,
        own.sounding,
        own.midi,
        own.spread,
        Nearness(own.last_midi - own.first_midi),
        Limited(level_db(4) - dip_db),
        Limited(level_db(-7) - dip_db),
        last.onset,
        last.log_gap,
        last.log_frames,
        last.sounding,
        last.spread,
        Nearness(last.last_midi - last.first_midi),
        Limited(own.peak_db - last.peak_db),
        Nearness(own.midi - last.midi),
        std::min(1.0F, Nearness(own.midi - last.midi)),
        Nearness(own.first_midi - last.last_midi),
        FromHarmonic(own.midi - last.midi),
        std::min(std::abs(own.midi - last.midi), kWidestLeapSemitones),
        Nearness(own.midi - profiles[i - 2].midi),
        MeanSounding(clip, own.fragment, last.fragment.bin),
        MeanSounding(clip, last.fragment, own.fragment.bin),
        next.onset,
        next.log_gap,
        next.log_frames,
        Nearness(own.midi - next.midi),
        Nearness(last.midi - next.midi),
        Limited(own.peak_db - next.peak_db),
        clear_onsets,
        usual_onset,
        own.onset - usual_onset,
        under_loudest};
    rows.AppendRow(row);
  }
  return rows;
}

}  // namespace timbrel
