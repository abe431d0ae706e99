// Trains on ever more rendered clips, which never touch the disk, and prints what that takes.
// usage: timbrel-scale RECORDINGS SOUNDFONT...
#include <sys/resource.h>

#include <chrono>
#include <cstdio>

#include "absl/strings/str_format.h"
#include "audio/synthesizer.h"
#include "base/random.h"
#include "base/status_macros.h"
#include "cli/allocator.h"
#include "client/datasets/example_loader.h"
#include "models/answers/general_midi.h"
#include "models/default_model.h"
#include "models/recipe.h"

namespace timbrel {
namespace {

constexpr int kScaleThreads = 2;
constexpr size_t kPrograms = 128;

double SecondsNow() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

double PeakGigabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024 / 1e9;
}

// Notes of every program of every SoundFont in turn, with random keys, velocities and lengths.
class RenderedSet {
 public:
  RenderedSet(const Analyzer& analyzer, std::span<const std::string> fonts, uint64_t seed)
      : analyzer_(analyzer), fonts_(fonts), seed_(seed) {}

  absl::Status GrowTo(size_t size) {
    constexpr size_t kProgramsPerTask = 8;
    const size_t first = examples_.size();
    if (size <= first) return absl::OkStatus();
    const size_t sounds = fonts_.size() * kPrograms;
    const double start = SecondsNow();
    examples_.resize(size);
    TIMBREL_RETURN_IF_ERROR(ParallelFor(sounds / kProgramsPerTask, kScaleThreads, [&](size_t task) {
      TIMBREL_ASSIGN_OR_RETURN(const auto synthesizer,
                               Synthesizer::Create(fonts_[task * kProgramsPerTask / kPrograms]));
      for (size_t sound = task * kProgramsPerTask; sound < (task + 1) * kProgramsPerTask; ++sound) {
        for (size_t i = sound; i < size; i += sounds) {
          if (i >= first) TIMBREL_RETURN_IF_ERROR(Render(*synthesizer, i));
        }
      }
      return absl::OkStatus();
    }));
    seconds_ += SecondsNow() - start;
    return absl::OkStatus();
  }

  const std::vector<Example>& examples() const { return examples_; }
  double seconds() const { return seconds_; }

 private:
  absl::Status Render(Synthesizer& synthesizer, size_t index) {
    Random random(seed_, index);
    Example& example = examples_[index];
    for (size_t attempt = 0; example.features.silent(); ++attempt) {
      if (attempt == 50) return absl::NotFoundError("a SoundFont lacks most programs");
      // The next program stands in for one that is silent.
      const auto number = static_cast<int>((index + attempt / 3) % kPrograms);
      const GeneralMidiProgram& program = GeneralMidiPrograms()[number];
      TIMBREL_ASSIGN_OR_RETURN(
          const std::vector<float> clip,
          synthesizer.Render({.program = number,
                              .key = program.lowest_key +
                                     random.Below(program.highest_key - program.lowest_key + 1),
                              .velocity = 30 + random.Below(98),
                              .hold_s = random.Uniform(0.15, 2.5)}));
      TIMBREL_ASSIGN_OR_RETURN(example, MakeExample(analyzer_, clip, 0, 0));
      example.labels = {.label = std::string(GeneralMidiFamilies()[number / 8]),
                        .kind = std::string(program.instrument),
                        .group = std::to_string(number)};
    }
    return absl::OkStatus();
  }

