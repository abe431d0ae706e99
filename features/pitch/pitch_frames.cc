#include "features/pitch/pitch_frames.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "audio/sums.h"
#include "features/math/spectrum_math.h"
#include "features/math/vector_math.h"
#include "features/pitch/notes.h"
#include "features/spectral/stft.h"

namespace timbrel {
namespace {

constexpr int kLongestWindow = 2048;
constexpr int kTopAudibleBin = PitchBinOf(118);
constexpr int kKilohertzBin = PitchBinOf(83);

// One length of window. It transforms a frame, zero-padded to twice its length, and resamples the
// spectrum to the bins of a PitchRow. The frame ends `end_margin` samples before the latest.
class PitchWindow {
 public:
  PitchWindow(int length, int end_margin)
      : fft_(2 * length), window_(MakeWindow(WindowShape::kHann, length)), end_margin_(end_margin) {
    constexpr double kReachSemitones = 0.25;
    // The window is scaled so that a sine's peak reads as its RMS level.
    for (float& weight : window_) weight *= std::sqrt(8.0F) / static_cast<float>(length);
    for (int bin = 0; bin <= kTopAudibleBin; ++bin) {
      const auto position = [&](double semitones) {
        return MidiToHz(MidiOfPitchBin(bin) + semitones) / bin_hz();
      };
      sources_.push_back({static_cast<int>(position(0)),
                          static_cast<float>(position(0) - std::floor(position(0)))});
      const BinRange reach{static_cast<int>(std::ceil(position(-kReachSemitones))),
                           static_cast<int>(position(kReachSemitones))};
      if (reach.first > reach.last) continue;
      reaches_.push_back(reach);
      reaching_bins_.push_back(bin);
    }
  }

  const RealFft& fft() const { return fft_; }

  // Fills `row`, and `peaks` unless that is null. Returns the frame's mean square.
  float Analyse(std::span<const float> recent, RealFft::Buffer& buffer, PitchRow& row,
                std::vector<PitchFrame::Peak>* peaks) const {
    MultiplyElements(&recent[recent.size() - end_margin_ - window_.size()], window_.data(),
                     buffer.signal().first(window_.size()));
    std::array<float, kLongestWindow + 1> room;
    const std::span<float> levels = std::span(room).first(fft_.num_bins());
    fft_.ForwardPower(buffer, levels);
    constexpr float kBinsOfASine = 3;
    const float power = SumOf(levels) / kBinsOfASine;
    ToDecibels(levels, std::pow(10.0F, PitchFrame::kFloorDb / 10));
    for (int bin = 0; bin <= kTopAudibleBin; ++bin) {
      const Source& source = sources_[bin];
      row[bin] =
          levels[source.below] + source.past * (levels[source.below + 1] - levels[source.below]);
    }
    PitchRow tops;
    MaxInRanges(levels, reaches_, tops.data());
    for (size_t i = 0; i < reaches_.size(); ++i)
      row[reaching_bins_[i]] = std::max(row[reaching_bins_[i]], tops[i]);
    if (peaks != nullptr) FindPeaks(levels, *peaks);
    return power;
  }

 private:
  // A pitch bin lies `past` of the way from the transform's bin `below` to the next.
  struct Source {
    int below;
    float past;
  };

  double bin_hz() const { return static_cast<double>(PitchFrames::kSampleRateHz) / fft_.size(); }

  void FindPeaks(std::span<const float> levels, std::vector<PitchFrame::Peak>& peaks) const {
    // The window's side lobes are 31 dB down, and must not pass for peaks.
    constexpr float kRangeDb = 30;
    constexpr int kMostBins = 700;
    const int end = std::min(kMostBins, static_cast<int>(levels.size()) - 1);
    std::vector<int> summits;
    summits.reserve(kMostBins / 2);
    FindSummits(levels.data(), 1, end, MaxOf(levels.first(end)) - kRangeDb, summits);
    peaks.clear();
    for (const int k : summits) {
      const double shift =
          0.5 * (levels[k - 1] - levels[k + 1]) / (levels[k - 1] - 2.0 * levels[k] + levels[k + 1]);
      peaks.push_back({static_cast<float>((k + shift) * bin_hz()), levels[k]});
    }
  }

