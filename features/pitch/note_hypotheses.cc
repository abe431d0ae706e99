#include "features/pitch/note_hypotheses.h"

#include <algorithm>
#include <cmath>

#include "features/math/spectrum_math.h"
#include "features/math/vector_math.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

constexpr int kOctaveBins = 12 * kBinsPerSemitone;
constexpr int kTwelfthBins = 19 * kBinsPerSemitone;
// Under C2 the medium window does not separate a note's harmonics, so the long one is used.
constexpr int kLowestMediumBin = PitchBinOf(36);
// The long window's centre lags this many frames behind the others'.
constexpr int kLongLagFrames = 3;
// A note shows in full this many frames after its onset.
constexpr int kSettledFrames = 4;
constexpr int kLiveFrames = FramesOf(Lookahead::kLive);
// The long window of this later frame begins at the frame itself.
constexpr int kLongWindowAfterFrames = 9;

// For each multiple of a pitch, the number of bins from the pitch to it.
std::vector<int> ShiftsOf(std::initializer_list<double> multiples) {
  std::vector<int> shifts;
  for (const double multiple : multiples) shifts.push_back(BinsToMultiple(multiple));
  return shifts;
}

int HighestBin(const PitchRow& row, int first = kLowestNoteBin, int last = kHighestNoteBin) {
  const float top = MaxOf(std::span(row).subspan(first, last + 1 - first));
  return static_cast<int>(std::find(&row[first], &row[last], top) - row.data());
}

// Collects proposed pitch bins, without near duplicates and those outside the range of notes.
class NoteBins {
 public:
  NoteBins() {
    constexpr size_t kMostProposals = 24;
    bins_.reserve(kMostProposals);
  }

  void Add(int bin) {
    const auto near = [&](int other) { return std::abs(other - bin) < 2; };
    if (bin >= kLowestNoteBin && bin <= kHighestNoteBin && std::ranges::none_of(bins_, near))
      bins_.push_back(bin);
  }

  // Adds the bins of the row's `count` highest peaks.
  void AddBest(PitchRow row, int count) {
    for (int i = 0; i < count; ++i) {
      const int bin = HighestBin(row);
      if (row[bin] <= 0) return;
      Add(bin);
      std::fill_n(&row[bin - 2], 5, 0.0F);
    }
  }

  // Adds the bins of up to `count` of the row's highest summits that reach `least`.
  void AddSummits(const PitchRow& row, size_t count, float least) {
    std::vector<int> summits;
    FindSummits(row.data(), kLowestNoteBin, kHighestNoteBin, least, summits);
    const auto kept = std::span(summits).first(std::min(count, summits.size()));
    std::ranges::partial_sort(summits, summits.begin() + std::ssize(kept), {},
                              [&](int bin) { return std::pair(-row[bin], bin); });
    for (const int bin : kept) Add(bin);
  }

  std::vector<int> Take() { return std::move(bins_); }

 private:
  std::vector<int> bins_;
};

// Builds a network's input for one pitch at one frame. An offset counts frames of 10 ms from that
// frame. The built-in networks were trained on exactly these values in this order, so any change
// needs scripts/train-tracker.
class Describer {
 public:
  Describer(const PitchFrames& frames, int64_t frame, int bin, int lookahead)
      : frames_(frames), frame_(frame), bin_(bin), lookahead_(lookahead) {
    for (int offset = -kLiveFrames; offset <= kLiveFrames; ++offset)
      reference_db_ = std::max(reference_db_, At(offset).top_db);
    constexpr float kLeastTopShare = 0.1F;
    least_top_ = kLeastTopShare * std::pow(10.0F, reference_db_ / 40);
  }

  // Adds the levels at the pitch's harmonics and between them, before and after the frame.
  void AddHarmonics() {
    static const auto kFew = ShiftsOf({0.5, 1, 1.5, 2, 3, 4, 5});
    static const auto kMany =
        ShiftsOf({0.25, 1 / 3.0, 0.5, 2 / 3.0, 1, 4 / 3.0, 1.5, 5 / 3.0, 2,  2.5, 3,
                  3.5,  4,       4.5, 5,       6, 7,       8,   9,       10, 12});
    for (const int offset : {-12, -6, -3, 0, 7, 12, 20}) {
      if (offset <= lookahead_) AddLevels(At(offset).medium_db, kFew);
    }
    AddLevels(At(kSettledFrames).medium_db, kMany);
    AddLevels(At(kLiveFrames).long_db, kMany);
    AddLevels(At(-kLongLagFrames).long_db, kFew);
    if (lookahead_ > kLiveFrames) AddLevels(At(lookahead_ - kSettledFrames).long_db, kMany);
  }

