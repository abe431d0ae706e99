#include "client/report/png.h"

#include <zlib.h>

#include "base/checksum.h"

namespace timbrel {
namespace {

std::string BigEndian(size_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

std::string PngChunk(const std::string& type, const std::string& data) {
  return BigEndian(data.size()) + type + data + BigEndian(Checksum(type + data));
}

}  // namespace

std::string EncodePng(std::span<const Rgb> pixels, int width) {
  std::string rows;
  for (size_t i = 0; i < pixels.size(); ++i) {
    if (i % width == 0) rows += '\0';  // No filter.
    rows.append(pixels[i].begin(), pixels[i].end());
  }
  uLongf size = compressBound(rows.size());
  std::string packed(size, '\0');
  compress(reinterpret_cast<Bytef*>(packed.data()), &size,
           reinterpret_cast<const Bytef*>(rows.data()), rows.size());
  packed.resize(size);
  const std::string eight_bit_rgb("\x08\x02\0\0\0", 5);
  return "\x89PNG\r\n\x1A\n" +
         PngChunk("IHDR", BigEndian(width) + BigEndian(pixels.size() / width) + eight_bit_rgb) +
         PngChunk("IDAT", packed) + PngChunk("IEND", "");
}

}  // namespace timbrel
