#ifndef TIMBREL_MODELS_TRANSCRIPTION_TRACKER_MODELS_H_
#define TIMBREL_MODELS_TRANSCRIPTION_TRACKER_MODELS_H_

#include "models/transcription/boundary_model.h"
#include "models/transcription/key_model.h"

// The tracker's learned parts. They are built in, and serve every model. scripts/train-tracker
// makes their files, each a serialised v1::Head.
namespace timbrel {

const BoundaryModel& LiveBoundaryModel();
// A whole recording goes through these two in turn, whether it is one line or several.
const BoundaryModel& WholeBoundaryModel();
const KeyModel& BuiltInKeyModel();

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_TRACKER_MODELS_H_
