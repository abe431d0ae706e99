#ifndef TIMBREL_MODELS_TRAINING_BUILT_IN_HEAD_H_
#define TIMBREL_MODELS_TRAINING_BUILT_IN_HEAD_H_

#include <string>

#include "base/version.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// The file of a head for models/weights/, which says how it was made.
inline std::string BuiltInHeadBytes(v1::Head head, const std::string& description, uint64_t seed) {
  head.mutable_provenance()->set_timbrel_version(Version());
  head.mutable_provenance()->set_description(description);
  head.mutable_provenance()->set_seed(seed);
  return head.SerializeAsString();
}

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_BUILT_IN_HEAD_H_
