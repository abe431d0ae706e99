#ifndef TIMBREL_MODELS_HEADS_PITCH_HEAD_H_
#define TIMBREL_MODELS_HEADS_PITCH_HEAD_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "features/pitch/pitch_candidates.h"
#include "models/heads/head.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

struct PitchEstimate {
  double frequency_hz = 0;  // 0 if no frame had a candidate.
  double confidence = 0;    // The probability that it is the right note.
  bool pitched = false;
  bool mixture = false;        // A chord, a band or speech, rather than one note or hit.
  bool several_notes = false;  // Several notes follow one another.
  bool out_of_range = false;   // A tone, but above or below every note.
  // How far the measured pitch may lie from the meant one; 0 if the confidence leaves that out.
  double spread_cents = 0;
  // The distances from the hyperplanes behind `pitched` and `mixture`, positive for one note.
  float pitched_margin = 0;
  float single_margin = 0;
};

struct PitchQuery {
  double min_hz = 0;
  double max_hz = 1e9;
  v1::Vote vote = v1::VOTE_DISTANCE_WEIGHTED;
};

// What a sound is; these are the classes of the stored PitchModel.nature.
enum class SoundType { kNote, kUnpitched, kMixture };

// Finds the note by scoring each frame's pitch candidates with one binary SVM, so that one
// machine serves every octave. Immutable, so one instance serves every thread.
class PitchHead {
 public:
  // The score of a pitch in a frame that did not propose it.
  static constexpr double kAbsentScore = -1.5;
  // A frame whose best candidate scores above this is sure of it.
  static constexpr double kSureScore = 0.7;

  struct Choice {
    double frequency_hz;
    double score;  // The distance from the hyperplane: positive for a pitch that seems right.
    int candidate;
  };

  // A vote before calibration.
  struct Outcome {
    double frequency_hz = 0;
    std::vector<double> evidence;
    Matrix summary;         // One row of features, from which the SoundType is judged.
    bool disputed = false;  // A frame is sure of another note.
    double other_note_score = kAbsentScore;  // The best of any frame for another note.
  };

  static constexpr int kSummarySize = kPitchDescriptorSize + 8;

  // Without `stored.nature`, every sound with a candidate is a note.
  static absl::StatusOr<PitchHead> Create(const v1::PitchModel& stored);

  // One frame's best candidate, if it has any.
  std::optional<Choice> Choose(const PitchCandidates& frame) const {
    return Best(frame, Score(frame), {});
  }

  // Each frame votes for its best candidate within the query's range.
  Outcome Vote(std::span<const PitchCandidates> frames, const PitchQuery& query = {}) const;
  PitchEstimate Estimate(std::span<const PitchCandidates> frames,
                         const PitchQuery& query = {}) const;

  const v1::PitchModel& stored() const { return stored_; }

 private:
  PitchHead(v1::PitchModel stored, Head head)
      : stored_(std::move(stored)), head_(std::move(head)) {}
  std::vector<float> Score(const PitchCandidates& frame) const;
  static std::optional<Choice> Best(const PitchCandidates& frame, std::span<const float> scores,
                                    const PitchQuery& query);

  v1::PitchModel stored_;
  Head head_;
  std::optional<Head> sound_type_;
};

// The choice's score if it is neither `hz` nor a note that its harmonics could suggest, and else
// kAbsentScore.
double ScoreOfAnotherNote(const PitchHead::Choice& choice, double hz);

// Whether a frame is sure of such a note.
bool IsAnotherNote(const PitchHead::Choice& choice, double hz);

// The candidates of the frames that ChoosePitchFrames() picks.
std::vector<PitchCandidates> ProposeNotePitches(std::span<const float> note,
                                                size_t max_long_frames = 4,
                                                int sample_rate_hz = kDefaultSampleRateHz);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_PITCH_HEAD_H_
