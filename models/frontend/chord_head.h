#ifndef TIMBREL_MODELS_FRONTEND_CHORD_HEAD_H_
#define TIMBREL_MODELS_FRONTEND_CHORD_HEAD_H_

#include <span>

#include "models/heads/head.h"

namespace timbrel {

// The SVM with which feature version 2 tells chords from single notes. It is built into the program
// and stored models depend on it, so its file never changes: a new one needs a new feature version.
const Head& ChordHeadOfVersion2();

// Positive if `sound`, which starts at its onset, seems to `head` to be several notes at once and
// not the one note `f0_hz`. It is -1 if the sound is too short to tell.
float ChordMargin(const Head& head, std::span<const float> sound, double f0_hz, int sample_rate_hz);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_FRONTEND_CHORD_HEAD_H_
