#ifndef TIMBREL_MODELS_MODEL_FILE_H_
#define TIMBREL_MODELS_MODEL_FILE_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

inline constexpr char kModelMagic[] = "TIMBREL\n";
inline constexpr uint32_t kModelFormatVersion = 3;
inline constexpr int64_t kMaxModelBytes = int64_t{256} << 20;

// The envelope of docs/model-file.md around the message.
std::string SerializeModel(const v1::ModelFile& model);

struct ParsedModel {
  v1::ModelFile contents;
  uint32_t format_version;
  uint32_t checksum;
};

// Checks the envelope. Model::Create() checks the contents.
absl::StatusOr<ParsedModel> ParseModel(absl::string_view bytes);
// The same for bytes that are part of the program, whose checksum a test has checked.
absl::StatusOr<ParsedModel> ParseBuiltInModel(absl::string_view bytes);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_MODEL_FILE_H_
