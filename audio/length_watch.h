#ifndef TIMBREL_AUDIO_LENGTH_WATCH_H_
#define TIMBREL_AUDIO_LENGTH_WATCH_H_

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace timbrel {

// While it lives, it is told how long each clip that is decoded on its thread has proved to be,
// from the header on. So a scheduler learns the size of some work, whatever lies between it and the
// decoder. Its error ends the decoding.
class LengthWatch {
 public:
  using Listener = absl::FunctionRef<absl::Status(double seconds)>;

  // `listener` must outlive the watch.
  explicit LengthWatch(Listener listener);
  ~LengthWatch();
  LengthWatch(const LengthWatch&) = delete;
  LengthWatch& operator=(const LengthWatch&) = delete;

  // Tells the thread's latest watch, if it has one.
  static absl::Status Report(double seconds);

 private:
  Listener listener_;
  const LengthWatch* earlier_;
};

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_LENGTH_WATCH_H_
