#include "server/training_job.h"

#include <sys/resource.h>
#include <unistd.h>

#include <thread>

#include "absl/strings/str_cat.h"
#include "base/labels.h"
#include "features/pitch/notes.h"
#include "models/default_model.h"
#include "models/model_file.h"
#include "models/training/trainer.h"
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
  LocalTrainingJob(std::string name, Service::Options options, Trainer trainer, ModelStore& store,
                   std::shared_ptr<void> turn)
      : turn_(std::move(turn)),
        name_(std::move(name)),
        options_(std::move(options)),
        trainer_(std::move(trainer)),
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
    TIMBREL_ASSIGN_OR_RETURN(const v1::ModelFile model, InBackground([&] {
                               return trainer_.Fit(PointersTo(main_), PointersTo(extra_), progress);
                             }));
    if (progress) TIMBREL_RETURN_IF_ERROR(progress("storing", 1, 1));
    TIMBREL_ASSIGN_OR_RETURN(const NamedModel published,
                             store_.Publish(name_, SerializeModel(model)));
    Log(Severity::kInfo, "model trained", {{"model", published.Reference()}});
    return published.Info();
  }

 private:
  absl::Status Take(const v1::TrainingClip& clip, v1::TrainingReceipt& receipt) {
    const bool labelled =
        !clip.label().empty() || (trainer_.teaches() && !clip.instrument().empty());
    if (!labelled || std::max({clip.label().size(), clip.instrument().size(),
                               clip.group().size()}) > kMaxLabelBytes) {
      return absl::InvalidArgumentError(
          absl::StrCat("a clip needs a label, and labels have at most ", kMaxLabelBytes, " bytes"));
    }
    TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeRequest(clip, options_.limits, {}));
    TIMBREL_ASSIGN_OR_RETURN(
        Example example,
        MakeExample(trainer_.analyzer(), trainer_.analyzer().SamplesOf(audio), clip.augment(),
                    trainer_.options().seed, trainer_.surroundings(), audio.wide_band));
    if (example.features.silent()) return absl::InvalidArgumentError("the clip is silent");
    receipt.mutable_warnings()->Assign(audio.warnings.begin(), audio.warnings.end());
    if (const auto warning = look_alikes_.Add(clip.label())) receipt.add_warnings(*warning);
    if (example.features.pitch.pitched)
      receipt.set_heard_note(
          static_cast<int>(std::lround(HzToMidi(example.features.pitch.frequency_hz))));
    example.labels = {clip.label(), clip.instrument(), clip.group(),
                      clip.has_note() ? std::optional(clip.note()) : std::nullopt};
    example.labels.edited_answer = clip.edited_answer();
    (clip.extra() && !trainer_.teaches() ? extra_ : main_).push_back(std::move(example));
    return absl::OkStatus();
  }

  std::shared_ptr<void> turn_;
  std::string name_;
  Service::Options options_;
  Trainer trainer_;
  ModelStore& store_;
  std::vector<Example> main_;
  std::vector<Example> extra_;
  LookAlikeLabels look_alikes_;
  int num_takes_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<TrainingJob>> StartTrainingJob(const v1::TrainingStart& start,
                                                              const Service::Options& options,
                                                              ModelStore& store,
                                                              std::shared_ptr<void> turn) {
  TIMBREL_RETURN_IF_ERROR(CheckModelName(start.name()));
  if (std::max(start.description().size(), start.flags().size()) > kMaxDescriptionBytes)
    return absl::InvalidArgumentError("the description or the flags are over the limit of 64 KiB");
  if (start.instrument_names_size() > kMaxInstrumentNames)
    return absl::InvalidArgumentError("the names of instruments are over the limit of 2000");
  TIMBREL_ASSIGN_OR_RETURN(const auto reference, DefaultModelFile());
  TIMBREL_ASSIGN_OR_RETURN(
      Trainer trainer,
      Trainer::Create(start, {.threads = options.training_threads, .guide = reference}));
  return std::make_unique<LocalTrainingJob>(start.name(), options, std::move(trainer), store,
                                            std::move(turn));
}

}  // namespace timbrel
