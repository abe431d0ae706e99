#include "server/listener.h"

#include "audio/limits.h"
#include "features/pitch/notes.h"
#include "models/answers/answers.h"
#include "models/answers/written_pitch.h"
#include "models/transcription/transcription.h"
#include "server/request_audio.h"

namespace timbrel {

absl::StatusOr<std::unique_ptr<Listener>> Listener::Create(const v1::ListenRequest& first,
                                                           std::shared_ptr<const Model> model,
                                                           const AudioLimits& limits) {
  TIMBREL_ASSIGN_OR_RETURN(const PcmFormat format, PcmFormatOf(first.pcm()));
  TIMBREL_RETURN_IF_ERROR(CheckLayout(format.rate_hz, format.channels, limits));
  TIMBREL_ASSIGN_OR_RETURN(const ClassifyOptions options, model->Interpret(PitchOptionsOf(first)));
  TIMBREL_ASSIGN_OR_RETURN(const TrackingOptions tracking,
                           TrackingOptionsOf(options, GateOf(first)));
  TIMBREL_ASSIGN_OR_RETURN(Resampler resampler,
                           Resampler::Create(format.rate_hz, PitchFrames::kSampleRateHz,
                                             Resampler::Priority::kLowDelay));
  std::unique_ptr<Listener> listener(new Listener(std::move(model), format, std::move(resampler),
                                                  options.a4_hz, first.include_readings(),
                                                  tracking));
  listener->transpose_ = options.transpose;
  if (first.include_instrument() || !options.allowed_labels.empty())
    listener->instrument_.emplace(*listener->model_, options);
  return listener;
}

Listener::Listener(std::shared_ptr<const Model> model, const PcmFormat& format, Resampler resampler,
                   double a4_hz, bool include_readings, const TrackingOptions& tracking)
    : model_(std::move(model)),
      format_(format),
      mixer_(format.channels, format.rate_hz),
      resampler_(std::move(resampler)),
      tracker_(tracking),
      a4_hz_(a4_hz),
      include_readings_(include_readings) {}

absl::Status Listener::Push(absl::string_view bytes, std::vector<v1::ListenResponse>& events) {
  // Fixed blocks of 2 ms, so that nothing depends on the caller's chunks.
  const size_t block_bytes = format_.frame_bytes() * (format_.rate_hz / 500);
  while (pending_.size() + bytes.size() >= block_bytes) {
    const size_t missing = block_bytes - pending_.size();
    pending_.append(bytes.data(), missing);
    bytes.remove_prefix(missing);
    TIMBREL_RETURN_IF_ERROR(Take(pending_, false, events));
    pending_.clear();
  }
  pending_.append(bytes.data(), bytes.size());
  return absl::OkStatus();
}

absl::Status Listener::Finish(std::vector<v1::ListenResponse>& events) {
  return Take(pending_, true, events);
}

absl::Status Listener::Take(absl::string_view block, bool last,
                            std::vector<v1::ListenResponse>& events) {
  const std::vector<float> interleaved = PcmToFloats(block, format_);
  TIMBREL_RETURN_IF_ERROR(CheckSamples(interleaved));
  const std::vector<float> mono = mixer_.Mix(interleaved);
  frames_ += std::ssize(mono);
  std::vector<float> samples;
  resampler_.Push(mono, samples);
  if (last) resampler_.Finish(samples);
  std::vector<NoteTracker::Event> heard;
  if (instrument_) instrument_->Push(samples);
  tracker_.Push(samples, heard);
  if (last) tracker_.Finish(heard);
  for (const NoteTracker::Event& event : heard) Report(event, events);
  return absl::OkStatus();
}

void Listener::Report(const NoteTracker::Event& event, std::vector<v1::ListenResponse>& events) {
  using enum NoteTracker::Event::Type;
  if (event.type() == kReading && !include_readings_) return;
  v1::ListenResponse& response = events.emplace_back();
  response.set_heard_s(Rounded(heard_s(), 3));
  v1::NoteEvent& message = *(event.type() == kOn    ? response.mutable_note_on()
                             : event.type() == kOff ? response.mutable_note_off()
                                                    : response.mutable_reading());
  message.set_time_s(Rounded(event.time_s, 3));
  message.set_level_db(Rounded(event.level_db, 1));
  v1::Note& note = *message.mutable_note();
  note = DescribeNote(event.frequency_hz, event.confidence, a4_hz_);
  WriteTransposed(transpose_, note);
  if (event.type() == kOn) sounding_note_ = note.midi();
  if (instrument_)
    event.type() == kOn ? instrument_->BeginNote(event.time_s)
                        : instrument_->Describe(event.type() == kOff, message);
  if (event.type() != kOff) return;
  note.set_cents(Rounded(note.cents() + 100 * (note.midi() - sounding_note_), 1));
  note.set_midi(sounding_note_);
  note.set_name(NoteName(sounding_note_));
}

}  // namespace timbrel
