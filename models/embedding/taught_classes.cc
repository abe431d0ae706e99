#include "models/embedding/taught_classes.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/status_macros.h"
#include "features/math/vector_math.h"
#include "models/heads/head_file.h"

namespace timbrel {
namespace {

// Each step of this size over a class's threshold of likeness multiplies the odds for it by e.
constexpr double kLikenessPerOdds = 0.05;

}  // namespace

float CrowdingOf(std::span<const float> place, std::span<const ExemplarSet> landmarks) {
  constexpr ptrdiff_t kNeighbours = 30;
  constexpr float kUsualCosine = 0.5F;
  constexpr float kLikenessPerCosine = 0.8F;
  std::vector<float> cosines;
  for (const ExemplarSet& set : landmarks) {
    std::ranges::copy_if(set.Cosines(place), std::back_inserter(cosines),
                         [](float cosine) { return cosine <= kSameClipCosine; });
  }
  if (std::ssize(cosines) < kNeighbours) return 0;
  std::ranges::partial_sort(cosines, cosines.begin() + kNeighbours, std::greater());
  return kLikenessPerCosine *
         (SumOf(std::span(cosines).first(kNeighbours)) / kNeighbours - kUsualCosine);
}

absl::StatusOr<std::vector<ExemplarSet>> LandmarksOf(const v1::Atlas& stored, int dimensions) {
  // Teaching compares each landmark with every other. No training makes half as many as this.
  constexpr int64_t kMostLandmarks = 10000;
  std::vector<ExemplarSet> landmarks;
  int64_t count = 0;
  for (const v1::ClipSet& set : stored.landmarks()) {
    TIMBREL_ASSIGN_OR_RETURN(landmarks.emplace_back(), ExemplarSet::Create(set, dimensions));
    count += landmarks.back().places.rows();
  }
  TIMBREL_RETURN_IF_ERROR(RequireSound(count <= kMostLandmarks, "number of landmarks"));
  return landmarks;
}

absl::StatusOr<TaughtClasses> TaughtClasses::Create(const v1::ModelFile& stored, int dimensions) {
  TaughtClasses classes;
  for (const v1::ClipSet& set : stored.lessons()) {
    TIMBREL_RETURN_IF_ERROR(RequireSound(!set.label().empty(), "lesson"));
    TIMBREL_ASSIGN_OR_RETURN(classes.sets_.emplace_back(), ExemplarSet::Create(set, dimensions));
  }
  if (!classes.sets_.empty()) {
    TIMBREL_ASSIGN_OR_RETURN(classes.landmarks_, LandmarksOf(stored.atlas(), dimensions));
  }
  return classes;
}

std::optional<TaughtClasses::Match> TaughtClasses::Find(
    std::span<const float> place, std::span<const std::string> allowed, bool needed,
    std::span<const std::string> instruments) const {
  const ExemplarSet* best = nullptr;
  float best_likeness = 0;
  const float crowding = CrowdingOf(place, landmarks_);
  for (const ExemplarSet& lesson : sets_) {
    if (std::ranges::find(allowed, lesson.label) == allowed.end()) continue;
    if (!instruments.empty() && !lesson.instrument.empty() &&
        std::ranges::count(instruments, lesson.instrument) == 0)
      continue;
    const std::vector<float> cosines = lesson.Cosines(place);
    if (MaxOf(cosines) > kSameClipCosine) return Match{&lesson, 1};
    const float likeness = LikenessOf(cosines) - (lesson.allows_for_crowding ? crowding : 0);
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
