#include "server/training_job.h"

#include <sys/resource.h>
#include <unistd.h>

#include <thread>

#include "absl/strings/str_cat.h"
#include "base/labels.h"
#include "features/pitch/notes.h"
#include "models/default_model.h"
#include "models/model_file.h"
#include "models/recipe.h"
#include "models/training/surroundings.h"
#include "models/training/teaching.h"
#include "models/training/training.h"
#include "server/log.h"
#include "server/request_audio.h"

namespace timbrel {
namespace {

constexpr size_t kMaxLabelBytes = 256;
constexpr int kMaxInstrumentNames = 2000;
constexpr size_t kMaxDescriptionBytes = 1 << 16;

// On a thread of low priority, which the threads that it starts inherit, so that calls come first.
template <typename Work>
auto InBackground(const Work& work) {
  decltype(work()) result;
  std::jthread([&] {
    setpriority(PRIO_PROCESS, gettid(), 19);
    result = work();
  }).join();
  return result;
}

class LocalTrainingJob final : public TrainingJob {
 public:
  LocalTrainingJob(v1::TrainingStart start, Service::Options options, Analyzer analyzer,
                   Surroundings surroundings, std::optional<v1::ModelFile> base, ModelStore& store,
                   std::shared_ptr<void> turn)
      : turn_(std::move(turn)),
        start_(std::move(start)),
        options_(std::move(options)),
        analyzer_(std::move(analyzer)),
        surroundings_(std::move(surroundings)),
        base_(std::move(base)),
        store_(store) {}

  absl::StatusOr<v1::TrainingReceipt> Add(const v1::TrainingClip& clip) override {
    if (clip.augment() < 0 || clip.augment() > 64)
      return absl::InvalidArgumentError("a clip has 0 to 64 altered copies");
    num_takes_ += 1 + clip.augment();
    if (num_takes_ > options_.max_training_clips) {
      return absl::OutOfRangeError(
          absl::StrCat("the clips are over the limit of ", options_.max_training_clips,
                       "; train with --out, or raise --max-training-clips"));
    }
    v1::TrainingReceipt receipt;
    receipt.set_skipped(std::string(Take(clip, receipt).message()));
    return receipt;
  }

  absl::StatusOr<v1::ModelInfo> Finish(const Progress& progress) override {
    std::vector<ClipLabels*> clips;
    for (auto* examples : {&main_, &extra_}) {
      for (Example& example : *examples) clips.push_back(&example.labels);
    }
    UnifyClipLabels(clips);
    TIMBREL_ASSIGN_OR_RETURN(const v1::ModelFile model,
                             InBackground([&] { return Fit(progress); }));
    if (progress) TIMBREL_RETURN_IF_ERROR(progress("storing", 1, 1));
    TIMBREL_ASSIGN_OR_RETURN(const NamedModel published,
                             store_.Publish(start_.name(), SerializeModel(model)));
    Log(Severity::kInfo, "model trained", {{"model", published.Reference()}});
    return published.Info();
  }

 private:
  absl::StatusOr<v1::ModelFile> Fit(const Progress& progress) const {
    if (base_) return TeachModel(*base_, PointersTo(main_), start_.description());
    std::vector<std::string> labels;
    for (const auto* examples : {&main_, &extra_}) {
      for (const Example& example : *examples) labels.push_back(example.labels.label);
    }
    TIMBREL_RETURN_IF_ERROR(CheckLabels(labels));
    TIMBREL_ASSIGN_OR_RETURN(const auto guide, DefaultModelFile());
    return TrainModel(
        analyzer_, PointersTo(main_), PointersTo(extra_),
        {.seed = start_.seed(),
         .threads = options_.training_threads,
         .tune = start_.tune(),
         .calibrate = !start_.skip_calibration(),
         .description = start_.description(),
         .progress = progress,
         .instrument_names = {start_.instrument_names().begin(), start_.instrument_names().end()},
         .guide = guide});
  }

