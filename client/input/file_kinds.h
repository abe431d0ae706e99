#ifndef TIMBREL_CLIENT_INPUT_FILE_KINDS_H_
#define TIMBREL_CLIENT_INPUT_FILE_KINDS_H_

#include <string>

namespace timbrel {

// What a file on the disk is, by its name and its first bytes.

// Whether it is worth decoding. A file that is named like audio always is, so that a broken one is
// reported.
bool SeemsAudio(const std::string& path);

// Whether it starts like audio, or is named so and is no text, as a damaged recording is.
bool HoldsRecording(const std::string& path);

bool HoldsModel(const std::string& path);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_INPUT_FILE_KINDS_H_
