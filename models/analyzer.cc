#include "models/analyzer.h"

#include <algorithm>

#include "audio/excerpt.h"
#include "base/status_macros.h"
#include "features/pitch/clip_survey.h"
#include "features/timbre/feature_sets.h"
#include "features/timbre/note_sound.h"
#include "models/recipe.h"

namespace timbrel {
namespace {

// For the features of a sound without any spectral peak.
constexpr double kFallbackPitchHz = 220;

absl::StatusOr<BarkRegression> MakeBarkRegression(const v1::BarkParameters& parameters) {
  return BarkRegression::Create({parameters.frequency_resolution_hz(),
                                 parameters.time_resolution_s(), parameters.time_slots()});
}

std::span<const double> WindowEnds(const v1::Recipe& recipe) {
  return {recipe.window_ends_s().data(), static_cast<size_t>(recipe.window_ends_s_size())};
}

Matrix DescribeByRecipe(const NoteSound& sound, const v1::Recipe& recipe) {
  std::vector<std::vector<float>> rows(sound.windows.size());
  for (const std::string& name : recipe.features()) {
    const Matrix part = FindFeatureSet(name)->describe(sound);
    for (int w = 0; w < part.rows(); ++w)
      rows[w].insert(rows[w].end(), part.row(w).begin(), part.row(w).end());
  }
  Matrix vectors;
  for (const std::vector<float>& row : rows) vectors.AppendRow(row);
  return vectors;
}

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

absl::StatusOr<Analyzer> Analyzer::Create(const v1::Recipe& recipe, const v1::PitchModel& pitch) {
  TIMBREL_RETURN_IF_ERROR(CheckRecipe(recipe));
  TIMBREL_ASSIGN_OR_RETURN(PitchHead pitch_head, PitchHead::Create(pitch));
  Analyzer analyzer(recipe, std::move(pitch_head));
  if (recipe.has_bark_note()) {
    TIMBREL_ASSIGN_OR_RETURN(analyzer.bark_note_, MakeBarkRegression(recipe.bark_note()));
  }
  if (recipe.has_bark_family()) {
    TIMBREL_ASSIGN_OR_RETURN(analyzer.bark_family_, MakeBarkRegression(recipe.bark_family()));
    analyzer.num_features_ = BarkRegression::kNumFeatures;
  } else {
    // Describing a click gives the width, and makes every plan and filter bank before the first
    // clip.
    const std::vector<float> click = {1};
    analyzer.num_features_ =
        DescribeByRecipe(AnalyseNote(click, kFallbackPitchHz, WindowEnds(recipe)), recipe).cols();
  }
  return analyzer;
}

ClipFeatures Analyzer::Analyze(std::span<const float> clip, const PitchQuery& query) const {
  const std::optional<Excerpt> excerpt = FindExcerpt(clip, kMaxNoteSamples);
  if (!excerpt) return {};
  const std::vector<PitchCandidates> frames = ProposeNotePitches(excerpt->samples);
  ClipFeatures features{.pitch = pitch_head_.Estimate(frames, {.vote = query.vote})};
  const double heard_hz = features.pitch.frequency_hz;
  const NoteSound sound = AnalyseNote(excerpt->samples, heard_hz > 0 ? heard_hz : kFallbackPitchHz,
                                      WindowEnds(recipe_));
  features.pitch.frequency_hz = sound.f0_hz;
  if (features.pitch.pitched && (sound.f0_hz < query.min_hz || sound.f0_hz >= query.max_hz)) {
    const PitchEstimate narrowed = pitch_head_.Estimate(frames, query);
    features.pitch.confidence = narrowed.confidence;
    if (narrowed.frequency_hz > 0)
      features.pitch.frequency_hz = AnalyseNote(excerpt->samples, narrowed.frequency_hz, {}).f0_hz;
  }
  features.pitch.several_notes =
      features.pitch.pitched &&
      (features.pitch.several_notes || HoldsOtherNotes(pitch_head_, clip, *excerpt, sound.f0_hz));
  features.family = DescribeByRecipe(sound, recipe_);
  const double onset_s = static_cast<double>(excerpt->onset) / kSampleRateHz;
  for (const NoteSound::Window& window : sound.windows) {
    features.windows.push_back(
        {onset_s, onset_s + static_cast<double>(window.num_samples) / kSampleRateHz});
  }
  AddBarkFeatures(clip, excerpt->onset, features);
  return features;
}

void Analyzer::AddBarkFeatures(std::span<const float> clip, size_t onset,
                               ClipFeatures& features) const {
  // Guven's clips last 3 s and have their onset at 0.2 s.
  const size_t start = onset - std::min<size_t>(onset, kSampleRateHz / 5);
  clip = clip.subspan(start, std::min(clip.size() - start, size_t{3} * kSampleRateHz));
  if (bark_note_) features.bark_note = bark_note_->Compute(clip);
  if (!bark_family_) return;
  features.family = bark_family_->Compute(clip);
  features.windows.clear();
  const double start_s = static_cast<double>(start) / kSampleRateHz;
  const double hop_s = bark_family_->layout().hop_s();
  for (int n = 0; n < features.family.rows(); ++n) {
    features.windows.push_back(
        {start_s + hop_s * std::max(0, n + 1 - recipe_.bark_family().time_slots()),
         start_s + hop_s * n});
  }
}

}  // namespace timbrel
