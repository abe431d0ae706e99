#include "models/transcription/clip_evidence.h"

#include <algorithm>
#include <cmath>

#include "audio/excerpt.h"
#include "audio/resampler.h"
#include "base/status_macros.h"
#include "features/onset/sound_finder.h"
#include "models/answers/answers.h"
#include "models/transcription/chord_finder.h"
#include "models/transcription/melody.h"
#include "models/transcription/transcription.h"

namespace timbrel {
namespace {

// The whole clip at the tracker's rate, or else the middles of 16 equal stretches, 48 s in all.
std::vector<float> ExcerptsOf(const ClipEvidence::Samples& samples, double clip_s) {
  constexpr int kExcerpts = 16;
  constexpr double kExcerptS = 3;
  const int count = clip_s > kExcerpts * kExcerptS ? kExcerpts : 1;
  const double length_s = count == 1 ? clip_s : kExcerptS;
  std::vector<float> joined;
  for (int i = 0; i < count; ++i) {
    const double start_s = (i + 0.5) * clip_s / count - length_s / 2;
    const std::vector<float> excerpt =
        Resample(SamplesBetween(samples.clip, samples.rate_hz, start_s, start_s + length_s),
                 samples.rate_hz, PitchFrames::kSampleRateHz)
            .value();
    joined.insert(joined.end(), excerpt.begin(), excerpt.end());
  }
  return joined;
}

}  // namespace

double ClipEvidence::LevelDb(ClipFeatures::Stretch part) const {
  const auto [start_s, end_s] = part;
  return 10 *
         std::log10(PeakPower(SamplesBetween(samples_.clip, samples_.rate_hz, start_s, end_s)) +
                    1e-12);
}

const JudgedStretch& ClipEvidence::Stretch() const {
  if (!stretch_) stretch_ = StretchAround(samples_.clip, samples_.rate_hz, sound_.sound.start_s);
  return *stretch_;
}

std::vector<ClipFeatures> ClipEvidence::OtherSounds(const PitchQuery& query) const {
  constexpr size_t kMostOtherSounds = 8;
  constexpr float kLeastShareOfFirst = 0.1F;
  constexpr double kMarginS = 0.08;
  const JudgedStretch& stretch = Stretch();
  const int rate_hz = kSearchLayout.sample_rate_hz;
  const std::vector<FoundSound> all = FindSounds(SearchSpectrogram(stretch.samples), rate_hz).all;
  std::vector<ClipFeatures> others;
  for (const FoundSound& found : all) {
    const double start_s = std::max(0.0, found.first * kSearchLayout.hop_s() - kMarginS);
    const double end_s = found.end * kSearchLayout.hop_s() + kMarginS;
    const double middle_s = stretch.start_s + (start_s + end_s) / 2;
    if (others.size() == kMostOtherSounds ||
        found.prominence < kLeastShareOfFirst * all[0].prominence)
      break;
    if (middle_s > sound_.sound.start_s && middle_s < sound_.sound.end_s) continue;
    ClipFeatures other =
        model_.analyzer().Analyze(SamplesBetween(stretch.samples, rate_hz, start_s, end_s), query);
    if (other.silent()) continue;
    const auto move_into_clip = [by_s = stretch.start_s + start_s](ClipFeatures::Stretch& part) {
      part = {part.start_s + by_s, part.end_s + by_s};
    };
    move_into_clip(other.sound);
    std::ranges::for_each(other.windows, move_into_clip);
    others.push_back(std::move(other));
  }
  return others;
}

std::optional<NamedChord> ClipEvidence::Chord(double a4_hz) const {
  return FindChord(Stretch().samples, sound_.sound.start_s - Stretch().start_s, a4_hz);
}

absl::StatusOr<v1::TranscribeResponse> ClipEvidence::Notes(const ClassifyOptions& options,
                                                           bool polyphonic) const {
  return TranscribeMelody(model_, Stretch().samples, options,
                          {.polyphonic = polyphonic, .find_parts = false}, interrupt_);
}

absl::StatusOr<HeardPlayers> ClipEvidence::Players(const ClassifyOptions& options) const {
  const std::vector<float> excerpts =
      Stretch().is_whole_clip ? Stretch().samples : ExcerptsOf(samples_, seconds());
  TIMBREL_ASSIGN_OR_RETURN(
      std::vector<MelodyNote> notes,
      FindNotes(excerpts, {.texture = Texture::kPolyphonic, .interrupt = interrupt_}));
  TIMBREL_ASSIGN_OR_RETURN(HeardPlayers heard,
                           HearPlayers(model_, excerpts, std::move(notes), options, interrupt_));
  const double scale =
      seconds() * PitchFrames::kSampleRateHz / static_cast<double>(excerpts.size());
  for (v1::Part& part : heard.parts) {
    for (v1::Sound& stretch : *part.mutable_stretches()) {
      stretch.set_start_s(Rounded(scale * stretch.start_s(), 3));
      stretch.set_end_s(Rounded(scale * stretch.end_s(), 3));
    }
  }
  return heard;
}

}  // namespace timbrel
