// Trains the built-in heads for notes' boundaries and for chords. scripts/train-all runs it.
#include <map>

#include "absl/strings/str_cat.h"
#include "audio/excerpt.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "base/version.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "client/datasets/clip_reader.h"
#include "client/datasets/training_sounds.h"
#include "features/pitch/notes.h"
#include "models/answers/content.h"
#include "models/default_model.h"
#include "models/training/pitch/chord_training.h"
#include "models/training/surroundings.h"
#include "models/training/tracker/boundary_training.h"

namespace timbrel {
namespace {

constexpr size_t kLongestStockSamples = 5 * Phrase::kSampleRateHz / 2;
constexpr size_t kLongestLeadSamples = Phrase::kSampleRateHz / 5;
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

// Nothing if the clip does not sound its label, as an organ's stop may not.
std::optional<StockNote> StockOf(const PitchHead& head, std::span<const float> clip, int note) {
  std::optional<Excerpt> excerpt = FindExcerpt(clip, kLongestStockSamples);
  if (!excerpt) return std::nullopt;
  const double midi = HzToMidi(head.Vote(ProposeNotePitches(excerpt->samples, 2)).frequency_hz);
  if (!(std::abs(midi - note) < 0.6)) return std::nullopt;
  // With what leads up to the onset, which a slow attack has.
  const size_t lead = std::min(excerpt->onset, kLongestLeadSamples);
  const auto whole = clip.subspan(excerpt->onset - lead, lead + excerpt->samples.size());
  StockNote stock{{whole.begin(), whole.end()}, midi, lead};
  const float gain = 1 / std::sqrt(PeakPower(whole));
  for (float& sample : stock.samples) sample *= gain;
  return stock;
}

// The clips of `folds`, and those that belong to no fold.
absl::StatusOr<Dataset> ReadFolds(const std::string& path, std::span<const std::string> folds,
                                  const DatasetOptions& options = {}) {
  TIMBREL_ASSIGN_OR_RETURN(Dataset clips, ReadDataset(path, options));
  std::erase_if(clips, [&](const DatasetClip& clip) {
    return !folds.empty() && !clip.fold.empty() && std::ranges::count(folds, clip.fold) == 0;
  });
  return clips;
}

struct Player {
  std::string family;
  StockInstrument notes;
};

// A player for each group of each folder.
absl::StatusOr<std::vector<Player>> ReadStock(const std::string& path,
                                              std::span<const std::string> folds) {
  TIMBREL_ASSIGN_OR_RETURN(Dataset clips, ReadFolds(path, folds));
  std::erase_if(clips, [](const DatasetClip& clip) { return !clip.labels.note; });
  TIMBREL_ASSIGN_OR_RETURN(const auto model, DefaultModel());
  std::vector<std::optional<StockNote>> notes(clips.size());
  ClipReader reader({.threads = AvailableCores(), .strict = true}, {});
  TIMBREL_RETURN_IF_ERROR(reader.ForEachClip(clips, [&](size_t i, std::span<const float> samples) {
    notes[i] = StockOf(model->analyzer().pitch_head(), samples, *clips[i].labels.note);
    return absl::OkStatus();
  }));
  std::map<std::string, Player> by_group;
  for (size_t i = 0; i < clips.size(); ++i) {
    if (!notes[i]) continue;
    Player& player =
        by_group[std::filesystem::path(clips[i].path).parent_path() / clips[i].labels.group];
    player.family = clips[i].labels.label;
    player.notes.push_back(*std::move(notes[i]));
  }
  std::vector<Player> players;
  for (auto& [group, player] : by_group) players.push_back(std::move(player));
  if (players.empty()) return absl::InvalidArgumentError(path + ": no clip has a note");
  return players;
}

void Enlist(const Player& player, size_t times, BoundaryTraining& training) {
  constexpr size_t kLeastNotesForChords = 6;
  training.instruments.insert(training.instruments.end(), times, &player.notes);
  if (player.notes.size() < kLeastNotesForChords) return;
  const size_t for_chords = player.family == "guitar" ? 2 : player.family == "piano" ? 1 : 0;
  training.chord_players.insert(training.chord_players.end(), for_chords * times, &player.notes);
}

absl::StatusOr<std::vector<std::vector<float>>> ReadBackgrounds(const TrackerFlags& flags,
                                                                absl::string_view content) {
  TIMBREL_ASSIGN_OR_RETURN(
      Dataset clips, ReadFolds(flags.backgrounds, flags.folds, {.content_column = "content"}));
  std::erase_if(clips, [&](const DatasetClip& clip) { return clip.labels.content != content; });
  std::vector<std::vector<float>> sounds(clips.size());
  ClipReader reader({.threads = AvailableCores(), .strict = true}, {});
  TIMBREL_RETURN_IF_ERROR(reader.ForEachClip(clips, [&](size_t i, std::span<const float> samples) {
    sounds[i].assign(samples.begin(), samples.end());
    return absl::OkStatus();
  }));
  return sounds;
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
  TIMBREL_ASSIGN_OR_RETURN(training.beats, ReadBackgrounds(flags, kContentLoop));
  TIMBREL_ASSIGN_OR_RETURN(training.speech, ReadBackgrounds(flags, kContentSpeech));
  v1::TrainingStart sounds;
  for (const auto& [folder, field] : {std::pair(flags.rooms, sounds.mutable_rooms()),
                                      std::pair(flags.noises, sounds.mutable_noises())}) {
    TIMBREL_ASSIGN_OR_RETURN(const std::vector<std::string> files, ReadTrainingSounds(folder));
    field->Assign(files.begin(), files.end());
  }
  TIMBREL_ASSIGN_OR_RETURN(training.surroundings, DecodeSurroundings(sounds));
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
