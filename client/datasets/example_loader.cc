#include "client/datasets/example_loader.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_format.h"
#include "audio/excerpt.h"
#include "base/checksum.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "client/datasets/feature_cache.h"
#include "features/pitch/notes.h"
#include "models/training/pitch/pitch_training.h"

namespace timbrel {
void WarnOfOctaveShift(std::span<const int> errors) {
  std::map<int, int> counts;
  for (const int error : errors) ++counts[error];
  const int labelled = static_cast<int>(errors.size());
  for (const auto& [semitones, count] : counts) {
    if (semitones == 0 || semitones % 12 != 0 || 2 * count <= labelled) continue;
    Warn(absl::StrFormat(
        "%d of %d clips sound %d octave%s %s their note labels (C4 is MIDI 60 here); shift the "
        "labels with --shift-octaves %d",
        count, labelled, std::abs(semitones) / 12, std::abs(semitones) > 12 ? "s" : "",
        semitones > 0 ? "above" : "below", semitones / 12));
  }
}

absl::StatusOr<LoadedDataset> LoadExamples(const Dataset& clips, const Analyzer& analyzer,
                                           const LoadOptions& options, ClipReader& reader) {
  const FeatureCache cache(options.cache, analyzer, options.num_variants, options.seed,
                           options.surroundings);
  LoadedDataset loaded{.examples = std::vector<Example>(clips.size())};
  std::vector<Example>& examples = loaded.examples;
  std::vector<char> usable(clips.size());
  TIMBREL_RETURN_IF_ERROR(reader.ForEachFile(clips, [&](size_t i, absl::string_view bytes) {
    // The altered copies depend on the content too.
    const std::string& content = clips[i].labels.content;
    const std::string key = absl::StrCat(bytes, content);
    std::optional<Example> example = cache.Find(key);
    if (!example) {
      TIMBREL_ASSIGN_OR_RETURN(const Audio audio, reader.Decode(clips[i], bytes));
      TIMBREL_ASSIGN_OR_RETURN(
          example, MakeExample(analyzer, analyzer.SamplesOf(audio), options.num_variants,
                               options.seed, options.surroundings, audio.wide_band, content));
      cache.Store(key, *example);
    }
    if (example->features.silent() && !options.keep_silent)
      return absl::InvalidArgumentError("the clip is silent");
    example->labels = clips[i].labels;
    examples[i] = *std::move(example);
    usable[i] = 1;
    return absl::OkStatus();
  }));
  // The examples close ranks in place, because a second list of them could be large.
  loaded.clips.reserve(clips.size());
  for (size_t i = 0; i < clips.size(); ++i) {
    if (usable[i] == 0) continue;
    std::swap(examples[loaded.clips.size()], examples[i]);
    loaded.clips.push_back(clips[i]);
  }
  examples.resize(loaded.clips.size());
  std::vector<int> note_errors;
  for (const Example& example : loaded.examples) {
    const PitchEstimate& heard = example.features.pitch;
    if (example.labels.note && heard.pitched)
      note_errors.push_back(static_cast<int>(std::lround(HzToMidi(heard.frequency_hz))) -
                            *example.labels.note);
  }
  WarnOfOctaveShift(note_errors);
  return loaded;
}

absl::StatusOr<v1::PitchModel> TrainNoteHead(const Dataset& clips, const TrainingOptions& options,
                                             ClipReader& reader, const Surroundings& surroundings) {
  constexpr size_t kMaxStock = 8000;
  const size_t stride = 1 + clips.size() / kMaxStock;
  std::vector<MixingStock> stock(clips.size() / stride + 1);
  std::vector<std::vector<PitchExample>> takes(clips.size());
  TIMBREL_RETURN_IF_ERROR(reader.ForEachClip(clips, [&](size_t i, std::span<const float> samples) {
    ClipLabels labels = clips[i].labels;
    if (labels.group.empty()) labels.group = clips[i].path;
    if (i % stride == 0)
      stock[i / stride] = {
          labels, FindExcerpt(samples, surroundings.sample_rate_hz).value_or(Excerpt()).samples};
    TIMBREL_ASSIGN_OR_RETURN(
        takes[i],
        MakePitchExamples(samples, labels, options.seed + Fingerprint(samples), surroundings));
    return absl::OkStatus();
  }));
  takes.resize(clips.size() + std::max<size_t>(500, stock.size()));
  TIMBREL_RETURN_IF_ERROR(ParallelFor(takes.size() - clips.size(), options.threads, [&](size_t i) {
    TIMBREL_ASSIGN_OR_RETURN(takes[clips.size() + i],
                             MakeCounterExamples(stock, options.seed + i, surroundings));
    return absl::OkStatus();
  }));
  std::vector<PitchExample> examples;
  for (std::vector<PitchExample>& clip : takes)
    std::ranges::move(clip, std::back_inserter(examples));
  return TrainPitchModel(examples, options);
}

}  // namespace timbrel
