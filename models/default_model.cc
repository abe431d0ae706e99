#include "models/default_model.h"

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

}  // namespace timbrel
