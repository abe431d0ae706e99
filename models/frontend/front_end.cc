#include "models/frontend/front_end.h"

#include <algorithm>

#include "features/onset/clip_survey.h"

namespace timbrel {

void MeasureSound(const FrontEndInput& input, std::span<const PitchCandidates> frames,
                  EnvelopeSource envelope, HeardSound& heard) {
  const PitchQuery& query = input.query;
  PitchEstimate& pitch = heard.pitch;
  const std::span<const float> samples = heard.excerpt.samples;
  heard.sound = AnalyseNote(samples, pitch.frequency_hz > 0 ? pitch.frequency_hz : kFallbackPitchHz,
                            input.window_ends_s, envelope, input.sample_rate_hz);
  pitch.frequency_hz = heard.sound.f0_hz;
  if (pitch.pitched && (pitch.frequency_hz < query.min_hz || pitch.frequency_hz >= query.max_hz)) {
    const PitchEstimate narrowed = input.head.Estimate(frames, query);
    pitch.confidence = narrowed.confidence;
    if (narrowed.frequency_hz > 0)
      pitch.frequency_hz = AnalyseNote(samples, narrowed.frequency_hz, {},
                                       EnvelopeSource::kWholeBand, input.sample_rate_hz)
                               .f0_hz;
  }
}

OtherNotes SurveyForOtherNotes(const FrontEndInput& input, std::span<const float> stretch,
                               size_t onset, size_t length, double f0_hz) {
  const ClipSurvey survey = SurveyClip(stretch, onset, length);
  OtherNotes others{.num_attacks = survey.num_attacks};
  for (const std::vector<float>& frame : survey.other_frames) {
    if (const auto choice = input.head.Choose(ProposePitches(frame, input.sample_rate_hz)))
      others.other_pitch_score =
          std::max(others.other_pitch_score, ScoreOfAnotherNote(*choice, f0_hz));
  }
  return others;
}

}  // namespace timbrel
