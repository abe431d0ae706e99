#ifndef TIMBREL_FEATURES_PITCH_PITCH_FRAMES_H_
#define TIMBREL_FEATURES_PITCH_PITCH_FRAMES_H_

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "audio/audio.h"
#include "features/math/fft.h"

namespace timbrel {

// Bins of a third of a semitone, from two octaves under A0 to the twelfth harmonic of C8.
inline constexpr int kBinsPerSemitone = 3;
inline constexpr int kMidiOfFirstBin = -4;
inline constexpr int kNumPitchBins = 158 * kBinsPerSemitone;

constexpr int PitchBinOf(int midi) { return (midi - kMidiOfFirstBin) * kBinsPerSemitone; }
constexpr double MidiOfPitchBin(double bin) { return kMidiOfFirstBin + bin / kBinsPerSemitone; }

// The bins that may be a note: a semitone beyond A0 and C8.
inline constexpr int kLowestNoteBin = PitchBinOf(20);
inline constexpr int kHighestNoteBin = PitchBinOf(109);

using PitchRow = std::array<float, kNumPitchBins>;

// How many bins lie between a pitch and `multiple` times it.
int BinsToMultiple(double multiple);

// How well each pitch's harmonics meet the peaks of `strengths`, and its half-harmonics the valleys
// (after Camacho and Harris, 2008).
PitchRow Salience(const PitchRow& strengths);

// One moment of a stream. Levels are in dB of full scale.
struct PitchFrame {
  static constexpr float kFloorDb = -110;

  struct Peak {
    float hz;
    float db;
  };

  // The spectrum under windows of 32, 64 and 128 ms. The last is centred 32 ms before the others,
  // and changes so slowly that only every second frame measures it anew.
  PitchRow brief_db;
  PitchRow medium_db;
  PitchRow long_db;
  PitchRow background_db;  // What of `long_db` has sounded steadily and faintly, such as hum.
  // The salience, the spectral peaks and the highest salience, under the medium and the long
  // window.
  PitchRow salience;
  PitchRow long_salience;
  std::vector<Peak> peaks;
  std::vector<Peak> long_peaks;
  float top_salience;
  float top_long_salience;
  float top_db;      // The highest level in `medium_db`.
  float loudest_db;  // The highest `top_db` so far, which fades by a few dB a second.
  float level_db;    // RMS, under the brief window.
  // The mean rise of `brief_db` over 20 ms, below and above 1 kHz.
  std::array<float, 2> flux_db;
  // The lowest and the highest level of the wave's slope over about a millisecond, within the
  // frame's own 10 ms. A dropout or a click shows in them alone, while an attack lasts.
  std::array<float, 2> slope_range_db = {kFloorDb, kFloorDb};
};

// The fourth root of the power at each level, which grows about as loudness does.
PitchRow Strengths(const PitchRow& levels_db);

// Turns a stream into frames, and keeps the latest. Before its start there is silence.
class PitchFrames {
 public:
  // The tracker's networks were trained on frames of this rate, so every stream is resampled to it.
  static constexpr int kSampleRateHz = 16000;
  static constexpr int kHopLength = 160;
  static constexpr double kHopS = static_cast<double>(kHopLength) / kSampleRateHz;
  // A frame needs this many samples after its centre.
  static constexpr int kDelaySamples = 512;

  explicit PitchFrames(int num_kept);

  // Takes from the front of `samples`, and says whether that has completed a frame.
  bool Consume(std::span<const float>& samples);

  // The number of the latest frame; the first is 0.
  int64_t latest() const { return count_ - 1; }
  // The frame of that number, which must be among the latest `num_kept`.
  const PitchFrame& at(int64_t number) const {
    const int64_t place = number - in_first_place_;
    return frames_[place < 0 ? place + std::ssize(frames_) : place];
  }
  static double TimeOf(int64_t number) {
    return static_cast<double>((number + 1) * kHopLength - kDelaySamples) / kSampleRateHz;
  }

 private:
  void AddFrame();
  void FollowBackground(PitchFrame& frame) const;

  std::vector<PitchFrame> frames_;
  std::vector<RealFft::Buffer> buffers_;
  std::vector<float> recent_;
  int pending_ = 0;
  float offset_ = 0;
  int64_t count_ = 0;
  // `frames_` is a ring, and this is the number of the frame in its first place.
  int64_t in_first_place_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_PITCH_PITCH_FRAMES_H_
