// Trains the built-in heads for notes' boundaries and for chords. scripts/train-all runs it.

#include "absl/strings/str_cat.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "client/datasets/stock.h"
#include "models/answers/content.h"
#include "models/default_model.h"
#include "models/training/built_in_head.h"
#include "models/training/pitch/chord_training.h"
#include "models/training/tracker/tracker_training.h"
#include "models/transcription/tracker_models.h"

namespace timbrel {
namespace {

// Of the instruments that play phrases, as many are recorded as this times those that are rendered.
constexpr size_t kRecordedPerRendered = 3;

constexpr int kNumChords = 20000;

struct TrackerFlags {
  std::string recordings;
  std::vector<std::string> folds;
  std::string renders;
  std::string backgrounds;
  bool only_keys = false;
  std::string rooms;
  std::string noises;
  std::string out;
  std::string chord_head;
  std::string description;
  int takes = 24000;
};

void Enlist(const Player& player, size_t times, TakeSources& sources) {
  constexpr size_t kLeastNotesForChords = 6;
  sources.instruments.insert(sources.instruments.end(), times, &player.notes);
  if (player.notes.size() < kLeastNotesForChords) return;
  const size_t for_chords = player.family == "guitar" ? 2 : player.family == "piano" ? 1 : 0;
  sources.chord_players.insert(sources.chord_players.end(), for_chords * times, &player.notes);
}

absl::Status TrainTracker(const TrackerFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const auto recorded, ReadStock(flags.recordings, flags.folds));
  TIMBREL_ASSIGN_OR_RETURN(const auto rendered, ReadStock(flags.renders, {}));
  TrackerTraining training{.num_takes = flags.takes, .threads = AvailableCores()};
  TakeSources& sources = training.sources;
  for (const Player& player : rendered) Enlist(player, 1, sources);
  while (sources.instruments.size() < (1 + kRecordedPerRendered) * rendered.size()) {
    // An instrument counts by the root of its number of notes.
    for (const Player& player : recorded)
      Enlist(player, static_cast<size_t>(std::sqrt(player.notes.size())), sources);
  }
  if (sources.chord_players.empty())
    return absl::InvalidArgumentError("chords need the notes of a guitar or a piano");
  TIMBREL_ASSIGN_OR_RETURN(sources.beats, ReadSounds(flags.backgrounds, flags.folds, kContentLoop));
  TIMBREL_ASSIGN_OR_RETURN(sources.speech,
                           ReadSounds(flags.backgrounds, flags.folds, kContentSpeech));
  TIMBREL_ASSIGN_OR_RETURN(sources.surroundings, ReadSurroundings(flags.rooms, flags.noises));
  Say(absl::StrCat("Training on ", flags.takes, " takes of ", recorded.size(), " recorded and ",
                   rendered.size(), " rendered instruments"));
  const auto write = [&](const char* name, const v1::Head& head) {
    return WriteFileAtomically(absl::StrCat(flags.out, "/", name),
                               BuiltInHeadBytes(head, flags.description, training.seed));
  };
  if (!flags.chord_head.empty()) {
    TIMBREL_ASSIGN_OR_RETURN(const auto model, DefaultModel());
    TIMBREL_ASSIGN_OR_RETURN(
        const v1::Head chord,
        TrainChordHead(sources.instruments, sources.surroundings, model->analyzer().pitch_head(),
                       kNumChords, training.threads));
    TIMBREL_RETURN_IF_ERROR(
        WriteFileAtomically(flags.chord_head, chord.SerializeAsString(), IfExists::kFail));
  }
  std::optional<BoundaryModel> pitches;
  if (!flags.only_keys) {
    TIMBREL_ASSIGN_OR_RETURN(const BoundaryHeads heads, TrainBoundaryHeads(training));
    TIMBREL_RETURN_IF_ERROR(write("live.head", heads.live));
    TIMBREL_RETURN_IF_ERROR(write("whole.head", heads.whole));
    TIMBREL_ASSIGN_OR_RETURN(
        pitches, BoundaryModel::Create(heads.whole, Lookahead::kWhole, Texture::kPolyphonic));
  }
  TIMBREL_ASSIGN_OR_RETURN(const v1::Head keys,
                           TrainKeyHead(training, pitches ? *pitches : WholeBoundaryModel()));
  return write("keys.head", keys);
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
  program.Add("--only-keys", "", &flags.only_keys,
              "Train only the network that comes after the built-in one for pitches");
  program.Add("--rooms", "DIR", &flags.rooms, "Impulse responses").Required();
  program.Add("--noises", "DIR", &flags.noises, "Recorded noises").Required();
  program.Add("--takes", "N", &flags.takes, "Of six seconds each").Within(100, 1e5);
  program.Add("--out", "DIR", &flags.out, "The source tree's folder models/weights/").Required();
  program.Add("--chord-head", "FILE", &flags.chord_head,
              "Also train the SVM for chords of a new feature version, into this new file");
  program.Add("--description", "TEXT", &flags.description, "Kept in the files");
  program.OnRun([&] { return timbrel::Conclude(timbrel::TrainTracker(flags)); });
  return program.Run(argc, argv);
}
