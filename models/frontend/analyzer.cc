#include "models/frontend/analyzer.h"

#include <algorithm>
#include <bit>

#include "absl/strings/str_cat.h"
#include "audio/excerpt.h"
#include "audio/resampler.h"
#include "base/status_macros.h"
#include "features/onset/sound_finder.h"
#include "features/pitch/out_of_range.h"
#include "features/pitch/peak_spectrum.h"
#include "features/timbre/feature_sets.h"
#include "features/timbre/gesture.h"
#include "features/timbre/note_sound.h"
#include "features/timbre/treble.h"
#include "models/frontend/content_cues.h"
#include "models/frontend/feature_versions.h"

namespace timbrel {
namespace {

absl::StatusOr<BarkRegression> MakeBarkRegression(const v1::BarkParameters& parameters,
                                                  int sample_rate_hz) {
  return BarkRegression::Create({parameters.frequency_resolution_hz(),
                                 parameters.time_resolution_s(), parameters.time_slots(),
                                 sample_rate_hz});
}

std::span<const double> WindowEnds(const v1::Recipe& recipe) {
  return {recipe.window_ends_s().data(), static_cast<size_t>(recipe.window_ends_s_size())};
}

// Whether a doubtful note is only a higher harmonic of a tone below A0 than the front end looks
// for. A chord's notes can share so long a period, but it has no power down there.
bool IsOvertoneOfLowTone(std::span<const float> clip, int rate_hz, const ClipFeatures& features) {
  constexpr double kDoubtfulPitch = 0.5;
  constexpr double kDeepHz = 40;
  constexpr float kLeastDeepShare = 0.3F;
  if (!features.pitch.pitched || features.pitch.confidence > kDoubtfulPitch) return false;
  const auto sound = SamplesBetween(clip, rate_hz, features.sound.start_s, features.sound.end_s);
  return IsToneBelowRange(sound, rate_hz) &&
         PeakSpectrum::WithoutAutocorrelation(sound.first(kPitchFrameLength), rate_hz)
                 .ShareBelow(kDeepHz) > kLeastDeepShare;
}

}  // namespace

Matrix ClipFeatures::ContentRow() const {
  if (context.empty()) return {};
  std::vector<float> row = context;
  const std::span<const float> longest =
      family.row(family.rows() - 1).first(family.cols() - num_gesture_features);
  row.insert(row.end(), longest.begin(), longest.end());
  const int width = static_cast<int>(row.size());
  return {width, std::move(row)};
}

Matrix ClipFeatures::ContentRowWithCues() const {
  if (context.empty()) return {};
  const Matrix without = ContentRow();
  std::vector<float> row(without.values().begin(), without.values().end());
  for (const float cue : std::bit_cast<std::array<float, kNumContentCues>>(cues))
    row.push_back(cue);
  return {without.cols() + kNumContentCues, std::move(row)};
}

absl::StatusOr<Analyzer> Analyzer::Create(const v1::Recipe& recipe, const v1::PitchModel& pitch,
                                          int feature_version) {
  TIMBREL_ASSIGN_OR_RETURN(const FeatureVersion* version, FindFeatureVersion(feature_version));
  TIMBREL_RETURN_IF_ERROR(CheckRecipe(recipe, version->sets()));
  TIMBREL_ASSIGN_OR_RETURN(PitchHead pitch_head, PitchHead::Create(pitch));
  Analyzer analyzer(recipe, std::move(pitch_head), version);
  for (const std::string& name : recipe.features())
    analyzer.sets_.push_back(FindFeatureSet(name, version->sets()));
  if (recipe.has_bark_note()) {
    TIMBREL_ASSIGN_OR_RETURN(analyzer.bark_note_,
                             MakeBarkRegression(recipe.bark_note(), version->sample_rate_hz));
  }
  if (recipe.has_bark_family()) {
    TIMBREL_ASSIGN_OR_RETURN(analyzer.bark_family_,
                             MakeBarkRegression(recipe.bark_family(), version->sample_rate_hz));
    analyzer.num_features_ = BarkRegression::kNumFeatures;
  } else {
    // Describing a click gives the width, and makes every plan and filter bank before the first
    // clip.
    const std::vector<float> click = {1};
    analyzer.num_features_ =
        DescribeBySets(AnalyseNote(click, kFallbackPitchHz, WindowEnds(recipe),
                                   EnvelopeSource::kWholeBand, version->sample_rate_hz),
                       analyzer.sets_)
            .cols();
  }
  if (recipe.gesture()) analyzer.num_features_ += static_cast<int>(GestureColumns().size());
  return analyzer;
}

int Analyzer::num_content_features() const {
  if (!version_->describes_content) return 0;
  const HeardSound click{.search_power = SearchSpectrogram(std::array{1.0F})};
  return num_features_ - static_cast<int>(recipe_.gesture() ? GestureColumns().size() : 0) +
         static_cast<int>(ContextOf(click, sample_rate_hz()).size());
}

int Analyzer::feature_version() const { return version_->number; }

int Analyzer::sample_rate_hz() const { return version_->sample_rate_hz; }

std::vector<std::string> Analyzer::ColumnNames() const {
  std::vector<std::string> names;
  for (const FeatureSet* set : sets_) {
    for (const std::string& column : set->columns())
      names.push_back(absl::StrCat(set->name, ".", column));
  }
  for (const std::string& column : recipe_.gesture() ? GestureColumns() : Columns())
    names.push_back("gesture." + column);
  return names;
}

ClipFeatures Analyzer::Analyze(std::span<const float> clip, const PitchQuery& query,
                               const WideBand& source) const {
  std::optional<HeardSound> heard = Hear(clip, query);
  if (!heard) return {};
  ClipFeatures features = Describe(clip, *heard, source);
  if (!version_->describes_content || features.silent()) return features;
  features.context = ContextOf(*heard, sample_rate_hz());
  features.cues = CuesOf(*heard, features.context, clip);
  if (IsOvertoneOfLowTone(clip, sample_rate_hz(), features)) {
    features.pitch = {.out_of_range = true};
    features.conditions.chord = false;
  }
  return features;
}

ClipFeatures Analyzer::AnalyzeNote(std::span<const float> clip, const PitchQuery& query,
                                   const WideBand& source) const {
  std::optional<HeardSound> heard = Hear(clip, query);
  return heard ? Describe(clip, *heard, source) : ClipFeatures();
}

std::optional<HeardSound> Analyzer::Hear(std::span<const float> clip,
                                         const PitchQuery& query) const {
  return version_->hear({clip, sample_rate_hz(), pitch_head_, query, WindowEnds(recipe_)});
}

ClipFeatures Analyzer::Describe(std::span<const float> clip, HeardSound& heard,
                                const WideBand& source) const {
  const double onset_s = static_cast<double>(heard.excerpt.onset) / sample_rate_hz();
  // Few recordings of notes have the band, so a model could only learn their sources from it.
  if (version_->describes_content && !heard.pitch.pitched)
    heard.sound.treble = MeasureTreble(source, onset_s);
  ClipFeatures features{.pitch = heard.pitch, .family = DescribeBySets(heard.sound, sets_)};
  for (const NoteSound::Window& window : heard.sound.windows) {
    features.windows.push_back(
        {onset_s, onset_s + static_cast<double>(window.num_samples) / sample_rate_hz()});
  }
  features.sound = {
      onset_s, features.windows.empty()
                   ? onset_s + static_cast<double>(heard.excerpt.samples.size()) / sample_rate_hz()
                   : features.windows.back().end_s};
  features.conditions = heard.conditions;
  AddBarkFeatures(clip, heard.excerpt.onset, features);
  if (recipe_.gesture()) AddGesture(clip, heard.excerpt.onset, features);
  return features;
}

std::span<const float> Analyzer::SamplesOf(const Audio& audio) const {
  return version_->heeds_source && !audio.looped.empty() ? audio.looped : audio.samples;
}

ClipFeatures Analyzer::AnalyzeAudio(const Audio& audio, const PitchQuery& query) const {
  ClipFeatures features =
      audio.sample_rate_hz == sample_rate_hz()
          ? Analyze(SamplesOf(audio), query, audio.wide_band)
          : Analyze(Resample(SamplesOf(audio), audio.sample_rate_hz, sample_rate_hz()).value(),
                    query, audio.wide_band);
  features.sound.end_s = std::min(features.sound.end_s, audio.duration_s());  // A loop plays on.
  features.sound.start_s = std::min(features.sound.start_s, features.sound.end_s);
  if (version_->heeds_source && audio.above_band) features.pitch = {.out_of_range = true};
  return features;
}

void Analyzer::AddGesture(std::span<const float> clip, size_t onset, ClipFeatures& features) const {
  const std::vector<float> gesture = DescribeGesture(clip, onset, sample_rate_hz());
  const Matrix timbre =
      std::exchange(features.family, Matrix(features.family.rows(), num_features_));
  for (int w = 0; w < timbre.rows(); ++w)
    std::ranges::copy(gesture,
                      std::ranges::copy(timbre.row(w), features.family.row(w).begin()).out);
  features.num_gesture_features = static_cast<int>(gesture.size());
}

void Analyzer::AddBarkFeatures(std::span<const float> clip, size_t onset,
                               ClipFeatures& features) const {
  // Guven's clips last 3 s and have their onset at 0.2 s.
  const size_t start = onset - std::min<size_t>(onset, sample_rate_hz() / 5);
  clip = clip.subspan(start, std::min(clip.size() - start, size_t{3} * sample_rate_hz()));
  if (bark_note_) features.bark_note = bark_note_->Compute(clip);
  if (!bark_family_) return;
  features.family = bark_family_->Compute(clip);
  features.windows.clear();
  const double start_s = static_cast<double>(start) / sample_rate_hz();
  const double hop_s = bark_family_->layout().hop_s();
  for (int n = 0; n < features.family.rows(); ++n) {
    features.windows.push_back(
        {start_s + hop_s * std::max(0, n + 1 - recipe_.bark_family().time_slots()),
         start_s + hop_s * n});
  }
}

}  // namespace timbrel
