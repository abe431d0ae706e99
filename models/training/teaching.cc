#include "models/training/teaching.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "absl/strings/str_cat.h"
#include "base/labels.h"
#include "base/status_macros.h"
#include "models/model.h"
#include "models/training/embedding_training.h"
#include "models/training/held_out.h"

namespace timbrel {
namespace {

// Landmarks are a sample of the base's training clips. One taught class may change the answer for
// this share of them, and all classes of one teaching together for the second.
constexpr double kTakenByOne = 0.006;
constexpr double kTakenByAll = 0.02;
// The threshold of likeness for a class that no landmark bounds, at a place of average crowding.
constexpr float kLeastThreshold = 0.3F;

struct Subject {
  std::string label;
  std::string instrument;  // Empty to leave it to the model.

  auto operator<=>(const Subject&) const = default;
};

// Turns what a data set says of a clip into the model's own words.
class SubjectReader {
 public:
  SubjectReader(const Model& model, Examples examples) : model_(model) {
    const auto& names = model.info().instruments();
    instruments_.assign(names.begin(), names.end());
    for (const Example* example : examples) {
      const ClipLabels& labels = example->labels;
      if (labels.label.empty()) ++heard_as_[labels.instrument()][AnswerFor(*example).label];
    }
  }

  Subject AnswerFor(const Example& example) const {
    const v1::ClassifyResponse answer =
        model_.Answer(example.features, {.vote = model_.info().recipe().vote()});
    return {answer.family().label(), answer.instrument().label()};
  }

  Subject Read(const ClipLabels& labels, const Subject& answer) const {
    Subject subject{Spelled(model_.labels(), labels.label),
                    Spelled(instruments_, labels.instrument())};
    if (labels.edited_answer && !model_.HasInstrument(subject.label, subject.instrument)) {
      if (subject.instrument == answer.instrument) {
        subject.instrument.clear();
      } else if (subject.label == answer.label && !FamilyOf(subject.instrument).empty()) {
        subject.label.clear();
      }
    }
    if (subject.label.empty()) {
      subject.label = model_.HasInstrument(answer.label, subject.instrument)
                          ? answer.label
                          : FamilyOf(subject.instrument);
    }
    if (subject.label.empty()) subject.label = MostHeardAs(labels.instrument(), answer.label);
    const bool trained = FindLabel(model_.family_head().labels(), subject.label).has_value();
    if (subject.instrument.empty() && !trained && !instruments_.empty())
      subject.instrument = subject.label;
    return subject;
  }

 private:
  static std::string Spelled(std::span<const std::string> known, const std::string& name) {
    const std::optional<int> found = FindLabel(known, name);
    return found ? known[*found] : name;
  }

  std::string FamilyOf(const std::string& instrument) const {
    for (const std::string& label : model_.labels()) {
      if (!instrument.empty() && model_.HasInstrument(label, instrument)) return label;
    }
    return "";
  }

  std::string MostHeardAs(const std::string& instrument, const std::string& otherwise) const {
    const auto found = heard_as_.find(instrument);
    if (found == heard_as_.end()) return otherwise;
    return std::ranges::max_element(found->second, {},
                                    [](const auto& entry) { return entry.second; })
        ->first;
  }

  const Model& model_;
  std::vector<std::string> instruments_;
  std::map<std::string, std::map<std::string, int>> heard_as_;  // By instrument, then label.
};

bool Agrees(const Subject& subject, const std::string& label, const std::string& instrument) {
  return subject.label == label && (subject.instrument.empty() || subject.instrument == instrument);
}

// Takes a clip that is taught again out of the class that it was in.
void Forget(std::span<const float> place, ExemplarSet& lesson) {
  const std::vector<float> cosines = lesson.Cosines(place);
  std::vector<int> kept(cosines.size());
  std::iota(kept.begin(), kept.end(), 0);
  if (std::erase_if(kept, [&](int row) { return cosines[row] > kSameClipCosine; }) > 0)
    lesson.places = lesson.places.SelectRows(kept);
}

struct Landmark {
  const ExemplarSet* set;
  std::span<const float> place;
  float crowding;
};

// The likeness to a taught class that no more than `share` of the landmarks of other labels reach.
// The model's own landmarks and the general ones are counted apart.
float ThresholdFor(const ExemplarSet& lesson, std::span<const Landmark> landmarks, double share) {
  std::map<bool, std::vector<float>> likenesses;
  float threshold = kLeastThreshold;
  for (const auto& [set, place, crowding] : landmarks) {
    threshold -= crowding / static_cast<float>(landmarks.size());
    if (!Agrees({lesson.label, lesson.instrument}, set->label, set->instrument))
      likenesses[set->label.empty()].push_back(LikenessOf(lesson.Cosines(place)) - crowding);
  }
  for (auto& [general, values] : likenesses) {
    std::ranges::sort(values, std::greater());
    threshold = std::max(threshold,
                         values[static_cast<size_t>(share * static_cast<double>(values.size()))]);
  }
  return std::min(threshold, 1.0F);
}

absl::Status CheckSizeOf(int64_t clips, int classes) {
  if (clips <= kMaxTaughtClips && classes <= kMaxTaughtClasses) return absl::OkStatus();
  return absl::OutOfRangeError(
      absl::StrCat("a model can be taught ", kMaxTaughtClips, " clips of ", kMaxTaughtClasses,
                   " instruments in all; train a new one, without --base"));
}

}  // namespace

absl::StatusOr<v1::ModelFile> TeachModel(v1::ModelFile base, Examples examples,
                                         const std::string& description) {
  if (examples.empty()) return absl::InvalidArgumentError("there are no usable clips to teach");
  TIMBREL_RETURN_IF_ERROR(CheckSizeOf(std::ssize(examples), 0));
  TIMBREL_ASSIGN_OR_RETURN(const auto model, Model::Create(base));
  *base.mutable_atlas() = EmbeddingOf(base);
  TIMBREL_ASSIGN_OR_RETURN(const TimbreEmbedding embedding,
                           TimbreEmbedding::Create(base.atlas(), model->analyzer().num_features()));
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<ExemplarSet> landmark_sets,
                           LandmarksOf(base.atlas(), embedding.dimensions()));
  std::vector<Landmark> landmarks;
  for (const ExemplarSet& set : landmark_sets) {
    for (int r = 0; r < set.places.rows(); ++r)
      landmarks.push_back({&set, set.places.row(r), CrowdingOf(set.places.row(r), landmark_sets)});
  }
  std::map<Subject, ExemplarSet> classes;
  for (const v1::ClipSet& set : base.lessons()) {
    ExemplarSet& lesson = classes[{set.label(), set.instrument()}];
    TIMBREL_ASSIGN_OR_RETURN(lesson, ExemplarSet::Create(set, embedding.dimensions()));
  }

