#ifndef TIMBREL_MODELS_TRANSCRIPTION_TRACKER_MODELS_H_
#define TIMBREL_MODELS_TRANSCRIPTION_TRACKER_MODELS_H_

#include "models/heads/head.h"
#include "models/transcription/boundary_model.h"

// The tracker's learned parts. They are built in, and serve every model. scripts/train-tracker
// makes their files, each a serialised v1::Head.
namespace timbrel {

const BoundaryModel& LiveBoundaryModel();
const BoundaryModel& WholeBoundaryModel();
const BoundaryModel& PolyphonicBoundaryModel();
// The SVM that gives each fragment its FragmentRole.
const Head& FragmentHead();

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_TRACKER_MODELS_H_
