// Trains the built-in heads for masked notes and for mixes. scripts/train-all runs it.
#include "absl/strings/str_cat.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "client/datasets/instrument_names.h"
#include "client/datasets/stock.h"
#include "models/answers/content.h"
#include "models/heads/term_weights.h"
#include "models/parts/seating.h"
#include "models/training/built_in_head.h"
#include "models/training/parts/part_training.h"

namespace timbrel {
namespace {

struct PartFlags {
  std::string corpus;
  std::vector<std::string> folds;
  std::string instrument_names;
  std::string rooms;
  std::string noises;
  std::string out;
  std::string description;
  int performances = 12000;
};

absl::Status TrainParts(const PartFlags& flags) {
  PartTraining training{.num_performances = flags.performances, .threads = AvailableCores()};
  TIMBREL_ASSIGN_OR_RETURN(training.rendered, ReadStock(flags.corpus, {}));
  TIMBREL_ASSIGN_OR_RETURN(training.recorded, ReadStock(flags.corpus + "/real.csv", flags.folds));
  TIMBREL_ASSIGN_OR_RETURN(const auto real,
                           ReadPhrases(flags.corpus + "/phrases.csv", flags.folds));
  training.recorded.insert(training.recorded.end(), real.begin(), real.end());
  TIMBREL_ASSIGN_OR_RETURN(training.beats,
                           ReadSounds(flags.corpus + "/extra.csv", flags.folds, kContentLoop));
  constexpr int kPerformancesPerOther = 30;
  for (const char* manifest : {"/extra.csv", "/real.csv"}) {
    for (const char* content : kContents) {
      TIMBREL_ASSIGN_OR_RETURN(const auto sounds,
                               ReadSounds(flags.corpus + manifest, flags.folds, content,
                                          flags.performances / kPerformancesPerOther));
      training.others.insert(training.others.end(), sounds.begin(), sounds.end());
    }
  }
  TIMBREL_ASSIGN_OR_RETURN(training.instrument_names, ReadInstrumentNames(flags.instrument_names));
  TIMBREL_ASSIGN_OR_RETURN(training.surroundings, ReadSurroundings(flags.rooms, flags.noises));
  const uint64_t seed = training.seed;
  TIMBREL_ASSIGN_OR_RETURN(StoredPartModel model, TrainPartModel(std::move(training)));
  for (const auto& [name, head] : {std::pair("masked.head", &model.masked),
                                   {"part.head", &model.part},
                                   {"mix.head", &model.mix}}) {
    TIMBREL_RETURN_IF_ERROR(WriteFileAtomically(absl::StrCat(flags.out, "/", name),
                                                BuiltInHeadBytes(*head, flags.description, seed)));
  }
  return WriteFileAtomically(
      flags.out + "/seating.txt",
      absl::StrCat("# ", flags.description, "\n", FormatWeights(kSeatingTerms, model.seating)));
}

}  // namespace
}  // namespace timbrel

int main(int argc, char** argv) {
  timbrel::PartFlags flags;
  timbrel::Flags program("timbrel-train-parts",
                         "Trains the built-in heads for masked notes and for mixes.",
                         "  scripts/train-all DATA parts");
  program.Add("CORPUS", "", &flags.corpus, "The folder that scripts/render-corpus made").Required();
  program.Add("--folds", "LIST", &flags.folds, "Only these of its folds").SplitAtCommas();
  program.Add("--instrument-names", "FILE", &flags.instrument_names, "As for `timbrel train`")
      .Required();
  program.Add("--rooms", "DIR", &flags.rooms, "Impulse responses").Required();
  program.Add("--noises", "DIR", &flags.noises, "Recorded noises").Required();
  program.Add("--performances", "N", &flags.performances, "Solos and ensembles to learn from")
      .Within(100, 1e5);
  program.Add("--out", "DIR", &flags.out, "Such as the source tree's folder models/weights/")
      .Required();
  program.Add("--description", "TEXT", &flags.description, "Kept in the files");
  program.OnRun([&] { return timbrel::Conclude(timbrel::TrainParts(flags)); });
  return program.Run(argc, argv);
}
