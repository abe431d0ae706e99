#include "audio/pcm.h"

#include <bit>
#include <cstdint>
#include <cstring>

namespace timbrel {
namespace {

static_assert(std::endian::native == std::endian::little);

template <typename Sample>
std::vector<float> ConvertSamples(absl::string_view bytes, float scale, float zero = 0) {
  std::vector<float> samples(bytes.size() / sizeof(Sample));
  for (size_t i = 0; i < samples.size(); ++i) {
    Sample sample;
    std::memcpy(&sample, bytes.data() + i * sizeof(Sample), sizeof(Sample));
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
  if (format.encoding == PcmFormat::Encoding::kUint8)
    return ConvertSamples<uint8_t>(bytes, 0x1p-7F, 128);
  return ConvertSamples<float>(bytes, 1);
}

}  // namespace timbrel
