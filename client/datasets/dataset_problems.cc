#include "client/datasets/dataset_problems.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "audio/codecs/decode.h"
#include "audio/excerpt.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "models/training/training.h"

namespace timbrel {
namespace {

absl::Status CheckClip(const DatasetClip& clip, const AudioLimits& limits) {
  TIMBREL_ASSIGN_OR_RETURN(const std::string bytes, ReadAudioBytes(clip.path, limits));
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeAudio(bytes, limits));
  return FindExcerpt(audio.samples, 1) ? absl::OkStatus()
                                       : absl::InvalidArgumentError("the clip is silent");
}

}  // namespace

std::vector<std::string> ProblemsOfLabelsIn(std::span<const Dataset* const> datasets) {
  std::vector<std::string> labels;
  for (const Dataset* clips : datasets) {
    for (const DatasetClip& clip : *clips) labels.push_back(clip.labels.label);
  }
  return ProblemsOfLabels(labels);
}

absl::Status RefuseToTrain(std::span<const std::string> problems) {
  for (const std::string& problem : problems) Say("error: " + problem);
  return absl::InvalidArgumentError(absl::StrCat("the data has ", problems.size(),
                                                 problems.size() == 1 ? " problem" : " problems",
                                                 "; nothing was trained"));
}

absl::Status ReportProblems(std::vector<std::string> problems,
                            std::span<const Dataset* const> datasets, bool needs_labels,
                            const ClipReader::Options& reading) {
  std::vector<std::string> labels;
  for (const Dataset* clips : datasets) {
    std::vector<absl::Status> outcomes(clips->size());
    TIMBREL_RETURN_IF_ERROR(ParallelFor(clips->size(), reading.threads, [&](size_t i) {
      outcomes[i] = CheckClip((*clips)[i], reading.limits);
      return absl::OkStatus();
    }));
    for (size_t i = 0; i < clips->size(); ++i) {
      if (outcomes[i].ok()) {
        labels.push_back((*clips)[i].labels.label);
      } else {
        problems.push_back(absl::StrCat(NameClip((*clips)[i]), ": ", outcomes[i].message()));
      }
    }
  }
  if (needs_labels) std::ranges::move(ProblemsOfLabels(labels), std::back_inserter(problems));
  return RefuseToTrain(problems);
}

}  // namespace timbrel