  absl::Status Take(const v1::TrainingClip& clip, v1::TrainingReceipt& receipt) {
    const bool labelled = !clip.label().empty() || (base_ && !clip.instrument().empty());
    if (!labelled || std::max({clip.label().size(), clip.instrument().size(),
                               clip.group().size()}) > kMaxLabelBytes) {
      return absl::InvalidArgumentError(
          absl::StrCat("a clip needs a label, and labels have at most ", kMaxLabelBytes, " bytes"));
    }
    TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeRequest(clip, options_.limits, {}));
    TIMBREL_ASSIGN_OR_RETURN(Example example,
                             MakeExample(analyzer_, analyzer_.SamplesOf(audio), clip.augment(),
                                         start_.seed(), surroundings_));
    if (example.features.silent()) return absl::InvalidArgumentError("the clip is silent");
    receipt.mutable_warnings()->Assign(audio.warnings.begin(), audio.warnings.end());
    if (const auto warning = look_alikes_.Add(clip.label())) receipt.add_warnings(*warning);
    if (example.features.pitch.pitched)
      receipt.set_heard_note(
          static_cast<int>(std::lround(HzToMidi(example.features.pitch.frequency_hz))));
    example.labels = {clip.label(), clip.instrument(), clip.group(),
                      clip.has_note() ? std::optional(clip.note()) : std::nullopt};
    example.labels.edited_answer = clip.edited_answer();
    (clip.extra() && !base_ ? extra_ : main_).push_back(std::move(example));
    return absl::OkStatus();
  }

  std::shared_ptr<void> turn_;
  v1::TrainingStart start_;
  Service::Options options_;
  Analyzer analyzer_;
  Surroundings surroundings_;
  std::optional<v1::ModelFile> base_;
  ModelStore& store_;
  std::vector<Example> main_;
  std::vector<Example> extra_;
  LookAlikeLabels look_alikes_;
  int num_takes_ = 0;
};

absl::StatusOr<Analyzer> NewAnalyzer(const v1::TrainingStart& start) {
  TIMBREL_ASSIGN_OR_RETURN(const v1::Recipe recipe, RecipeOf(start));
  TIMBREL_ASSIGN_OR_RETURN(const auto built_in, DefaultModel());
  return Analyzer::Create(recipe, built_in->analyzer().pitch_head().stored());
}

}  // namespace

absl::StatusOr<v1::ModelFile> BaseOf(const v1::TrainingStart& start) {
  if ((!start.recipe().empty() && start.recipe() != RecipeNames()[0]) ||
      !start.features().empty() || start.vote() != v1::VOTE_UNSPECIFIED || start.c() != 0 ||
      start.gamma() != 0 || start.tune() || !start.instrument_names().empty()) {
    return absl::InvalidArgumentError(
        "a model that is taught keeps its recipe, features, vote, C, gamma and names of "
        "instruments; "
        "leave those out, or train without a base");
  }
  TIMBREL_ASSIGN_OR_RETURN(ParsedModel parsed, ParseModel(start.base_file()));
  TIMBREL_RETURN_IF_ERROR(Model::Create(parsed.contents).status());
  return std::move(parsed.contents);
}

absl::StatusOr<std::unique_ptr<TrainingJob>> StartTrainingJob(const v1::TrainingStart& start,
                                                              const Service::Options& options,
                                                              ModelStore& store,
                                                              std::shared_ptr<void> turn) {
  TIMBREL_RETURN_IF_ERROR(CheckModelName(start.name()));
  if (start.description().size() > kMaxDescriptionBytes)
    return absl::InvalidArgumentError("the description is over the limit of 64 KiB");
  if (start.instrument_names_size() > kMaxInstrumentNames)
    return absl::InvalidArgumentError("the names of instruments are over the limit of 2000");
  std::optional<v1::ModelFile> base;
  if (start.has_base_file()) {
    TIMBREL_ASSIGN_OR_RETURN(base, BaseOf(start));
  }
  TIMBREL_ASSIGN_OR_RETURN(Analyzer analyzer, base ? Analyzer::Create(base->recipe(), base->pitch(),
                                                                      base->feature_version())
                                                   : NewAnalyzer(start));
  TIMBREL_ASSIGN_OR_RETURN(Surroundings surroundings, DecodeSurroundings(start));
  return std::make_unique<LocalTrainingJob>(start, options, std::move(analyzer),
                                            std::move(surroundings), std::move(base), store,
                                            std::move(turn));
}

}  // namespace timbrel
