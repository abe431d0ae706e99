#include "server/classify_together_call.h"

#include "base/out_of_memory.h"
#include "base/text.h"
#include "models/decision/classify.h"
#include "server/request_audio.h"

namespace timbrel {
namespace {

constexpr int kMostListedSkips = 100;
constexpr size_t kMostIdBytes = 4096;

}  // namespace

ClassifyTogetherCall::ClassifyTogetherCall(NamedModel model, ClassifyOptions options,
                                           const AudioLimits& limits)
    : model_(std::move(model)),
      options_(std::move(options)),
      limits_(limits),
      averager_(model_.model->family_head()) {
  response_.set_model(model_.Reference());
  response_.set_num_silent(0);
  response_.set_num_skipped(0);
}

absl::StatusOr<double> ClassifyTogetherCall::Add(const v1::ClassifyTogetherRequest& clip,
                                                 const Interrupt& interrupt) {
  const absl::StatusOr<Audio> audio =
      UnlessOutOfMemory([&] { return DecodeRequest(clip.request(), limits_, interrupt); });
  if (interrupt) TIMBREL_RETURN_IF_ERROR(interrupt());
  if (absl::IsAborted(audio.status())) return audio.status();  // It will be added again.
  if (!audio.ok()) {
    response_.set_num_skipped(response_.num_skipped() + 1);
    if (response_.skipped_size() == kMostListedSkips) return 0;
    v1::SkippedClip& skipped = *response_.add_skipped();
    skipped.set_id(ToUtf8(clip.id().substr(0, kMostIdBytes)));
    skipped.mutable_error()->set_code(static_cast<int>(audio.status().code()));
    skipped.mutable_error()->set_message(ToUtf8(audio.status().message()));
    return 0;
  }
  TIMBREL_ASSIGN_OR_RETURN(const v1::ClassifyResponse answer,
                           ClassifyWholeClip(*model_.model, *audio, options_, interrupt));
  if (answer.silent()) {
    response_.set_num_silent(response_.num_silent() + 1);
  } else {
    averager_.Add(answer, answer.sound().end_s() - answer.sound().start_s());
  }
  return audio->duration_s();
}

absl::StatusOr<v1::ClassifyTogetherResponse> ClassifyTogetherCall::Finish() {
  if (averager_.size() + response_.num_silent() == 0) {
    if (response_.skipped().empty()) return NoClipsToPool();
    const v1::SkippedClip& first = response_.skipped(0);
    return absl::Status(
        static_cast<absl::StatusCode>(first.error().code()),
        "none of the clips can be used; " + first.id() + ": " + first.error().message());
  }
  response_.set_num_clips(averager_.size());
  if (averager_.size() > 0) averager_.Describe(response_);
  return response_;
}

absl::Status NoClipsToPool() { return absl::InvalidArgumentError("there are no clips to pool"); }

}  // namespace timbrel
