#ifndef TIMBREL_SERVER_CLASSIFY_TOGETHER_CALL_H_
#define TIMBREL_SERVER_CLASSIFY_TOGETHER_CALL_H_

#include <memory>

#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "base/interrupt.h"
#include "models/answers/answer_averager.h"
#include "models/model_store.h"

namespace timbrel {

// One ClassifyTogether call: clips in, one answer out. One thread at a time.
class ClassifyTogetherCall {
 public:
  ClassifyTogetherCall(NamedModel model, ClassifyOptions options, const AudioLimits& limits);

  // Returns the clip's length in seconds. A clip that cannot be used is only noted; an error is the
  // interrupt's.
  absl::StatusOr<double> Add(const v1::ClassifyTogetherRequest& clip, const Interrupt& interrupt);
  absl::StatusOr<v1::ClassifyTogetherResponse> Finish();

 private:
  NamedModel model_;
  ClassifyOptions options_;
  AudioLimits limits_;
  AnswerAverager averager_;
  v1::ClassifyTogetherResponse response_;
};

// The outcome of a call without any clip.
absl::Status NoClipsToPool();

}  // namespace timbrel

#endif  // TIMBREL_SERVER_CLASSIFY_TOGETHER_CALL_H_
