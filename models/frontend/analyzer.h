#ifndef TIMBREL_MODELS_FRONTEND_ANALYZER_H_
#define TIMBREL_MODELS_FRONTEND_ANALYZER_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "features/math/matrix.h"
#include "features/spectral/bark_regression.h"
#include "features/timbre/feature_sets.h"
#include "models/heads/pitch_head.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// How much of a note, from its onset, is analysed.
inline constexpr double kMaxNoteS = 1.8;

// What makes a sound hard to judge. Feature version 1 measures none of it.
struct Conditions {
  float noise_share = 0;   // The noise's power over the sound's peak.
  bool cut_short = false;  // A pitched sound too short to show its timbre.
  bool chord = false;      // Clearly several notes at once.
};

// Continuous evidence of what a clip is, for the content head. Stored heads depend on the order.
struct ContentCues {
  // SVMs' distances from their hyperplanes: a pitch against none, one note against a mixture, and a
  // chord against one note.
  float pitched_margin = 0;
  float single_margin = 0;
  float chord_margin = 0;
  // The strongest partial that is not the note's, over the strongest of all. It is higher for a
  // chord's other notes than for other players in the room.
  float log_peak_off_harmonics = 0;
  // Within the sound: the logarithm of its attacks, and the note head's best score for another
  // note.
  float log_attacks = 0;
  float other_pitch_score = 0;
  // Of the most prominent note elsewhere: its prominence over the sound's, the confidence in its
  // pitch, and the first as far as the second is high.
  float rival_share = 0;
  float rival_confidence = 0;
  float clear_rival_share = 0;
  float share_of_clip = 1;  // The sound's part in the prominence of all lasting sounds.
  // How well the onsets repeat at the best tempo, and how strong they are; 0 where few are heard.
  float repetition_of_beat = 0;
  float repetition_of_bar = 0;
  float onset_strength = 0;
};
inline constexpr int kNumContentCues = sizeof(ContentCues) / sizeof(float);

// All that a model needs to know of a clip.
struct ClipFeatures {
  struct Stretch {
    double start_s;
    double end_s;
  };

  PitchEstimate pitch;
  Matrix family;  // The family head's features: a row for each window, and none for silence.
  std::vector<Stretch> windows;  // Where each window lies in the clip.
  Matrix bark_note;              // Only for a recipe with Guven's note head.
  Stretch sound{};               // The stretch of the clip that was analysed.
  Conditions conditions;
  // From feature version 3 on: what happens around the sound, and what the front end made of it.
  std::vector<float> context;
  ContentCues cues;  // With a context.
  // The last so many columns of `family` are the gesture, which only the family head takes.
  int num_gesture_features = 0;

  bool silent() const { return family.empty(); }
  // The content head's one row: the context and then the longest window. Empty without a context.
  Matrix ContentRow() const;
  // The same, followed by the cues.
  Matrix ContentRowWithCues() const;
};

// Checks a recipe that may come from anyone. `sets` are those that it may name.
absl::Status CheckRecipe(const v1::Recipe& recipe,
                         std::span<const FeatureSet> sets = AllFeatureSets());

struct FeatureVersion;
struct HeardSound;

// Turns samples into a recipe's features. It holds the note head, because several features depend
// on the note. Immutable after Create(), so one instance serves every thread.
class Analyzer {
 public:
  static absl::StatusOr<Analyzer> Create(const v1::Recipe& recipe, const v1::PitchModel& pitch,
                                         int feature_version = kFeatureVersion);

  // The query narrows the pitch that is reported, and leaves the family's features alone.
  ClipFeatures Analyze(std::span<const float> clip, const PitchQuery& query = {},
                       const WideBand& source = {}) const;
  // The same for a clip that was cut to one note, which needs no features of its content.
  ClipFeatures AnalyzeNote(std::span<const float> clip, const PitchQuery& query = {},
                           const WideBand& source = {}) const;

  // The same for a decoded file of any sample rate.
  ClipFeatures AnalyzeAudio(const Audio& audio, const PitchQuery& query = {}) const;
  // The samples that AnalyzeAudio() takes.
  std::span<const float> SamplesOf(const Audio& audio) const;

  // The width of ClipFeatures::family.
  int num_features() const { return num_features_; }
  // The width of ClipFeatures::ContentRow().
  int num_content_features() const;
  // SET.COLUMN for each of them; none for Guven's features.
  std::vector<std::string> ColumnNames() const;
  int feature_version() const;
  // The rate of the clips that Analyze() takes.
  int sample_rate_hz() const;
  const v1::Recipe& recipe() const { return recipe_; }
  const PitchHead& pitch_head() const { return pitch_head_; }

 private:
  Analyzer(v1::Recipe recipe, PitchHead pitch_head, const FeatureVersion* version)
      : recipe_(std::move(recipe)), pitch_head_(std::move(pitch_head)), version_(version) {}
  std::optional<HeardSound> Hear(std::span<const float> clip, const PitchQuery& query) const;
  ClipFeatures Describe(std::span<const float> clip, HeardSound& heard,
                        const WideBand& source) const;
  void AddGesture(std::span<const float> clip, size_t onset, ClipFeatures& features) const;
  void AddBarkFeatures(std::span<const float> clip, size_t onset, ClipFeatures& features) const;

  v1::Recipe recipe_;
  PitchHead pitch_head_;
  const FeatureVersion* version_;
  std::vector<const FeatureSet*> sets_;
  std::optional<BarkRegression> bark_family_;
  std::optional<BarkRegression> bark_note_;
  int num_features_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_FRONTEND_ANALYZER_H_
