#ifndef TIMBREL_TESTS_SUPPORT_EXAMPLES_H_
#define TIMBREL_TESTS_SUPPORT_EXAMPLES_H_

#include "audio/codecs/decode.h"
#include "audio/resampler.h"
#include "base/files.h"
#include "models/default_model.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {

inline Samples ExampleClip(const std::string& name) {
  return DecodeAudio(*ReadFile(SourcePath("examples/" + name), 1 << 20))->samples;
}

inline Samples Transposed(const Samples& clip, int semitones) {
  return *Resample(clip, kDefaultSampleRateHz * std::exp2(semitones / 12.0), kDefaultSampleRateHz);
}

// A clip played at each of the steps, for a third of a second.
inline Samples InARow(const std::string& example, const std::vector<int>& steps) {
  std::vector<Samples> notes;
  for (const int step : steps) {
    Samples& note = notes.emplace_back(Transposed(ExampleClip(example), step));
    note.resize(kDefaultSampleRateHz / 3);
    for (size_t i = 0; i < 320; ++i) note[note.size() - 1 - i] *= static_cast<float>(i) / 320;
  }
  return Joined(notes);
}

// The default model's answer.
inline v1::ClassifyResponse Hear(const Samples& samples, const ClassifyOptions& options = {}) {
  return (*DefaultModel())->Classify(samples, options);
}

}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_EXAMPLES_H_
