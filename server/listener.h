#ifndef TIMBREL_SERVER_LISTENER_H_
#define TIMBREL_SERVER_LISTENER_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "audio/live_mixer.h"
#include "audio/pcm.h"
#include "audio/resampler.h"
#include "models/model.h"
#include "models/transcription/note_tracker.h"
#include "server/live_instrument.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// One Listen stream: bytes in, events out. One thread at a time.
class Listener {
 public:
  // Reads all but the data from `first`.
  static absl::StatusOr<std::unique_ptr<Listener>> Create(const v1::ListenRequest& first,
                                                          std::shared_ptr<const Model> model,
                                                          const AudioLimits& limits);

  // Both append to `events`.
  absl::Status Push(absl::string_view bytes, std::vector<v1::ListenResponse>& events);
  absl::Status Finish(std::vector<v1::ListenResponse>& events);

  double heard_s() const { return static_cast<double>(frames_) / format_.rate_hz; }

 private:
  Listener(std::shared_ptr<const Model> model, const PcmFormat& format, Resampler resampler,
           double a4_hz, bool include_readings, const TrackingOptions& tracking);
  absl::Status Take(absl::string_view block, bool last, std::vector<v1::ListenResponse>& events);
  void Report(const NoteTracker::Event& event, std::vector<v1::ListenResponse>& events);

  std::shared_ptr<const Model> model_;
  PcmFormat format_;
  LiveMixer mixer_;
  Resampler resampler_;
  NoteTracker tracker_;
  std::optional<LiveInstrument> instrument_;
  double a4_hz_;
  int transpose_ = 0;
  bool include_readings_;
  std::string pending_;
  int64_t frames_ = 0;
  int sounding_note_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_LISTENER_H_