  // Adds the salience of the pitches for which this one may be mistaken: those an octave or a
  // twelfth away, and those a semitone or two away.
  void AddRivals() {
    for (const int offset : {-4, kSettledFrames}) {
      for (const int shift : {-kTwelfthBins, -kOctaveBins, -6, -3, 3, 6, kOctaveBins, kTwelfthBins})
        Add(ShareOfTop(At(offset), bin_ + shift));
    }
  }

  // Adds where the most salient pitch nearby lies at each offset, which tells vibrato from a step.
  void AddCourse() {
    constexpr int kReachBins = 7;
    for (const int offset :
         {-28, -24, -20, -17, -14, -11, -8, -6, -4, -2, 0, 2, 4, 6, 7, 9, 11, 13, 16, 19, 22}) {
      if (offset > lookahead_) break;
      const PitchFrame& frame = At(offset);
      const PitchRow& row = SalienceOf(frame);
      const BinRange near{bin_ - kReachBins, bin_ + kReachBins};
      int best = 0;
      FindHighestBins(row, {&near, 1}, &best);
      const float bend = row[best - 1] - 2 * row[best] + row[best + 1];
      const float shift =
          bend < 0 ? std::clamp(0.5F * (row[best - 1] - row[best + 1]) / bend, -0.5F, 0.5F) : 0;
      const float share = std::max(0.0F, ShareOfTop(frame, best));
      Add({share * (static_cast<float>(best - bin_) + shift), share, ShareOfTop(frame, bin_)});
    }
  }

  // Adds the levels of the low and the high harmonics at a fine time resolution, which shows the
  // dip or the attack between two notes of one pitch.
  void AddEnvelopes() {
    static const auto kLow = ShiftsOf({1, 2});
    static const auto kHigh = ShiftsOf({3, 4, 5, 6, 7, 8});
    const auto mean_db = [&](int offset, const std::vector<int>& shifts) {
      float sum = 0;
      for (const int shift : shifts) sum += Relative(At(offset).brief_db[bin_ + shift]);
      return sum / static_cast<float>(shifts.size());
    };
    const auto levels = [&](int offset) {
      return std::array{mean_db(offset, kLow), mean_db(offset, kHigh),
                        Relative(At(offset).level_db)};
    };
    // Adds each level's change since the previous offset, not the level: a repeated note shows only
    // as a small dip.
    size_t first = size_;
    std::array<float, 3> before = levels(-kLookbackFrames);
    for (const int offset : {-22, -16, -11, -8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 5, 7, 10, 14, 20}) {
      if (offset > lookahead_) break;
      const std::array<float, 3> now = levels(offset);
      for (size_t i = 0; i < now.size(); ++i) Add(now[i] - before[i]);
      before = now;
    }
    CompressFrom(first);
    for (const float level : before) Add(level);
    first = size_;
    for (const int offset : {-12, -6, -3, -1, 0, 1, 2, 3, 5, 7}) {
      for (const float flux : At(offset).flux_db) Add(flux);
    }
    CompressFrom(first);
  }

  // Adds the briefest gaps and clicks near the frame, beside the sound around it.
  void AddGlitches() {
    constexpr float kRangeDb = 40;
    const size_t first = size_;
    for (size_t end = 0; end < 2; ++end) {
      const float around_db = (At(-5).slope_range_db[end] + At(5).slope_range_db[end]) / 2;
      for (int offset = -4; offset <= 5; ++offset)
        Add(std::clamp(At(offset).slope_range_db[end] - around_db, -kRangeDb, kRangeDb));
    }
    CompressFrom(first);
  }

  // Adds what tells a note from hum or a distant sound: its height over the steady background, its
  // distance from the mains' harmonics, its register and its level.
  void AddSurroundings() {
    static const auto kFirst = ShiftsOf({1, 2, 3});
    constexpr float kClearOfBackgroundDb = 30;
    constexpr float kOutOfEarshotDb = 60;
    constexpr float kClearlyLoudDb = -35;
    constexpr double kClearOfMainsSemitones = 0.3;
    constexpr int kAboveMainsBin = PitchBinOf(55);
    constexpr int kTopBassBin = PitchBinOf(48);
    for (const int shift : kFirst)
      Add(std::clamp(
          At(kLiveFrames).long_db[bin_ + shift] - At(kLiveFrames).background_db[bin_ + shift], 0.0F,
          kClearOfBackgroundDb));
    double from_mains = kClearOfMainsSemitones;
    if (bin_ < kAboveMainsBin) {
      const double midi = ExactPitch(frames_, frame_, bin_);
      static const std::array kMains = {HzToMidi(50),  HzToMidi(60),  HzToMidi(100),
                                        HzToMidi(120), HzToMidi(150), HzToMidi(180)};
      for (const double hum : kMains) from_mains = std::min(from_mains, std::abs(midi - hum));
    }
    Add({static_cast<float>(from_mains), static_cast<float>(bin_),
         static_cast<float>(std::min(bin_, kTopBassBin)), std::min(reference_db_, kClearlyLoudDb),
         std::min(At(kLiveFrames).loudest_db - reference_db_, kOutOfEarshotDb)});
  }

