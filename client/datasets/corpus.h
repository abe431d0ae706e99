#ifndef TIMBREL_CLIENT_DATASETS_CORPUS_H_
#define TIMBREL_CLIENT_DATASETS_CORPUS_H_

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "base/parallel.h"

namespace timbrel {

struct CorpusOptions {
  std::vector<int> programs;  // From 0.
  // Every one of these for every program. When empty, `notes_per_program` keys are spread over
  // each program's range.
  std::vector<int> keys;
  int notes_per_program = 12;
  std::vector<int> drum_kits;
  int velocity = 0;   // At random when 0.
  double hold_s = 0;  // At random when 0.
  double onset_s = 0.05;
  double length_s = 2.5;
  uint64_t seed = 0;
  int threads = 1;
};

struct CorpusSummary {
  int clips = 0;
  int silent = 0;  // Left out, because the SoundFont has no sound there.
};

// Renders FLAC clips and `manifest.csv` into `folder`.
absl::StatusOr<CorpusSummary> RenderCorpus(const std::string& soundfont,
                                           const std::filesystem::path& folder,
                                           const CorpusOptions& options, const Progress& progress);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_CORPUS_H_
