#ifndef TIMBREL_CLIENT_REPORT_PNG_H_
#define TIMBREL_CLIENT_REPORT_PNG_H_

#include <array>
#include <cstdint>
#include <span>
#include <string>

namespace timbrel {

using Rgb = std::array<uint8_t, 3>;

// A PNG file from rows of pixels, the top one first (libpng). Each side has at most a million
// pixels. Empty if there are none.
std::string EncodePng(std::span<const Rgb> pixels, int width);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_PNG_H_
