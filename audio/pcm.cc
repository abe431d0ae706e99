#include "audio/pcm.h"

#include <bit>
#include <cstdint>
#include <cstring>

namespace timbrel {
namespace {

static_assert(std::endian::native == std::endian::little);

// A sample of fewer `kBytes` than its type fills the high ones.
template <typename Sample, size_t kBytes = sizeof(Sample)>
std::vector<float> ConvertSamples(absl::string_view bytes, float scale, float zero = 0) {
  std::vector<float> samples(bytes.size() / kBytes);
  for (size_t i = 0; i < samples.size(); ++i) {
    Sample sample{};
    std::memcpy(reinterpret_cast<char*>(&sample) + sizeof(Sample) - kBytes,
                bytes.data() + i * kBytes, kBytes);
    samples[i] = scale * (static_cast<float>(sample) - zero);
  }
  return samples;
}

}  // namespace

std::vector<float> PcmToFloats(absl::string_view bytes, const PcmFormat& format) {
  if (format.encoding == PcmFormat::Encoding::kInt16)
    return ConvertSamples<int16_t>(bytes, 0x1p-15F);
  if (format.encoding == PcmFormat::Encoding::kInt32)
    return ConvertSamples<int32_t>(bytes, 0x1p-31F);
  if (format.encoding == PcmFormat::Encoding::kInt24)
    return ConvertSamples<int32_t, 3>(bytes, 0x1p-31F);
  if (format.encoding == PcmFormat::Encoding::kUint8)
    return ConvertSamples<uint8_t>(bytes, 0x1p-7F, 128);
  return ConvertSamples<float>(bytes, 1);
}

}  // namespace timbrel
