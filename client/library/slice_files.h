#ifndef TIMBREL_CLIENT_LIBRARY_SLICE_FILES_H_
#define TIMBREL_CLIENT_LIBRARY_SLICE_FILES_H_

#include <span>
#include <string>

#include "absl/functional/function_ref.h"
#include "audio/codecs/recording.h"
#include "client/library/slicing.h"

namespace timbrel {

// Gives `use` each slice of the file `take` as a file of its own, faded at both ends against
// clicks. The slices are in order, and only one of them is in memory at a time.
absl::Status CutSlices(absl::string_view take, const AudioLimits& limits,
                       const RecordingFormat& format, std::span<const Slice> slices,
                       absl::FunctionRef<absl::Status(const Slice&, std::string file)> use);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_SLICE_FILES_H_
