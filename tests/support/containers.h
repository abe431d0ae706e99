#ifndef TIMBREL_TESTS_SUPPORT_CONTAINERS_H_
#define TIMBREL_TESTS_SUPPORT_CONTAINERS_H_

#include <string>

namespace timbrel {

// Files that Debian's encoders cannot write. All are mono at the analysis rate.

std::string WavAround(const std::string& audio, int format_tag);

// As ISO/IEC 23003-5 has it.
std::string Mp4Around(const std::string& pcm, int bits, bool floats, bool little_endian);

}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_CONTAINERS_H_
