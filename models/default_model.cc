#include "models/default_model.h"

#include "base/status_macros.h"
#include "models/model_file.h"

asm(".pushsection .rodata\n"
    ".ident \"model " TIMBREL_MODEL_HASH
    "\"\n"
    "timbrel_model_begin:\n"
    // Split, because ccache refuses to cache a file that spells out this directive.
    ".inc"
    "bin \"" TIMBREL_MODEL_PATH
    "\"\n"
    "timbrel_model_end:\n"
    ".popsection\n");

extern "C" __attribute__((visibility("hidden"))) const char timbrel_model_begin[],
    timbrel_model_end[];

namespace timbrel {

absl::string_view DefaultModelBytes() {
  const auto size = reinterpret_cast<uintptr_t>(timbrel_model_end) -
                    reinterpret_cast<uintptr_t>(timbrel_model_begin);
  return {timbrel_model_begin, size};
}

absl::StatusOr<std::shared_ptr<const Model>> DefaultModel() {
  static const auto* const kModel = new auto(Model::FromBytes(DefaultModelBytes()));
  return *kModel;
}

absl::StatusOr<std::shared_ptr<const v1::ModelFile>> DefaultModelFile() {
  TIMBREL_ASSIGN_OR_RETURN(ParsedModel parsed, ParseModel(DefaultModelBytes()));
  return std::make_shared<const v1::ModelFile>(std::move(parsed.contents));
}

}  // namespace timbrel
