#include "models/frontend/chord_head.h"

#include "base/embedded_file.h"
#include "features/tonal/chord_description.h"
#include "models/heads/head_file.h"

TIMBREL_EMBED_FILE(timbrel_chord_head, TIMBREL_CHORD_HEAD)

namespace timbrel {

const Head& ChordHeadOfVersion2() {
  static const auto* const kHead =
      new auto(Head::Create(ParseBuiltInHead(timbrel_chord_head()), kChordDescriptionSize).value());
  return *kHead;
}

float ChordMargin(const Head& head, std::span<const float> sound, double f0_hz,
                  int sample_rate_hz) {
  if (sound.size() < kLeastChordSamples) return -1;
  return head.Decide(Matrix(kChordDescriptionSize, DescribeAsChord(sound, f0_hz, sample_rate_hz)))
      .values(0, 0);
}

}  // namespace timbrel
