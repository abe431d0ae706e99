#include "models/frontend/front_end.h"

namespace timbrel {

std::optional<HeardSound> HearLoudestSound(const FrontEndInput& input) {
  std::optional<Excerpt> found = FindExcerpt(input.clip, kMaxNoteSamples);
  if (!found) return std::nullopt;
  HeardSound heard{.excerpt = *std::move(found)};
  const std::vector<PitchCandidates> frames = ProposeNotePitches(heard.excerpt.samples);
  PitchEstimate& pitch = heard.pitch = input.head.Estimate(frames, {.vote = input.query.vote});
  MeasureSound(input, frames, EnvelopeSource::kWholeBand, heard);
  pitch.several_notes =
      pitch.pitched &&
      (pitch.several_notes || HoldsOtherNotes(input.head, input.clip, heard.excerpt.onset,
                                              heard.excerpt.samples.size(), heard.sound.f0_hz));
  return heard;
}

}  // namespace timbrel
