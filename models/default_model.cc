#include "models/default_model.h"

#include "base/embedded_file.h"
#include "base/status_macros.h"
#include "models/model_file.h"

TIMBREL_EMBED_FILE(timbrel_model, TIMBREL_MODEL)

namespace timbrel {

absl::string_view DefaultModelBytes() { return timbrel_model(); }

absl::StatusOr<std::shared_ptr<const Model>> DefaultModel() {
  static const auto* const kModel = [] {
    const absl::StatusOr<ParsedModel> parsed = ParseBuiltInModel(DefaultModelBytes());
    return new auto(parsed.ok() ? Model::FromParsed(*parsed, DefaultModelBytes().size())
                                : parsed.status());
  }();
  return *kModel;
}

absl::StatusOr<std::shared_ptr<const v1::ModelFile>> DefaultModelFile() {
  TIMBREL_ASSIGN_OR_RETURN(ParsedModel parsed, ParseBuiltInModel(DefaultModelBytes()));
  return std::make_shared<const v1::ModelFile>(std::move(parsed.contents));
}

}  // namespace timbrel
