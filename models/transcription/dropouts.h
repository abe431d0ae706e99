#ifndef TIMBREL_MODELS_TRANSCRIPTION_DROPOUTS_H_
#define TIMBREL_MODELS_TRANSCRIPTION_DROPOUTS_H_

#include <span>
#include <vector>

namespace timbrel {

// Fills each silence of up to 14 ms that a recorder left within a sound, by repeating the earlier
// stretch that joins on best, as telephones do for lost packets. `clip` is at 16 kHz.
std::vector<float> WithoutDropouts(std::span<const float> clip);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_DROPOUTS_H_
