#ifndef TIMBREL_MODELS_TRANSCRIPTION_CLIP_EVIDENCE_H_
#define TIMBREL_MODELS_TRANSCRIPTION_CLIP_EVIDENCE_H_

#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "base/interrupt.h"
#include "features/tonal/chord_names.h"
#include "models/model.h"
#include "models/parts/parts.h"
#include "models/transcription/tempo_and_key.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// All that can be measured on a clip. Its most prominent sound has been analysed. The rest is
// costly, and is measured only when it is asked for, so a single note pays for none of it. One
// thread at a time; the model, the features and the samples must outlive it.
class ClipEvidence {
 public:
  struct Samples {
    std::span<const float> clip;  // Empty if only the features are at hand.
    int rate_hz = kDefaultSampleRateHz;
  };

  ClipEvidence(const Model& model, const ClipFeatures& sound, Samples samples, Interrupt interrupt)
      : model_(model), sound_(sound), samples_(samples), interrupt_(std::move(interrupt)) {}

  const ClipFeatures& sound() const { return sound_; }
  bool has_samples() const { return !samples_.clip.empty(); }

  // The rest needs the samples.

  double seconds() const { return static_cast<double>(samples_.clip.size()) / samples_.rate_hz; }
  // The peak RMS level of a part of the clip, in dB of full scale.
  double LevelDb(ClipFeatures::Stretch part) const;
  // Up to 30 s around the sound, for the tempo and the key.
  const JudgedStretch& Stretch() const;
  // The few other lasting sounds of the stretch that stand out most, each analysed as if it were
  // the whole clip. Their times are those of the clip.
  std::vector<ClipFeatures> OtherSounds(const PitchQuery& query) const;
  // The chord that the sound would be.
  std::optional<NamedChord> Chord(double a4_hz) const;
  // The tracker's notes in the stretch. Only the interrupt makes this fail.
  absl::StatusOr<v1::TranscribeResponse> Notes(const ClassifyOptions& options,
                                               bool polyphonic) const;
  // Who plays in the whole clip. A long one is heard in excerpts, so the cost is bounded.
  absl::StatusOr<HeardPlayers> Players(const ClassifyOptions& options) const;

 private:
  const Model& model_;
  const ClipFeatures& sound_;
  Samples samples_;
  Interrupt interrupt_;
  mutable std::optional<JudgedStretch> stretch_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_CLIP_EVIDENCE_H_