  // Adds what tells a note from the harmonics of others: whether each partial is a peak of its own,
  // how it has changed, and the partials beside it that a lower note would have.
  void AddOverlaps() {
    static const auto kOwn = ShiftsOf({0.5, 1, 2, 3, 4, 5, 6, 8});
    static const auto kOfLowerNotes =
        ShiftsOf({0.25, 1 / 3.0, 2 / 3.0, 0.75, 0.8, 1.2, 1.25, 4 / 3.0, 1.5, 2.5});
    const PitchRow& after = At(kLongWindowAfterFrames).long_db;
    const PitchRow& before = At(-kLongLagFrames).long_db;
    AddLevels(after, kOfLowerNotes);
    Add(Relative(MaxOf(std::span(after).first(bin_ - kBinsPerSemitone))));
    const size_t first = size_;
    for (const int shift : kOfLowerNotes)
      Add(Relative(after[bin_ + shift]) - Relative(before[bin_ + shift]));
    for (const int shift : kOwn) {
      const int bin = bin_ + shift;
      const auto level = [&](int offset) { return Relative(At(offset).medium_db[bin]); };
      Add({Relative(after[bin]) - Relative(before[bin]),
           Relative(after[bin]) -
               Relative((after[bin - kBinsPerSemitone] + after[bin + kBinsPerSemitone]) / 2),
           Relative(after[bin + 1]) - Relative(after[bin - 1]), level(-3) - level(-7),
           level(0) - level(-3), level(3) - level(0), level(7) - level(3)});
    }
    CompressFrom(first);
  }

  std::span<const float> values() const { return std::span(values_).first(size_); }

 private:
  const PitchFrame& At(int offset) const { return frames_.at(frame_ + offset); }

  const PitchRow& SalienceOf(const PitchFrame& frame) const {
    return bin_ < kLowestMediumBin ? frame.long_salience : frame.salience;
  }

  float ShareOfTop(const PitchFrame& frame, int bin) const {
    const float top = bin_ < kLowestMediumBin ? frame.top_long_salience : frame.top_salience;
    return std::max(-1.0F, SalienceOf(frame)[bin] / (top + least_top_));
  }

  float Relative(float level_db) const {
    constexpr float kRangeDb = 65;
    return std::max(level_db, reference_db_ - kRangeDb) - reference_db_;
  }

  void Add(float value) { values_[size_++] = value; }
  void Add(std::initializer_list<float> values) {
    for (const float value : values) Add(value);
  }

  // Compresses the values from `first` on, which are changes in dB, so that large ones do not drown
  // small ones.
  void CompressFrom(size_t first) {
    const std::span<float> changes = std::span(values_).subspan(first, size_ - first);
#pragma omp simd
    for (size_t i = 0; i < changes.size(); ++i) changes[i] /= std::sqrt(1 + std::abs(changes[i]));
  }

  void AddLevels(const PitchRow& row, const std::vector<int>& shifts) {
    for (const int shift : shifts) Add(Relative(row[bin_ + shift]));
  }

  const PitchFrames& frames_;
  int64_t frame_;
  int bin_;
  int lookahead_;
  static constexpr size_t kMostValues = 420;
  std::array<float, kMostValues> values_;
  size_t size_ = 0;
  float reference_db_ = PitchFrame::kFloorDb;
  // Added to a frame's top salience before dividing by it, so that a far quieter frame's pitches
  // stay small.
  float least_top_;
};

// The salience of what has just risen finds a new note even where the note before still rings.
PitchRow SalienceOfRise(const PitchFrames& frames, int64_t frame) {
  PitchRow rise = Strengths(frames.at(frame + kSettledFrames).medium_db);
  AddScaled(Strengths(frames.at(frame - kSettledFrames).medium_db).data(), -1, rise);
  for (float& strength : rise) strength = std::max(0.0F, strength);
  return Salience(rise);
}

