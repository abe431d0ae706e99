#ifndef TIMBREL_FEATURES_ONSET_ATTACK_DETECTOR_H_
#define TIMBREL_FEATURES_ONSET_ATTACK_DETECTOR_H_

#include <deque>
#include <span>
#include <vector>

#include "features/spectral/filter_bank.h"
#include "features/spectral/stft.h"

namespace timbrel {

// Follows the level of a stream at 16 kHz, and notices where a new sound is struck, blown or bowed.
class AttackDetector {
 public:
  static constexpr int kHopLength = 160;
  static constexpr int kFrameLength = 512;

  struct Step {
    float level_db;            // RMS, from full scale.
    int attack_hops_ago = -1;  // How long ago an attack began, if this step completes one.
  };

  AttackDetector();

  // Takes the latest kFrameLength samples, once every hop.
  Step Next(std::span<const float> frame);

 private:
  float Novelty(std::vector<float> bands_db);

  Stft stft_;
  FilterBank bands_;
  RealFft::Buffer buffer_;
  std::deque<float> levels_;
  std::deque<std::vector<float>> past_bands_;
  float usual_novelty_ = 0;
  float usual_swing_ = 0;
  bool rising_ = false;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_ONSET_ATTACK_DETECTOR_H_
