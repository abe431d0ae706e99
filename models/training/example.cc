#include "models/training/example.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "audio/excerpt.h"
#include "audio/resampler.h"
#include "base/checksum.h"
#include "base/labels.h"
#include "base/status_macros.h"
#include "models/answers/content.h"
#include "models/training/augment/augment.h"

namespace timbrel {
namespace {

constexpr double kFamilyMinSnrDb = 12;
constexpr double kLeadS = 0.05;
constexpr double kSourceS = 2.5;
constexpr std::array kSettingsInTurn = {Setting::kPhone, Setting::kRoom, Setting::kStudio,
                                        Setting::kPhone, Setting::kStudio};
// Of the copies of a hit that has the wide band, this share keeps it. The others keep a model from
// learning the source from its bandwidth.
constexpr double kWideShare = 0.6;
constexpr int kWideRateHz = 32000;

// `clip` has the rate of the surroundings, which may be above the analyzer's.
absl::StatusOr<ClipFeatures> AnalyzeVariant(const Analyzer& analyzer, std::span<const float> clip,
                                            Setting setting, Length length,
                                            const Surroundings& surroundings, Random& random) {
  TIMBREL_ASSIGN_OR_RETURN(
      Variant variant, MakeVariant(clip, kFamilyMinSnrDb, random, setting, surroundings, length));
  const int rate_hz = surroundings.sample_rate_hz;
  if (rate_hz == analyzer.sample_rate_hz()) return analyzer.Analyze(variant.samples);
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<float> narrow,
                           Resample(variant.samples, rate_hz, analyzer.sample_rate_hz()));
  return analyzer.Analyze(narrow, {}, {std::move(variant.samples), rate_hz});
}

}  // namespace

void UnifyClipLabels(std::span<ClipLabels* const> clips) {
  for (const auto field : {&ClipLabels::label, &ClipLabels::kind, &ClipLabels::group}) {
    std::vector<std::string*> spellings;
    for (ClipLabels* clip : clips) spellings.push_back(&(clip->*field));
    UnifySpellings(spellings);
  }
}

absl::StatusOr<Example> MakeExample(const Analyzer& analyzer, std::span<const float> clip,
                                    int num_variants, uint64_t seed,
                                    const Surroundings& surroundings, const WideBand& source,
                                    absl::string_view content) {
  Example example{.features = analyzer.Analyze(clip, {}, source), .fingerprint = Fingerprint(clip)};
  if (example.features.silent()) return example;
  // A sound among words or other players is altered with them, and from a while before it.
  constexpr float kLeastShareAlone = 0.8F;
  constexpr double kLeadAmongOthersS = 1;
  const bool one_sound = content.empty() || IsOneSound(content);
  const bool alone =
      content.empty() || (one_sound && (content != kContentNote ||
                                        example.features.cues.share_of_clip > kLeastShareAlone));
  const Length length = alone ? Length::kOneSound : Length::kWholeClip;
  // A louder sound before the note must not be taken for it.
  const double start_s =
      one_sound
          ? std::max(0.0, example.features.sound.start_s - (alone ? kLeadS : kLeadAmongOthersS))
          : 0;
  const std::span<const float> narrow =
      SamplesBetween(clip, analyzer.sample_rate_hz(), start_s, start_s + kSourceS);
  const auto add_content = [&](const ClipFeatures& take) {
    if (!content.empty() && !take.context.empty())
      example.content.AppendRow(take.ContentRowWithCues().row(0));
  };
  add_content(example.features);
  // The copies of a slow phrase may end before its second note.
  const bool copies_keep_content = content != kContentPhrase ||
                                   !example.features.pitch.several_notes ||
                                   analyzer.AnalyzeNote(narrow).pitch.several_notes;
  const auto add_variant = [&](const ClipFeatures& take) {
    example.variants.push_back(take.family);
    if (copies_keep_content) add_content(take);
  };
  const std::span<const float> wide =
      SamplesBetween(source.samples, source.sample_rate_hz, start_s, start_s + kSourceS);
  const bool has_treble = !wide.empty() && !example.features.pitch.pitched &&
                          std::ranges::count(analyzer.recipe().features(), "treble") > 0;
  std::vector<float> resampled;
  if (has_treble) {
    TIMBREL_ASSIGN_OR_RETURN(resampled, Resample(wide, source.sample_rate_hz, kWideRateHz));
  }

  Random random(seed, example.fingerprint);
  const Surroundings synthesised{.sample_rate_hz = kWideRateHz};
  for (int i = 0; i < num_variants; ++i) {
    const bool keeps_treble = has_treble && random.Chance(kWideShare);
    TIMBREL_ASSIGN_OR_RETURN(const ClipFeatures take,
                             AnalyzeVariant(analyzer, keeps_treble ? resampled : narrow,
                                            kSettingsInTurn[i % kSettingsInTurn.size()], length,
                                            keeps_treble ? synthesised : surroundings, random));
    add_variant(take);
  }
  if (has_treble) add_variant(analyzer.Analyze(clip));
  // The features were allocated among the analysis's buffers. Kept there, they would fragment the
  // heap and double a large training's memory, so they are copied now that those are free.
  return Example(example);
}

std::vector<const Matrix*> TakesToLearn(const Example& example) {
  constexpr uint64_t kCopiesPerRecordedSynthesizer = 4;
  const bool synthesizer =
      example.features.pitch.pitched && (absl::StartsWith(example.labels.label, "synth_") ||
                                         absl::StartsWith(example.labels.instrument(), "synth_"));
  std::vector<const Matrix*> takes = {&example.features.family};
  for (size_t i = 0; i < example.variants.size(); ++i) {
    if (!synthesizer || kSettingsInTurn[i % kSettingsInTurn.size()] == Setting::kStudio ||
        (example.fingerprint + i) % kCopiesPerRecordedSynthesizer == 0)
      takes.push_back(&example.variants[i]);
  }
  return takes;
}

std::vector<const Example*> PointersTo(std::span<const Example> examples) {
  std::vector<const Example*> pointers;
  for (const Example& example : examples) pointers.push_back(&example);
  return pointers;
}

}  // namespace timbrel
