#ifndef TIMBREL_SERVER_LIVE_INSTRUMENT_H_
#define TIMBREL_SERVER_LIVE_INSTRUMENT_H_

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "models/model.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// Names the instrument of a live stream, from its last few notes. `model` must outlive it.
class LiveInstrument {
 public:
  explicit LiveInstrument(const Model& model, ClassifyOptions options = {})
      : model_(model), options_(std::move(options)) {}

  void Push(std::span<const float> samples);
  void BeginNote(double time_s) { start_s_ = time_s; }
  // Once for each note, when enough of it has sounded or it `ends`, fills in the event's family and
  // instrument.
  void Describe(bool ends, v1::NoteEvent& event);

 private:
  const Model& model_;
  ClassifyOptions options_;
  std::deque<float> recent_;
  int64_t dropped_ = 0;
  std::optional<double> start_s_;  // Of a note that has not been classified.
  std::deque<v1::ClassifyResponse> answers_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_LIVE_INSTRUMENT_H_
