#ifndef TIMBREL_CLIENT_LIBRARY_TAGGING_H_
#define TIMBREL_CLIENT_LIBRARY_TAGGING_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

struct TaggedSample {
  std::optional<std::string> bytes;   // Nothing if the file is to stay as it is.
  std::vector<std::string> changes;   // Such as "root note C4 +3 cents".
  std::vector<std::string> left_out;  // What was not written, and why.
};

// Writes what is certain in `answer` into the file. With `overwrite`, also over a root note, a
// tempo, a key or a label that it has.
absl::StatusOr<TaggedSample> TagSample(absl::string_view file, const v1::ClassifyResponse& answer,
                                       bool overwrite);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_TAGGING_H_
