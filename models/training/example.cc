#include "models/training/example.h"

#include <algorithm>

#include "audio/excerpt.h"
#include "base/checksum.h"
#include "base/labels.h"
#include "base/status_macros.h"
#include "models/training/augment/augment.h"

namespace timbrel {
namespace {

constexpr double kFamilyMinSnrDb = 12;
constexpr double kLeadS = 0.05;
constexpr double kSourceS = 2.5;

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
                                    const Surroundings& surroundings) {
  Example example{.features = analyzer.Analyze(clip), .fingerprint = Fingerprint(clip)};
  Random random(seed, example.fingerprint);
  // A louder sound before the note must not be taken for it.
  const int rate_hz = analyzer.sample_rate_hz();
  clip = clip.subspan(
      static_cast<size_t>(std::max(0.0, example.features.sound.start_s - kLeadS) * rate_hz));
  clip = SamplesBetween(clip, rate_hz, 0, kSourceS);
  for (int i = 0; i < num_variants && !example.features.silent(); ++i) {
    TIMBREL_ASSIGN_OR_RETURN(
        const Variant variant,
        MakeVariant(clip, kFamilyMinSnrDb, random, i % 3 == 1 ? Setting::kStudio : Setting::kRoom,
                    surroundings));
    example.variants.push_back(analyzer.Analyze(variant.samples).family);
  }
  return example;
}

std::vector<const Example*> PointersTo(std::span<const Example> examples) {
  std::vector<const Example*> pointers;
  for (const Example& example : examples) pointers.push_back(&example);
  return pointers;
}

}  // namespace timbrel