// A note an octave or a fifth above another has little salience, because that one fills its
// valleys. So the spectrum's own peaks are proposed too.
std::vector<int> ProposeOverlappingBins(const PitchFrames& frames, int64_t frame) {
  constexpr float kLeastSalienceShare = 0.25F;
  constexpr float kPeakRangeDb = 30;
  const PitchFrame& after = frames.at(frame + kLongWindowAfterFrames);
  const PitchFrame& settled = frames.at(frame + kSettledFrames);
  NoteBins bins;
  bins.AddSummits(after.long_salience, 6, kLeastSalienceShare * after.top_long_salience);
  bins.AddSummits(after.long_db, 12, after.top_db - kPeakRangeDb);
  bins.AddSummits(settled.salience, 2, 0);
  bins.AddSummits(frames.at(frame).salience, 1, 0);
  bins.AddSummits(SalienceOfRise(frames, frame), 4, kLeastSalienceShare * settled.top_salience / 2);
  return bins.Take();
}

}  // namespace

std::vector<int> ProposeNoteBins(const PitchFrames& frames, int64_t frame, Texture texture) {
  if (texture == Texture::kPolyphonic) return ProposeOverlappingBins(frames, frame);
  const PitchFrame& settled = frames.at(frame + kSettledFrames);
  const PitchFrame& latest = frames.at(frame + kLiveFrames);
  NoteBins bins;
  const int best = HighestBin(latest.long_salience);
  if (best < kLowestMediumBin + kOctaveBins) bins.Add(best);
  bins.AddBest(settled.salience, 2);
  bins.AddBest(frames.at(frame).salience, 1);
  bins.AddBest(SalienceOfRise(frames, frame), 2);
  bins.AddBest(latest.long_salience, 2);
  for (const int shift : {0, -kOctaveBins, kOctaveBins}) bins.Add(best + shift);
  // Bars and bells have no harmonics to sum, so the strongest partial is proposed too.
  bins.Add(HighestBin(settled.medium_db));
  return bins.Take();
}

bool IsSalient(const PitchFrames& frames, int64_t frame, int bin) {
  constexpr float kLeastShareOfTop = 0.5F;
  return std::ranges::any_of(
      std::array{0, kSettledFrames, kLiveFrames, kLongWindowAfterFrames + kLongLagFrames},
      [&](int offset) {
        const PitchFrame& then = frames.at(frame + offset);
        return offset < kLiveFrames
                   ? then.salience[bin] > kLeastShareOfTop * then.top_salience
                   : then.long_salience[bin] > kLeastShareOfTop * then.top_long_salience;
      });
}

double ExactPitch(const PitchFrames& frames, int64_t frame, int bin) {
  constexpr int kHarmonics = 8;
  constexpr float kDbPerLogWeight = 8;
  const double rough_hz = MidiToHz(MidiOfPitchBin(bin));
  const bool low = bin < kLowestMediumBin + kOctaveBins;
  const std::vector<PitchFrame::Peak>& peaks =
      low ? frames.at(frame + kLiveFrames).long_peaks : frames.at(frame + kSettledFrames - 1).peaks;
  // If no peak is within half a semitone, a wide vibrato may have taken them further from the bin.
  for (const double tolerance : {0.03, 0.06}) {
    double sum = 0;
    double total = 0;
    for (const PitchFrame::Peak& peak : peaks) {
      const double multiple = peak.hz / rough_hz;
      const int harmonic = static_cast<int>(multiple + 0.5);
      if (harmonic > kHarmonics) break;
      if (harmonic < 1 || std::abs(multiple - harmonic) > tolerance * harmonic) continue;
      const double weight = std::exp(peak.db / kDbPerLogWeight);
      sum += weight * peak.hz / harmonic;
      total += weight;
    }
    if (total > 0) return HzToMidi(sum / total);
  }
  return MidiOfPitchBin(bin);
}

void DescribeNoteBin(const PitchFrames& frames, int64_t frame, int bin, Lookahead lookahead,
                     std::vector<float>& description, Texture texture) {
  Describer describer(frames, frame, bin, FramesOf(lookahead));
  describer.AddHarmonics();
  describer.AddRivals();
  describer.AddCourse();
  describer.AddEnvelopes();
  describer.AddGlitches();
  describer.AddSurroundings();
  if (texture == Texture::kPolyphonic) describer.AddOverlaps();
  description.insert(description.end(), describer.values().begin(), describer.values().end());
}

}  // namespace timbrel
