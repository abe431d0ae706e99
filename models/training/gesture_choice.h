#ifndef TIMBREL_MODELS_TRAINING_GESTURE_CHOICE_H_
#define TIMBREL_MODELS_TRAINING_GESTURE_CHOICE_H_

#include <span>

#include "models/training/head_training.h"

namespace timbrel {

// Whether the labels that are nearest to each other in timbre differ more in their gesture, which
// is the last `num_gesture_features` columns. Playing techniques do. Instruments do not, and a
// model that knew them by their notes' lengths and rooms would fail on other recordings.
bool LabelsDifferInGesture(std::span<const HeadExample> examples, int num_gesture_features);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_GESTURE_CHOICE_H_
