#include "models/front_end.h"

namespace timbrel {

std::optional<HeardSound> HearLoudestSound(const Hearing& hearing) {
  std::optional<Excerpt> found = FindExcerpt(hearing.clip, kMaxNoteSamples);
  if (!found) return std::nullopt;
  HeardSound heard{.excerpt = *std::move(found)};
  const std::vector<PitchCandidates> frames = ProposeNotePitches(heard.excerpt.samples);
  PitchEstimate& pitch = heard.pitch = hearing.head.Estimate(frames, {.vote = hearing.query.vote});
  MeasureSound(hearing, frames, EnvelopeSource::kWholeBand, heard);
  pitch.several_notes =
      pitch.pitched &&
      (pitch.several_notes || HoldsOtherNotes(hearing.head, hearing.clip, heard.excerpt.onset,
                                              heard.excerpt.samples.size(), heard.sound.f0_hz));
  return heard;
}

}  // namespace timbrel
