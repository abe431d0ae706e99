#include "models/transcription/tracker_models.h"

#include "base/embedded_file.h"
#include "models/heads/head_file.h"

TIMBREL_EMBED_FILE(timbrel_live_head, TIMBREL_LIVE_HEAD)
TIMBREL_EMBED_FILE(timbrel_whole_head, TIMBREL_WHOLE_HEAD)
TIMBREL_EMBED_FILE(timbrel_keys_head, TIMBREL_KEYS_HEAD)

namespace timbrel {

const BoundaryModel& LiveBoundaryModel() {
  static const auto* const kModel = new auto(
      BoundaryModel::Create(ParseBuiltInHead(timbrel_live_head()), Lookahead::kLive).value());
  return *kModel;
}

const BoundaryModel& WholeBoundaryModel() {
  static const auto* const kModel =
      new auto(BoundaryModel::Create(ParseBuiltInHead(timbrel_whole_head()), Lookahead::kWhole,
                                     Texture::kPolyphonic)
                   .value());
  return *kModel;
}

const KeyModel& BuiltInKeyModel() {
  static const auto* const kModel =
      new auto(KeyModel::Create(ParseBuiltInHead(timbrel_keys_head())).value());
  return *kModel;
}

}  // namespace timbrel
