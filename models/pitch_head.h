#ifndef TIMBREL_MODELS_PITCH_HEAD_H_
#define TIMBREL_MODELS_PITCH_HEAD_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "features/pitch_candidates.h"
#include "models/head.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

struct PitchEstimate {
  double frequency_hz = 0;  // 0 if no frame had a candidate.
  double confidence = 0;    // That it is the right note.
  bool pitched = false;
};

struct PitchQuery {
  double min_hz = 0;
  double max_hz = 1e9;
  v1::Vote vote = v1::VOTE_DISTANCE_WEIGHTED;
};

// Finds the note by scoring each frame's pitch candidates with one binary SVM, so that one
// machine serves every octave. Immutable, so one instance serves every thread.
class PitchHead {
 public:
  // A vote before calibration.
  struct Outcome {
    double frequency_hz = 0;
    std::vector<double> evidence;
    std::vector<double> voicing_evidence;
  };

  static std::span<const double> PriorVoicingWeights();

  static absl::StatusOr<PitchHead> Create(const v1::PitchModel& stored);

  // Each frame votes for its best candidate within the query's range.
  Outcome Vote(std::span<const PitchCandidates> frames, const PitchQuery& query = {}) const;
  PitchEstimate Estimate(std::span<const PitchCandidates> frames,
                         const PitchQuery& query = {}) const;

  // One frame's distance from the hyperplane for each candidate: positive for the right pitch.
  std::vector<float> Score(const PitchCandidates& frame) const;

  const v1::PitchModel& stored() const { return stored_; }

 private:
  PitchHead(v1::PitchModel stored, Head head)
      : stored_(std::move(stored)), head_(std::move(head)) {}

  v1::PitchModel stored_;
  Head head_;
};

// The candidates of the frames that ChoosePitchFrames() picks.
std::vector<PitchCandidates> ProposeNotePitches(std::span<const float> note);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_PITCH_HEAD_H_
