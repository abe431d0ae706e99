#ifndef TIMBREL_TESTS_SUPPORT_EXAMPLES_H_
#define TIMBREL_TESTS_SUPPORT_EXAMPLES_H_

#include "audio/codecs/decode.h"
#include "base/files.h"
#include "models/default_model.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {

inline Samples ExampleClip(const std::string& name) {
  return DecodeAudio(*ReadFile(SourcePath("examples/" + name), 1 << 20))->samples;
}

// The default model's answer.
inline v1::ClassifyResponse Hear(const Samples& samples, const ClassifyOptions& options = {}) {
  return (*DefaultModel())->Classify(samples, options);
}

}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_EXAMPLES_H_
