#include "client/report/png.h"

#include <png.h>

#include <cstdlib>

namespace timbrel {

std::string EncodePng(std::span<const Rgb> pixels, int width) {
  if (pixels.empty()) return "";
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(width),
                  .height = static_cast<png_uint_32>(pixels.size() / width),
                  .format = PNG_FORMAT_RGB};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  // The buffer has the greatest size that a file can take, so only a wrong `width` can fail.
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, nullptr) == 0)
    std::abort();
  bytes.resize(size);
  return bytes;
}

}  // namespace timbrel
