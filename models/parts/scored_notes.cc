#include "models/parts/scored_notes.h"

#include <algorithm>
#include <cmath>

#include "features/math/vector_math.h"
#include "models/answers/general_midi.h"

namespace timbrel {
namespace {

// Fills in the classes, and returns that of each of the head's scores.
std::vector<int> ListClasses(const Head& head, ScoredNotes& scored) {
  const v1::Instruments& instruments = head.instruments();
  std::vector<int> class_of_score;
  for (int i = 0; i < instruments.name_of_score_size(); ++i) {
    const std::string& family = head.labels()[instruments.label_of_score(i)];
    const int name = instruments.name_of_score(i);
    const TimbreClass own = TimbreClass::Of(family, name < 0 ? "" : instruments.names(name));
    class_of_score.push_back(
        static_cast<int>(std::ranges::find(scored.classes, own) - scored.classes.begin()));
    if (class_of_score.back() < std::ssize(scored.classes)) continue;
    scored.classes.push_back(own);
    scored.family_of_class.push_back(static_cast<int>(
        std::ranges::find(GeneralMidiFamilies(), family) - GeneralMidiFamilies().begin()));
    scored.is_single_line.push_back(IsSingleLineFamily(family) ? 1 : 0);
  }
  return class_of_score;
}

}  // namespace

TimbreClass TimbreClass::Of(const std::string& family, const std::string& instrument) {
  return {family, IsSingleLineFamily(family) ? instrument : ""};
}

std::vector<float> ScoredNotes::ByFamily(std::span<const float> of_classes) const {
  std::vector<float> of_families(GeneralMidiFamilies().size());
  for (size_t c = 0; c < of_classes.size(); ++c) of_families[family_of_class[c]] += of_classes[c];
  return of_families;
}

float ScoredNotes::OfSingleLines(std::span<const float> of_classes) const {
  return DotOf(of_classes, is_single_line);
}

ScoredNotes ScoreNotes(const Head& head, const MaskedNotes& masked, std::span<const float> prior) {
  ScoredNotes scored{.notes = masked.notes};
  const std::vector<int> class_of_score = ListClasses(head, scored);
  scored.chances =
      Matrix(static_cast<int>(masked.notes.size()), static_cast<int>(scored.classes.size()));
  for (int n = 0; n < scored.chances.rows(); ++n) {
    const Head::Verdict verdict =
        head.JudgeWithPrior(masked.features[n], v1::VOTE_DISTANCE_WEIGHTED, {}, prior);
    for (size_t i = 0; i < class_of_score.size(); ++i)
      scored.chances(n, class_of_score[i]) += verdict.instrument_scores[i];
    const MelodyNote& note = masked.notes[n];
    scored.weights.push_back(
        static_cast<float>(std::sqrt(std::clamp(note.seconds(), 0.01, 2.0)) * note.loudness()));
    scored.similarity += scored.weights[n] * static_cast<float>(verdict.similarity);
  }
  const float total = SumOf(scored.weights) + 1e-30F;
  for (float& weight : scored.weights) weight /= total;
  scored.similarity /= total;
  return scored;
}

float Agreement(std::span<const float> a, std::span<const float> b) {
  float sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += std::sqrt(std::max(0.0F, a[i] * b[i]));
  return sum;
}

}  // namespace timbrel
