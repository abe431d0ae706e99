#ifndef TIMBREL_CLIENT_DATASETS_DATASET_H_
#define TIMBREL_CLIENT_DATASETS_DATASET_H_

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "base/labels.h"
#include "models/training/example.h"

namespace timbrel {

struct DatasetClip {
  std::string path;
  ClipLabels labels;
  std::string fold;
  int line = 0;                  // In the manifest, if there is one.
  bool path_is_escaped = false;  // The manifest is one that Timbrel wrote.
};

// What was wrong with a manifest's rows.
struct RowReport {
  std::vector<std::string> problems;
  // In the output of `classify`: rows of silent or failed files, or whose labels were cleared.
  int num_unanswered = 0;
};

struct DatasetOptions {
  std::string label_column;          // "family" or "label" when empty.
  std::string group_column;          // "group", if there is one, when empty.
  std::string fold_column;           // "fold", if there is one, when empty.
  bool labels_optional = false;      // A clip outside any sub-folder is labelled with its own name.
  int shift_octaves = 0;             // Added to the notes.
  bool instrument_suffices = false;  // A row may have an instrument and no label.
  // If set, bad rows are reported here and left out. Otherwise they are an error, which names all.
  RowReport* report = nullptr;
  std::string content_column;  // None when empty.
};

using Dataset = std::vector<DatasetClip>;

// Reads a CSV manifest, a folder that holds `manifest.csv`, NSynth's folder, or a folder with one
// sub-folder a label. Labels that differ only in case, outer spaces or Unicode composition become
// one.
absl::StatusOr<Dataset> ReadDataset(const std::filesystem::path& path,
                                    const DatasetOptions& options = {});

// Gives every label the spelling that most of its clips have.
void UnifyLabels(const std::vector<Dataset*>& datasets);

// Warns of each label that differs only by punctuation or width from another, or from one in
// `known`.
void WarnOfLookAlikes(const Dataset& clips, const Dataset& known = {});

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_DATASET_H_
