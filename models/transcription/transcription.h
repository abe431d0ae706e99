#ifndef TIMBREL_MODELS_TRANSCRIPTION_TRANSCRIPTION_H_
#define TIMBREL_MODELS_TRANSCRIPTION_TRANSCRIPTION_H_

#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "audio/codecs/mono_sink.h"
#include "features/pitch/melody_note.h"
#include "models/model.h"
#include "models/transcription/note_decoder.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

struct TranscriptionOptions {
  std::optional<double> gate_db;
  bool include_bends = false;
  bool polyphonic = false;
  bool find_parts = true;  // If it is polyphonic.
  int threads = 1;  // The notes do not depend on them. With several, any may call the interrupt.
};

// Splits a clip into notes, then gives each to the model as a whole. Notes that begin together are
// given together. If several instruments play in a polyphonic clip, each note is given its part.
absl::StatusOr<v1::TranscribeResponse> TranscribeMelody(const Model& model,
                                                        std::span<const float> clip,
                                                        const ClassifyOptions& classify_options,
                                                        const TranscriptionOptions& options,
                                                        const Interrupt& interrupt = {});

// The second half of that, for notes that have been found.
absl::StatusOr<v1::TranscribeResponse> NameNotes(const Model& model, std::span<const float> clip,
                                                 std::span<const MelodyNote> melody,
                                                 const ClassifyOptions& classify_options,
                                                 const TranscriptionOptions& options,
                                                 const Interrupt& interrupt = {});

// TranscribeMelody() with the default options.
absl::StatusOr<v1::TranscribeResponse> TranscribeClip(const Model& model,
                                                      std::span<const float> clip,
                                                      const ClassifyOptions& classify_options,
                                                      const Interrupt& interrupt = {});

// The tracker's limits for a request. A gate outside -120 to 0 dB is an error.
absl::StatusOr<TrackingOptions> TrackingOptionsOf(const ClassifyOptions& classify_options,
                                                  std::optional<double> gate_db);

// The fields that a request of TranscriptionService shares with a ClassifyRequest.
template <typename Request>
v1::ClassifyRequest PitchOptionsOf(const Request& request) {
  v1::ClassifyRequest options;
  if (request.has_a4_hz()) options.set_a4_hz(request.a4_hz());
  if constexpr (requires { request.lowest_note(); }) {
    if (request.has_lowest_note()) options.set_lowest_note(request.lowest_note());
    if (request.has_highest_note()) options.set_highest_note(request.highest_note());
  }
  *options.mutable_families() = request.families();
  *options.mutable_instruments() = request.instruments();
  options.set_no_prior(request.no_prior());
  options.set_transpose(request.transpose());
  return options;
}

template <typename Request>
std::optional<double> GateOf(const Request& request) {
  return request.has_gate_db() ? std::optional(request.gate_db()) : std::nullopt;
}

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_TRANSCRIPTION_H_