  const Analyzer& analyzer_;
  std::span<const std::string> fonts_;
  uint64_t seed_;
  std::vector<Example> examples_;
  double seconds_ = 0;
};

double PercentRight(const Model& model, std::span<const Example> examples) {
  const auto right = std::ranges::count_if(examples, [&](const Example& example) {
    return model.Answer(example.features).family().label() == example.labels.label;
  });
  return 100.0 * static_cast<double>(right) / static_cast<double>(examples.size());
}

absl::Status MeasureScale(const std::string& recordings, std::span<const std::string> fonts) {
  TIMBREL_ASSIGN_OR_RETURN(const auto built_in, DefaultModel());
  const v1::PitchModel& pitch = built_in->analyzer().pitch_head().stored();
  TIMBREL_ASSIGN_OR_RETURN(v1::Recipe recipe, RecipeNamed("full"));
  TIMBREL_ASSIGN_OR_RETURN(const Analyzer full, Analyzer::Create(recipe, pitch));
  // The same features, with every vector offered to libsvm.
  recipe.clear_kind_map_centres();
  recipe.clear_network_width();
  recipe.set_c(4);
  recipe.set_gamma(1);
  TIMBREL_ASSIGN_OR_RETURN(const Analyzer without_metric, Analyzer::Create(recipe, pitch));

  ClipReader reader({.threads = kScaleThreads, .strict = true}, {});
  TIMBREL_ASSIGN_OR_RETURN(const Dataset clips, ReadDataset(recordings, {}));
  TIMBREL_ASSIGN_OR_RETURN(const LoadedDataset real,
                           LoadExamples(clips, full, {.keep_silent = true}, reader));
  RenderedSet test(full, fonts, 2);
  TIMBREL_RETURN_IF_ERROR(test.GrowTo(3000));
  RenderedSet training(full, fonts, 1);

  const auto measure = [&](size_t size, const std::string& name, const Analyzer& analyzer,
                           TrainingOptions options) {
    TIMBREL_RETURN_IF_ERROR(training.GrowTo(size));
    options.threads = kScaleThreads;
    const double start = SecondsNow();
    TIMBREL_ASSIGN_OR_RETURN(const v1::ModelFile stored,
                             TrainModel(analyzer, PointersTo(training.examples()), {}, options));
    const double seconds = SecondsNow() - start;
    TIMBREL_ASSIGN_OR_RETURN(const auto model, Model::Create(stored));
    const v1::Provenance& provenance = stored.provenance();
    absl::PrintF("| %d | %s | %d of %d | %d | %.0f s | %.0f s | %.1f GB | %.1f%% | %.1f%% |\n",
                 size, name, provenance.num_fitted_vectors(), provenance.num_vectors(),
                 provenance.bounded_pairs(), training.seconds(), seconds, PeakGigabytes(),
                 PercentRight(*model, test.examples()), PercentRight(*model, real.examples));
    std::fflush(stdout);
    return absl::OkStatus();
  };
  absl::PrintF(
      "| clips | training | vectors used | bounded pairs | rendering and features | fitting | peak "
      "memory so far "
      "| other renders | recordings |\n| --- | --- | --- | --- | --- | --- | --- | --- | --- |\n");
  for (const size_t size : {3000, 30000})
    TIMBREL_RETURN_IF_ERROR(measure(size, "`full`", full, {}));
  for (const int bound : {500, 4000}) {
    TIMBREL_RETURN_IF_ERROR(
        measure(30000, absl::StrFormat("no metric, `--max-working-set %d`", bound), without_metric,
                {.calibrate = false, .max_working_set = bound}));
  }
  TIMBREL_RETURN_IF_ERROR(measure(300000, "`full`", full, {}));
  return measure(300000, "`--max-metric-vectors 1000000`", full,
                 {.calibrate = false, .max_metric_vectors = 1000000});
}

}  // namespace
}  // namespace timbrel

int main(int argc, char** argv) {
  timbrel::KeepFreedMemory();
  const absl::Status status =
      argc < 3 ? absl::InvalidArgumentError("usage: timbrel-scale RECORDINGS SOUNDFONT...")
               : timbrel::MeasureScale(argv[1], std::vector<std::string>(argv + 2, argv + argc));
  if (!status.ok()) absl::FPrintF(stderr, "%s\n", status.message());
  return status.ok() ? 0 : 1;
}
