#ifndef TIMBREL_MODELS_EMBEDDING_TAUGHT_CLASSES_H_
#define TIMBREL_MODELS_EMBEDDING_TAUGHT_CLASSES_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/embedding/timbre_embedding.h"

namespace timbrel {

inline constexpr int kMaxTaughtClasses = 2000;
// Two places in the embedding whose cosine is above this are of the same clip.
inline constexpr float kSameClipCosine = 0.9999F;

// A place among many of the model's landmarks is somewhat like everything, and one far from them is
// like little. This is what to take from its likeness to a taught class to make up for that.
float CrowdingOf(std::span<const float> place, std::span<const ExemplarSet> landmarks);

// Checks `stored`, which may come from anyone.
absl::StatusOr<std::vector<ExemplarSet>> LandmarksOf(const v1::Atlas& stored, int dimensions);

// What a model was taught after its training. Each class is a set of clips, and overrules the
// family head for the sounds that lie near them in the embedding. Immutable, so one instance serves
// every thread.
class TaughtClasses {
 public:
  struct Match {
    const ExemplarSet* lesson;
    double chance;  // The probability that the clip is of that class; at least a half.
  };

  // Checks `stored`, which may come from anyone.
  static absl::StatusOr<TaughtClasses> Create(const v1::ModelFile& stored, int dimensions);

  // The class that a place is most like, among those whose label is `allowed`. Nothing if it is
  // like none, unless an answer is `needed`. With `instruments`, a class of another instrument is
  // passed over.
  std::optional<Match> Find(std::span<const float> place, std::span<const std::string> allowed,
                            bool needed, std::span<const std::string> instruments = {}) const;

  const std::vector<ExemplarSet>& sets() const { return sets_; }

 private:
  std::vector<ExemplarSet> sets_;
  std::vector<ExemplarSet> landmarks_;  // Empty if there are no classes.
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_EMBEDDING_TAUGHT_CLASSES_H_