  RealFft fft_;
  std::vector<float> window_;
  size_t end_margin_;
  std::vector<Source> sources_;
  // A high pitch bin spans several of the transform's bins, and takes the highest. These list such
  // pitch bins, and the bins that each spans.
  std::vector<int> reaching_bins_;
  std::vector<BinRange> reaches_;
};

const std::array<PitchWindow, 3>& PitchWindows() {
  static const std::array kWindows = {PitchWindow(512, 256), PitchWindow(1024, 0),
                                      PitchWindow(kLongestWindow, 0)};
  return kWindows;
}

// Unlike std::max(), which returns a reference, this lets the compiler use vectors.
float Larger(float a, float b) { return a > b ? a : b; }
float Smaller(float a, float b) { return a < b ? a : b; }

// The mean rise of the bins from `first` up to `end`, each over the highest level that it or a
// neighbour had in `before`. Vibrato then adds nothing (after Boeck and Widmer, 2013).
float MeanRise(const PitchFrame& frame, const PitchFrame& before, int first, int end) {
  constexpr float kRangeDb = 60;
  const float floor = frame.top_db - kRangeDb;
  const PitchRow& old = before.brief_db;
  const float sum = SumOfTerms(end - first, [&](size_t i) {
    const size_t bin = first + i;
    const float held = Larger(Larger(floor, old[bin]), Larger(old[bin - 1], old[bin + 1]));
    return Larger(0.0F, frame.brief_db[bin] - held);
  });
  return sum / static_cast<float>(end - first);
}

// `hop` starts one sample early.
std::array<float, 2> SlopeRangeDb(std::span<const float> hop) {
  constexpr size_t kBlock = 20;
  std::array<float, PitchFrames::kHopLength / kBlock> powers;
  for (size_t b = 0; b < powers.size(); ++b) {
    const float* block = &hop[b * kBlock];
    powers[b] = SumOfTerms(kBlock,
                           [&](size_t i) {
                             return (block[i + 1] - block[i]) * (block[i + 1] - block[i]);
                           }) /
                kBlock;
  }
  const auto level_db = [](float power) {
    return std::max(PitchFrame::kFloorDb, 10 * std::log10(power + 1e-20F));
  };
  return {level_db(std::ranges::min(powers)), level_db(std::ranges::max(powers))};
}

PitchFrame SilentFrame() {
  PitchFrame frame{.top_db = PitchFrame::kFloorDb,
                   .loudest_db = PitchFrame::kFloorDb,
                   .level_db = PitchFrame::kFloorDb};
  for (PitchRow* row : {&frame.brief_db, &frame.medium_db, &frame.long_db, &frame.background_db})
    row->fill(PitchFrame::kFloorDb);
  return frame;
}

}  // namespace

int BinsToMultiple(double multiple) {
  return static_cast<int>(std::lround(12 * kBinsPerSemitone * std::log2(multiple)));
}

PitchRow Strengths(const PitchRow& levels_db) {
  constexpr float kOctavesPerDb = 0.0830482F;
  constexpr float kExponentBias = 127;
  constexpr float kParabolaGain = 0.34F;
  PitchRow strengths;
  for (int bin = 0; bin < kNumPitchBins; ++bin) {
    // Computes 2^x to within half a percent, by writing x into a float's exponent and correcting
    // the straight line between whole numbers with a parabola. The networks were trained on these
    // values.
    const float octaves = kOctavesPerDb * levels_db[bin] + kExponentBias;
    const float part = octaves - static_cast<float>(static_cast<int32_t>(octaves));
    strengths[bin] = std::bit_cast<float>(
        static_cast<int32_t>((octaves - kParabolaGain * part * (1 - part)) * 0x1p23F));
  }
  return strengths;
}

PitchRow Salience(const PitchRow& strengths) {
  constexpr int kHarmonics = 10;
  constexpr float kFirstValleyWeight = 0.5F;
  constexpr float kValleyWeight = 0.9F;
  // A comb with a positive tooth on each harmonic, and a negative one halfway under it.
  static const auto kTeeth = [] {
    std::vector<std::pair<int, float>> teeth;
    for (int h = 1; h <= kHarmonics; ++h) {
      const float weight = 1 / std::sqrt(static_cast<float>(h));
      teeth.emplace_back(BinsToMultiple(h), weight);
      teeth.emplace_back(BinsToMultiple(h - 0.5),
                         -weight * (h == 1 ? kFirstValleyWeight : kValleyWeight));
    }
    return teeth;
  }();
  PitchRow salience{};
  const auto notes =
      std::span(salience).subspan(kLowestNoteBin, kHighestNoteBin + 1 - kLowestNoteBin);
  for (const auto& [shift, weight] : kTeeth)
    AddScaled(&strengths[kLowestNoteBin + shift], weight, notes);
  return salience;
}

PitchFrames::PitchFrames(int num_kept) : frames_(num_kept, SilentFrame()), recent_(kLongestWindow) {
  for (const PitchWindow& window : PitchWindows()) buffers_.emplace_back(window.fft());
}

bool PitchFrames::Consume(std::span<const float>& samples) {
  constexpr float kHighPassStep = 0.004F;  // A high-pass filter at 10 Hz takes out the DC offset.
  if (samples.empty()) return false;
  if (pending_ == 0) std::shift_left(recent_.begin(), recent_.end(), kHopLength);
  if (pending_ == 0 && count_ == 0) offset_ = samples[0];
  const size_t count = std::min<size_t>(samples.size(), kHopLength - pending_);
  float offset = offset_;
  for (const float sample : samples.first(count)) {
    offset += kHighPassStep * (sample - offset);
    recent_[kLongestWindow - kHopLength + pending_++] = sample - offset;
  }
  offset_ = offset;
  samples = samples.subspan(count);
  if (pending_ < kHopLength) return false;
  // In silence the offset would decay into denormal numbers, which are slow.
  if (std::abs(offset_) < 1e-20F) offset_ = 0;
  pending_ = 0;
  AddFrame();
  return true;
}

void PitchFrames::AddFrame() {
  constexpr float kFadeDbPerFrame = 0.03F;
  if (count_ - in_first_place_ == std::ssize(frames_)) in_first_place_ = count_;
  PitchFrame& frame = frames_[count_++ - in_first_place_];
  const auto& [brief, medium, longest] = PitchWindows();
  const float power = brief.Analyse(recent_, buffers_[0], frame.brief_db, nullptr);
  medium.Analyse(recent_, buffers_[1], frame.medium_db, &frame.peaks);
  if (latest() % 2 == 1) {
    longest.Analyse(recent_, buffers_[2], frame.long_db, &frame.long_peaks);
    frame.long_salience = Salience(Strengths(frame.long_db));
  } else {
    const PitchFrame& last = at(latest() - 1);
    frame.long_db = last.long_db;
    frame.long_peaks = last.long_peaks;
    frame.long_salience = last.long_salience;
  }
  frame.level_db = std::max(PitchFrame::kFloorDb, 10 * std::log10(power + 1e-20F));
  frame.top_db = MaxOf(std::span(frame.medium_db).subspan(kLowestNoteBin));
  frame.salience = Salience(Strengths(frame.medium_db));
  frame.top_salience = MaxOf(frame.salience);
  frame.top_long_salience = MaxOf(frame.long_salience);
  const PitchFrame& before = at(latest() - 2);
  frame.flux_db = {MeanRise(frame, before, PitchBinOf(40), kKilohertzBin),
                   MeanRise(frame, before, kKilohertzBin, kTopAudibleBin)};
  frame.slope_range_db = SlopeRangeDb(std::span(recent_).last(kDelaySamples + kHopLength / 2 + 1));
  frame.loudest_db = std::max(frame.top_db, at(latest() - 1).loudest_db - kFadeDbPerFrame);
  FollowBackground(frame);
}

// The background takes the levels with which a stream starts. From then on it falls quickly and
// rises slowly, so that a note hardly moves it.
void PitchFrames::FollowBackground(PitchFrame& frame) const {
  const PitchRow& before = at(latest() - 1).background_db;
  constexpr float kLoudestBackgroundDb = -42;
  constexpr float kRiseDbPerFrame = 0.02F;
  constexpr float kFallShare = 0.1F;
  const bool starting = count_ * kHopLength <= kLongestWindow;
#pragma omp simd
  for (int bin = 0; bin < kNumPitchBins; ++bin) {
    const float gap = frame.long_db[bin] - before[bin];
    const float step = starting ? gap : Smaller(kRiseDbPerFrame, kFallShare * gap);
    frame.background_db[bin] = Smaller(kLoudestBackgroundDb, before[bin] + step);
  }
}

}  // namespace timbrel
