#include "client/datasets/stock.h"

#include <map>

#include "audio/excerpt.h"
#include "base/status_macros.h"
#include "client/datasets/clip_reader.h"
#include "client/datasets/training_sounds.h"
#include "features/pitch/notes.h"
#include "models/default_model.h"
#include "models/training/surroundings.h"

namespace timbrel {
namespace {

constexpr size_t kLongestStockSamples = 5 * Phrase::kSampleRateHz / 2;
constexpr size_t kLongestLeadSamples = Phrase::kSampleRateHz / 5;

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

absl::StatusOr<Dataset> ReadFolds(const std::string& path, std::span<const std::string> folds,
                                  const DatasetOptions& options = {}) {
  TIMBREL_ASSIGN_OR_RETURN(Dataset clips, ReadDataset(path, options));
  std::erase_if(clips, [&](const DatasetClip& clip) {
    return !folds.empty() && !clip.fold.empty() && std::ranges::count(folds, clip.fold) == 0;
  });
  return clips;
}

absl::StatusOr<std::vector<std::vector<float>>> SamplesOfClips(const Dataset& clips) {
  std::vector<std::vector<float>> sounds(clips.size());
  ClipReader reader({.threads = AvailableCores(), .strict = true}, {});
  TIMBREL_RETURN_IF_ERROR(reader.ForEachClip(clips, [&](size_t i, std::span<const float> samples) {
    sounds[i].assign(samples.begin(), samples.end());
    return absl::OkStatus();
  }));
  return sounds;
}

// Calls add(clip, samples, player) for each clip, and keeps the players that were given a sound.
template <typename Add>
absl::StatusOr<std::vector<Player>> PlayersOf(const std::string& path, const Dataset& clips,
                                              const Add& add) {
  TIMBREL_ASSIGN_OR_RETURN(auto sounds, SamplesOfClips(clips));
  std::map<std::pair<std::string, std::string>, Player> by_group;
  for (size_t i = 0; i < clips.size(); ++i) {
    const ClipLabels& labels = clips[i].labels;
    const std::string group = std::filesystem::path(clips[i].path).parent_path() / labels.group;
    const auto entry = by_group.try_emplace({group, labels.instrument()}, labels.label,
                                            labels.instrument(), group);
    add(clips[i], std::move(sounds[i]), entry.first->second);
  }
  std::vector<Player> players;
  for (auto& [key, player] : by_group) {
    if (!player.notes.empty() || !player.phrases.empty()) players.push_back(std::move(player));
  }
  if (players.empty()) return absl::InvalidArgumentError(path + ": no clip can be played");
  return players;
}

}  // namespace

absl::StatusOr<std::vector<Player>> ReadStock(const std::string& path,
                                              std::span<const std::string> folds) {
  TIMBREL_ASSIGN_OR_RETURN(Dataset clips, ReadFolds(path, folds));
  std::erase_if(clips, [](const DatasetClip& clip) { return !clip.labels.note; });
  TIMBREL_ASSIGN_OR_RETURN(const auto model, DefaultModel());
  return PlayersOf(
      path, clips, [&](const DatasetClip& clip, std::span<const float> samples, Player& player) {
        if (auto note = StockOf(model->analyzer().pitch_head(), samples, *clip.labels.note))
          player.notes.push_back(*std::move(note));
      });
}

absl::StatusOr<std::vector<Player>> ReadPhrases(const std::string& path,
                                                std::span<const std::string> folds) {
  TIMBREL_ASSIGN_OR_RETURN(const Dataset clips, ReadFolds(path, folds));
  return PlayersOf(path, clips,
                   [](const DatasetClip& /*clip*/, std::vector<float> samples, Player& player) {
                     player.phrases.push_back(std::move(samples));
                   });
}

absl::StatusOr<std::vector<std::vector<float>>> ReadSounds(const std::string& path,
                                                           std::span<const std::string> folds,
                                                           absl::string_view content, size_t most) {
  TIMBREL_ASSIGN_OR_RETURN(Dataset clips, ReadFolds(path, folds, {.content_column = "content"}));
  std::erase_if(clips, [&](const DatasetClip& clip) { return clip.labels.content != content; });
  if (clips.size() > most) {
    Random(0).Shuffle(clips);
    clips.resize(most);
  }
  return SamplesOfClips(clips);
}

absl::StatusOr<Surroundings> ReadSurroundings(const std::string& rooms, const std::string& noises) {
  v1::TrainingStart sounds;
  for (const auto& [folder, field] :
       {std::pair(rooms, sounds.mutable_rooms()), std::pair(noises, sounds.mutable_noises())}) {
    TIMBREL_ASSIGN_OR_RETURN(const std::vector<std::string> files, ReadTrainingSounds(folder));
    field->Assign(files.begin(), files.end());
  }
  return DecodeSurroundings(sounds);
}

}  // namespace timbrel
