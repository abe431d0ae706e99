#include "models/embedding/taught_classes.h"

#include <algorithm>
#include <cmath>

#include "base/status_macros.h"
#include "features/math/vector_math.h"
#include "models/heads/head_file.h"

namespace timbrel {
namespace {

// Each step of this size over a class's threshold of likeness multiplies the odds for it by e.
constexpr double kLikenessPerOdds = 0.05;

}  // namespace

absl::StatusOr<TaughtClasses> TaughtClasses::Create(const v1::ModelFile& stored, int dimensions) {
  TaughtClasses classes;
  for (const v1::ClipSet& set : stored.lessons()) {
    TIMBREL_RETURN_IF_ERROR(RequireSound(!set.label().empty(), "lesson"));
    TIMBREL_ASSIGN_OR_RETURN(classes.sets_.emplace_back(), ExemplarSet::Create(set, dimensions));
  }
  return classes;
}

std::optional<TaughtClasses::Match> TaughtClasses::Find(
    std::span<const float> place, std::span<const std::string> allowed, bool needed,
    std::span<const std::string> instruments) const {
  const ExemplarSet* best = nullptr;
  float best_likeness = 0;
  for (const ExemplarSet& lesson : sets_) {
    if (std::ranges::find(allowed, lesson.label) == allowed.end()) continue;
    if (!instruments.empty() && !lesson.instrument.empty() &&
        std::ranges::count(instruments, lesson.instrument) == 0)
      continue;
    const std::vector<float> cosines = lesson.Cosines(place);
    if (MaxOf(cosines) > kSameClipCosine) return Match{&lesson, 1};
    const float likeness = LikenessOf(cosines);
    if ((needed || likeness > lesson.threshold) && (best == nullptr || likeness > best_likeness)) {
      best = &lesson;
      best_likeness = likeness;
    }
  }
  if (best == nullptr) return std::nullopt;
  const double lead = std::max(0.0F, best_likeness - best->threshold);
  return Match{best, 1 / (1 + std::exp(-lead / kLikenessPerOdds))};
}

}  // namespace timbrel
