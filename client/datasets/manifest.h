#ifndef TIMBREL_CLIENT_DATASETS_MANIFEST_H_
#define TIMBREL_CLIENT_DATASETS_MANIFEST_H_

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "client/datasets/dataset.h"

namespace timbrel {

// Reads a manifest as any spreadsheet saves it. Paths stay as written. Errors give the line.
absl::StatusOr<Dataset> ParseManifest(absl::string_view bytes, const DatasetOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_MANIFEST_H_
