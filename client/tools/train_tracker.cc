// Trains the built-in heads for notes' boundaries and for chords. scripts/train-all runs it.

#include "absl/strings/str_cat.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "base/version.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "client/datasets/stock.h"
#include "models/answers/content.h"
#include "models/default_model.h"
#include "models/training/pitch/chord_training.h"
#include "models/training/tracker/boundary_training.h"

namespace timbrel {
namespace {

// Of the instruments that play phrases, as many are recorded as this times those that are rendered.
constexpr size_t kRecordedPerRendered = 3;

constexpr int kChordsPerPhrase = 2;

struct TrackerFlags {
  std::string recordings;
  std::vector<std::string> folds;
  std::string renders;
  std::string backgrounds;
  std::string only;
  std::string rooms;
  std::string noises;
  std::string out;
  std::string chord_head;
  std::string description;
  int phrases = 10000;
};

void Enlist(const Player& player, size_t times, BoundaryTraining& training) {
  constexpr size_t kLeastNotesForChords = 6;
  training.instruments.insert(training.instruments.end(), times, &player.notes);
  if (player.notes.size() < kLeastNotesForChords) return;
  const size_t for_chords = player.family == "guitar" ? 2 : player.family == "piano" ? 1 : 0;
  training.chord_players.insert(training.chord_players.end(), for_chords * times, &player.notes);
}

absl::Status TrainTracker(const TrackerFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const auto recorded, ReadStock(flags.recordings, flags.folds));
  TIMBREL_ASSIGN_OR_RETURN(const auto rendered, ReadStock(flags.renders, {}));
  BoundaryTraining training{.num_phrases = flags.phrases, .threads = AvailableCores()};
  for (const Player& player : rendered) Enlist(player, 1, training);
  while (training.instruments.size() < (1 + kRecordedPerRendered) * rendered.size()) {
    // An instrument counts by the root of its number of notes.
    for (const Player& player : recorded)
      Enlist(player, static_cast<size_t>(std::sqrt(player.notes.size())), training);
  }
  if (training.chord_players.empty())
    return absl::InvalidArgumentError("chords need the notes of a guitar or a piano");
  TIMBREL_ASSIGN_OR_RETURN(training.beats,
                           ReadSounds(flags.backgrounds, flags.folds, kContentLoop));
  TIMBREL_ASSIGN_OR_RETURN(training.speech,
                           ReadSounds(flags.backgrounds, flags.folds, kContentSpeech));
  TIMBREL_ASSIGN_OR_RETURN(training.surroundings, ReadSurroundings(flags.rooms, flags.noises));
  Say(absl::StrCat("Training on ", flags.phrases, " phrases of ", recorded.size(), " recorded and ",
                   rendered.size(), " rendered instruments"));
  const auto write = [&](const char* name, v1::Head head) {
    head.mutable_provenance()->set_timbrel_version(Version());
    head.mutable_provenance()->set_description(flags.description);
    head.mutable_provenance()->set_seed(training.seed);
    return WriteFileAtomically(absl::StrCat(flags.out, "/", name), head.SerializeAsString());
  };
  if (!flags.chord_head.empty()) {
    TIMBREL_ASSIGN_OR_RETURN(const auto model, DefaultModel());
    TIMBREL_ASSIGN_OR_RETURN(
        const v1::Head chord,
        TrainChordHead(training.instruments, training.surroundings, model->analyzer().pitch_head(),
                       kChordsPerPhrase * flags.phrases, training.threads));
    TIMBREL_RETURN_IF_ERROR(
        WriteFileAtomically(flags.chord_head, chord.SerializeAsString(), IfExists::kFail));
  }
  if (flags.only != "line") {
    TIMBREL_ASSIGN_OR_RETURN(const v1::Head polyphonic, TrainPolyphonicHead(training));
    TIMBREL_RETURN_IF_ERROR(write("polyphonic.head", polyphonic));
  }
  if (flags.only == "polyphonic") return absl::OkStatus();
  TIMBREL_ASSIGN_OR_RETURN(const TrackerHeads heads, TrainTrackerHeads(training));
  TIMBREL_RETURN_IF_ERROR(write("live.head", heads.live));
  TIMBREL_RETURN_IF_ERROR(write("whole.head", heads.whole));
  return write("fragment.head", heads.fragment);
}

}  // namespace
}  // namespace timbrel

int main(int argc, char** argv) {
  timbrel::TrackerFlags flags;
  timbrel::Flags program("timbrel-train-tracker",
                         "Trains the built-in heads for notes' boundaries and for chords.",
                         "  scripts/train-all DATA tracker");
  program.Add("RECORDINGS", "", &flags.recordings, "A data set of single notes").Required();
  program.Add("--folds", "LIST", &flags.folds, "Only these of its folds").SplitAtCommas();
  program.Add("--renders", "DATASET", &flags.renders, "Rendered notes").Required();
  program
      .Add("--backgrounds", "DATASET", &flags.backgrounds,
           "Clips whose `content` is loop or speech")
      .Required();
  program.Add("--only", "HEADS", &flags.only, "Train only these").OneOf({"line", "polyphonic"});
  program.Add("--rooms", "DIR", &flags.rooms, "Impulse responses").Required();
  program.Add("--noises", "DIR", &flags.noises, "Recorded noises").Required();
  program.Add("--phrases", "N", &flags.phrases, "Of six seconds each").Within(100, 1e5);
  program.Add("--out", "DIR", &flags.out, "The source tree's folder models/weights/").Required();
  program.Add("--chord-head", "FILE", &flags.chord_head,
              "Also train the SVM for chords of a new feature version, into this new file");
  program.Add("--description", "TEXT", &flags.description, "Kept in the files");
  program.OnRun([&] { return timbrel::Conclude(timbrel::TrainTracker(flags)); });
  return program.Run(argc, argv);
}
