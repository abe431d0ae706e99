#include "models/transcription/tracker_models.h"

#include "base/embedded_file.h"
#include "models/heads/head_file.h"
#include "models/transcription/fragments.h"

TIMBREL_EMBED_FILE(timbrel_live_head, TIMBREL_LIVE_HEAD)
TIMBREL_EMBED_FILE(timbrel_whole_head, TIMBREL_WHOLE_HEAD)
TIMBREL_EMBED_FILE(timbrel_polyphonic_head, TIMBREL_POLYPHONIC_HEAD)
TIMBREL_EMBED_FILE(timbrel_fragment_head, TIMBREL_FRAGMENT_HEAD)

namespace timbrel {

const BoundaryModel& LiveBoundaryModel() {
  static const auto* const kModel = new auto(
      BoundaryModel::Create(ParseBuiltInHead(timbrel_live_head()), Lookahead::kLive).value());
  return *kModel;
}

const BoundaryModel& WholeBoundaryModel() {
  static const auto* const kModel = new auto(
      BoundaryModel::Create(ParseBuiltInHead(timbrel_whole_head()), Lookahead::kWhole).value());
  return *kModel;
}

const BoundaryModel& PolyphonicBoundaryModel() {
  static const auto* const kModel =
      new auto(BoundaryModel::Create(ParseBuiltInHead(timbrel_polyphonic_head()), Lookahead::kWhole,
                                     Texture::kPolyphonic)
                   .value());
  return *kModel;
}

const Head& FragmentHead() {
  static const auto* const kHead = new auto(
      Head::Create(ParseBuiltInHead(timbrel_fragment_head()), kFragmentDescriptionSize).value());
  return *kHead;
}

}  // namespace timbrel