  const SubjectReader reader(*model, examples);
  std::set<Subject> touched;
  // These classes correct an answer. One that only confirms the model's answers needs to change no
  // others.
  std::set<Subject> correcting;
  for (const Example* example : examples) {
    const Subject answer = reader.AnswerFor(*example);
    const Subject subject = reader.Read(example->labels, answer);
    if (!Agrees(subject, answer.label, answer.instrument) ||
        (!touched.contains(subject) && classes.contains(subject)))
      correcting.insert(subject);
    touched.insert(subject);
    const std::vector<float> place = embedding.Place(example->features.family);
    for (auto& [other, lesson] : classes) Forget(place, lesson);
    ExemplarSet& lesson =
        classes.try_emplace(subject, ExemplarSet{subject.label, subject.instrument}).first->second;
    lesson.places.AppendRow(place);
    for (const Matrix& variant : example->variants) {
      if (!variant.empty()) lesson.places.AppendRow(embedding.Place(variant));
    }
  }

  const double share =
      std::min(kTakenByOne, kTakenByAll / static_cast<double>(correcting.size() + 1));
  base.clear_lessons();
  int64_t clips = 0;
  for (auto& [subject, lesson] : classes) {
    if (lesson.places.empty()) continue;
    if (touched.contains(subject)) {
      lesson.threshold = ThresholdFor(lesson, landmarks, correcting.contains(subject) ? share : 0);
      lesson.allows_for_crowding = true;
    }
    *base.add_lessons() = PackExemplarSet(lesson);
    clips += lesson.places.rows();
  }
  TIMBREL_RETURN_IF_ERROR(CheckSizeOf(clips, base.lessons_size()));
  v1::Provenance& provenance = *base.mutable_provenance();
  provenance.set_num_taught_clips(provenance.num_taught_clips() + std::ssize(examples));
  provenance.clear_held_out();
  // The base's description holds its credits.
  if (!description.empty()) {
    provenance.set_description(absl::StrCat(
        description, provenance.description().empty() ? "" : "\n", provenance.description()));
  }
  return base;
}

absl::StatusOr<v1::HeldOutScores> ValidateTeaching(const v1::ModelFile& base, Examples examples,
                                                   uint64_t seed, const Progress& progress) {
  TIMBREL_ASSIGN_OR_RETURN(const auto untaught, Model::Create(base));
  const SubjectReader reader(*untaught, examples);
  std::vector<Subject> subjects;
  std::vector<SplitItem> items;
  for (const Example* example : examples) {
    const Subject& subject =
        subjects.emplace_back(reader.Read(example->labels, reader.AnswerFor(*example)));
    items.push_back(
        {subject.instrument.empty() ? subject.label : subject.instrument, example->labels.group});
  }
  const std::string split = PrepareSplit(items);
  const std::vector<int> fold_of = AssignFolds(items, kInnerFolds, seed);
  std::vector<std::pair<std::string, std::string>> answers;
  for (int fold = 0; fold < kInnerFolds; ++fold) {
    if (progress)
      TIMBREL_RETURN_IF_ERROR(progress("checking how well it learns", fold, kInnerFolds));
    std::vector<const Example*> kept;
    for (size_t i = 0; i < examples.size(); ++i) {
      if (fold_of[i] != fold) kept.push_back(examples[i]);
    }
    if (kept.empty() || kept.size() == examples.size()) continue;
    TIMBREL_ASSIGN_OR_RETURN(const v1::ModelFile stored, TeachModel(base, kept, ""));
    TIMBREL_ASSIGN_OR_RETURN(const auto taught, Model::Create(stored));
    const SubjectReader judge(*taught, {});
    for (size_t i = 0; i < examples.size(); ++i) {
      if (fold_of[i] != fold) continue;
      const Subject answer = judge.AnswerFor(*examples[i]);
      const bool by_label = subjects[i].instrument.empty() || answer.instrument.empty();
      answers.emplace_back(items[i].label, by_label ? answer.label : answer.instrument);
    }
  }
  return ScoreHeldOut(answers, split);
}

}  // namespace timbrel
