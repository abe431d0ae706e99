#include "models/frontend/front_end.h"

namespace timbrel {

std::optional<HeardSound> HearLoudestSound(const FrontEndInput& input) {
  constexpr size_t kLongFrames = 4;
  std::optional<Excerpt> found = FindExcerpt(input.clip, input.max_note_samples());
  if (!found) return std::nullopt;
  HeardSound heard{.excerpt = *std::move(found)};
  const std::vector<PitchCandidates> frames =
      ProposeNotePitches(heard.excerpt.samples, kLongFrames, input.sample_rate_hz);
  PitchEstimate& pitch = heard.pitch = input.head.Estimate(frames, {.vote = input.query.vote});
  MeasureSound(input, frames, EnvelopeSource::kWholeBand, heard);
  pitch.several_notes =
      pitch.pitched &&
      (pitch.several_notes || SurveyForOtherNotes(input, input.clip, heard.excerpt.onset,
                                                  heard.excerpt.samples.size(), heard.sound.f0_hz)
                                  .AreClear());
  return heard;
}

}  // namespace timbrel
