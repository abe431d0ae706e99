// Fits the built-in weights for the tempo and the key. scripts/train-all runs it.
#include <numeric>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "client/datasets/clip_reader.h"
#include "features/pitch/notes.h"
#include "features/rhythm/tempo.h"
#include "features/tonal/key.h"
#include "models/heads/term_weights.h"
#include "models/training/choice_fitting.h"

namespace timbrel {
namespace {

struct RhythmFlags {
  std::string manifest;
  std::string out;
  std::string description;
};

// How well listeners found each semitone to fit a major key and a minor one (Krumhansl and Kessler,
// 1982).
constexpr std::array<std::array<float, 12>, 2> kProbeToneRatings = {
    {{6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88},
     {6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17}}};

// Made loops know only a few progressions, so their fit is drawn towards those ratings.
std::vector<float> PriorOfKeyWeights() {
  constexpr float kOddsPerRating = 2;
  std::vector<float> prior;
  for (const auto& ratings : kProbeToneRatings) {
    const float mean = std::reduce(ratings.begin(), ratings.end()) / 12;
    for (const float rating : ratings) prior.push_back(kOddsPerRating * (rating - mean));
  }
  prior.resize(kKeyTerms.size());
  return prior;
}

// A label that is no number says that the clip has no pulse, which is a candidate without terms.
Choice ChoiceOfTempo(std::span<const float> clip, const std::string& label) {
  double truth = 0;
  const bool pulses = absl::SimpleAtod(label, &truth);
  TempoCandidates candidates = ProposeTempos(clip, /*is_whole_file=*/true);
  Choice choice{std::move(candidates.terms)};
  for (const double bpm : candidates.bpms)
    choice.right.push_back(pulses && std::abs(bpm / truth - 1) < kSameTempoShare);
  choice.terms.AppendRow(std::array<float, kTempoTerms.size()>{});
  choice.right.push_back(!pulses);
  return choice;
}

Choice ChoiceOfKey(std::span<const float> clip, const std::string& label) {
  KeyCandidates candidates = ProposeKeys(clip, kStandardA4Hz);
  Choice choice{std::move(candidates.terms)};
  for (const Key& key : candidates.keys) choice.right.push_back(key == ParseKey(label));
  return choice;
}

// Fits the weights of the manifest's column `subject`, into the file of that name.
absl::Status FitWeights(const RhythmFlags& flags, const std::string& subject,
                        Choice (*choice_of)(std::span<const float>, const std::string&),
                        std::span<const char* const> terms, std::span<const float> prior,
                        double pull) {
  TIMBREL_ASSIGN_OR_RETURN(const Dataset clips,
                           ReadDataset(flags.manifest, {.label_column = subject}));
  std::vector<Choice> choices(clips.size());
  ClipReader reader({.threads = AvailableCores(), .strict = true}, {});
  TIMBREL_RETURN_IF_ERROR(reader.ForEachClip(clips, [&](size_t i, std::span<const float> samples) {
    choices[i] = choice_of(samples, clips[i].labels.label);
    return absl::OkStatus();
  }));
  std::erase_if(choices,
                [](const Choice& choice) { return std::ranges::count(choice.right, true) == 0; });
  const std::string text =
      absl::StrFormat("# %s\n# Fitted on %d clips.\n%s", flags.description, choices.size(),
                      FormatWeights(terms, FitChoices(choices, prior, pull)));
  return WriteFileAtomically(absl::StrFormat("%s/%s.txt", flags.out, subject), text);
}

absl::Status TrainRhythm(const RhythmFlags& flags) {
  constexpr double kPullOfTempo = 0.4;
  constexpr double kPullOfKey = 3;
  TIMBREL_RETURN_IF_ERROR(FitWeights(flags, "tempo", ChoiceOfTempo, kTempoTerms,
                                     std::array<float, kTempoTerms.size()>{}, kPullOfTempo));
  return FitWeights(flags, "key", ChoiceOfKey, kKeyTerms, PriorOfKeyWeights(), kPullOfKey);
}

}  // namespace
}  // namespace timbrel

int main(int argc, char** argv) {
  timbrel::RhythmFlags flags;
  timbrel::Flags program("timbrel-train-rhythm",
                         "Fits the built-in weights for the tempo and the key.",
                         "  scripts/train-all DATA rhythm");
  program.Add("MANIFEST", "", &flags.manifest, "Clips with the columns `tempo` and `key`, or none")
      .Required();
  program.Add("--out", "DIR", &flags.out, "The source tree's folder models/weights/").Required();
  program.Add("--description", "TEXT", &flags.description, "Kept in the files");
  program.OnRun([&] { return timbrel::Conclude(timbrel::TrainRhythm(flags)); });
  return program.Run(argc, argv);
}
