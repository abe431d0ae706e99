#ifndef TIMBREL_TESTS_SUPPORT_UPLOADS_H_
#define TIMBREL_TESTS_SUPPORT_UPLOADS_H_

#include "tests/support/signals.h"

namespace timbrel {

// What people's recordings hold beside the note. Levels are RMS, of the loudest 30 ms.

// The RMS level of the loudest 30 ms.
double PeakLevel(const Samples& samples);

Samples RoomTone(double seconds, double level, uint64_t seed = 1);
Samples Rumble(double seconds, double level);
Samples Hum(double seconds, double level, double mains_hz = 50);
Samples Click(double level);
Samples Bump(double level, uint64_t seed = 1);
Samples Cough(double level, uint64_t seed = 1);
Samples Beep(double level, double hz = 1000, double seconds = 0.1);

}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_UPLOADS_H_
