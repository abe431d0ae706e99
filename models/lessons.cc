#include "models/lessons.h"

#include <algorithm>
#include <cmath>

#include "base/status_macros.h"
#include "features/math/vector_math.h"
#include "models/heads/head_file.h"
#include "models/ranking.h"

namespace timbrel {
namespace {

// A likeness this far over a lesson's threshold makes it e times as likely.
constexpr double kLikenessPerOdds = 0.05;

}  // namespace

absl::StatusOr<Lessons> Lessons::Create(const v1::ModelFile& stored, int dimensions) {
  Lessons lessons;
  for (const v1::ClipSet& set : stored.lessons()) {
    TIMBREL_RETURN_IF_ERROR(RequireSound(!set.label().empty(), "lesson"));
    TIMBREL_ASSIGN_OR_RETURN(lessons.sets_.emplace_back(), ClipSet::Create(set, dimensions));
  }
  return lessons;
}

std::optional<Lessons::Match> Lessons::Find(std::span<const float> place,
                                            std::span<const std::string> allowed,
                                            bool needed) const {
  const ClipSet* best = nullptr;
  float best_likeness = 0;
  for (const ClipSet& lesson : sets_) {
    if (std::ranges::find(allowed, lesson.label) == allowed.end()) continue;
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

v1::Family Overrule(const v1::Family& family, const Lessons::Match& match) {
  Shares shares;
  for (const v1::RankedLabel& entry : family.ranking())
    shares.emplace_back(entry.label(), (1 - match.chance) * entry.confidence());
  const double confidence = ShareOf(shares, match.lesson->label) += match.chance;
  v1::Family overruled;
  Rank(shares, match.lesson->label, std::min(1.0, confidence), overruled);
  return overruled;
}

}  // namespace timbrel
