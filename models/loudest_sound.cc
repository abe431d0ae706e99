#include <algorithm>

#include "features/pitch/clip_survey.h"
#include "models/analyzer.h"
#include "models/front_end.h"

namespace timbrel {
namespace {

bool HoldsOtherNotes(const PitchHead& head, std::span<const float> clip, const Excerpt& excerpt,
                     double f0_hz) {
  const ClipSurvey survey = SurveyClip(clip, excerpt.onset, excerpt.samples.size());
  return survey.num_attacks > 1 ||
         std::ranges::any_of(survey.other_frames, [&](const std::vector<float>& frame) {
           const std::optional<PitchHead::Choice> choice = head.Choose(ProposePitches(frame));
           return choice && IsAnotherNote(*choice, f0_hz);
         });
}

}  // namespace

std::optional<HeardSound> HearLoudestSound(const Hearing& hearing) {
  const auto& [clip, head, query, window_ends_s] = hearing;
  std::optional<Excerpt> found = FindExcerpt(clip, kMaxNoteSamples);
  if (!found) return std::nullopt;
  HeardSound heard{.excerpt = *std::move(found)};
  auto& [excerpt, pitch, sound] = heard;
  const std::vector<PitchCandidates> frames = ProposeNotePitches(excerpt.samples);
  pitch = head.Estimate(frames, {.vote = query.vote});
  sound =
      AnalyseNote(excerpt.samples, pitch.frequency_hz > 0 ? pitch.frequency_hz : kFallbackPitchHz,
                  window_ends_s);
  pitch.frequency_hz = sound.f0_hz;
  if (pitch.pitched && (sound.f0_hz < query.min_hz || sound.f0_hz >= query.max_hz)) {
    const PitchEstimate narrowed = head.Estimate(frames, query);
    pitch.confidence = narrowed.confidence;
    if (narrowed.frequency_hz > 0)
      pitch.frequency_hz = AnalyseNote(excerpt.samples, narrowed.frequency_hz, {}).f0_hz;
  }
  pitch.several_notes =
      pitch.pitched && (pitch.several_notes || HoldsOtherNotes(head, clip, excerpt, sound.f0_hz));
  return heard;
}

}  // namespace timbrel
