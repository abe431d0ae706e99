#ifndef TIMBREL_CLIENT_LIBRARY_HEARD_ROOT_H_
#define TIMBREL_CLIENT_LIBRARY_HEARD_ROOT_H_

#include <optional>

#include "absl/status/statusor.h"
#include "client/library/sampler_chunks.h"
#include "timbrel/v1/classifier.pb.h"

// What an answer means to a sampler.
namespace timbrel {

// The note, if it can be relied on. Otherwise the error says why not.
absl::StatusOr<RootNote> HeardRoot(const v1::ClassifyResponse& answer);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_HEARD_ROOT_H_
