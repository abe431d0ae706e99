#include <algorithm>
#include <array>

#include "features/math/vector_math.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr int kMeasuredPartials = 24;
constexpr int kListedPartials = 8;
// The partial after each group's last, counted from 0.
constexpr std::array kPartialGroupEnds = {1, 2, 4, 7, 12, kMeasuredPartials};
constexpr int kStrayPeaks = 2;
constexpr float kPartialRangeDb = 70;

// A window's spectrum at the full resolution that its length allows, with a top of 1.
class FineSpectrum {
 public:
  FineSpectrum(std::span<const float> samples, int sample_rate_hz) {
    static const std::array kFfts = {RealFft(4096), RealFft(8192), RealFft(16384)};
    // A few more samples are not worth a transform of twice the length.
    const RealFft& fft = *std::find_if(kFfts.begin(), kFfts.end() - 1, [&](const RealFft& one) {
      return one.size() + one.size() / 2 >= std::ssize(samples);
    });
    samples = samples.first(std::min<size_t>(samples.size(), fft.size()));
    RealFft::Buffer buffer(fft);
    // As smooth as Hann's at both ends, but with its top early, where a struck note lives.
    const std::span<float> frame = buffer.signal();
    const float step = 1 / static_cast<float>(samples.size());
    const auto count = static_cast<int>(samples.size());
    for (int i = 0; i < count; ++i) {
      const float x = step * static_cast<float>(i);
      const float root = x * (1 - x) * (1 - x);
      frame[i] = samples[i] * root * root;
    }
    power_.resize(fft.num_bins());
    fft.ForwardPower(buffer, power_);
    bin_hz_ = static_cast<float>(sample_rate_hz) / static_cast<float>(fft.size());
    line_bins_ = step * static_cast<float>(fft.size());
    power_.resize(static_cast<size_t>(kTimbreBandHz / bin_hz_));
    const float scale = 1 / (MaxOf(power_) + 1e-20F);
    for (float& value : power_) value = scale * value + kFloor;
  }

  // The bins within `reach` of `centre`; at least one.
  std::span<const float> Around(float centre, float reach) const {
    const auto last_bin = static_cast<float>(power_.size() - 1);
    const auto first = static_cast<size_t>(std::clamp(centre - reach + 0.5F, 0.0F, last_bin));
    const auto last = static_cast<size_t>(std::clamp(centre + reach + 0.5F, 0.0F, last_bin));
    return std::span(power_).subspan(first, last - first + 1);
  }
  float FirstBinOf(std::span<const float> part) const {
    return static_cast<float>(part.data() - power_.data());
  }
  float PeakBinOf(std::span<const float> part) const {
    return FirstBinOf(part) +
           static_cast<float>(std::ranges::find(part, MaxOf(part)) - part.begin());
  }

  float bin_hz() const { return bin_hz_; }
  float line_bins() const { return line_bins_; }  // The resolution.
  float num_bins() const { return static_cast<float>(power_.size()); }

 private:
  static constexpr float kFloor = 1e-9F;

  std::vector<float> power_;
  float bin_hz_;
  float line_bins_;
};

struct FinePartial {
  float power = 0;
  float centre = 0;     // In bins.
  float width = 0;      // The deviation of frequency around it, in cents.
  float spill_db = 0;   // The power beside its line, against that in it.
  float height_db = 0;  // Over the spectrum halfway to the next.
  float weight = 0;     // How far it can be trusted, 0 to 1.
};

float Decibels(float ratio) { return 10 * std::log10(ratio); }

// Each is looked for where the one before points, which follows a stiff string's stretch.
std::vector<FinePartial> FollowPartials(const FineSpectrum& spectrum, float f0) {
  constexpr float kSearchShare = 0.2F;  // Of the fundamental, as is the next.
  constexpr float kSkirtShare = 0.25F;
  constexpr float kLineWidths = 2;
  constexpr float kTrustedHeightDb = 20;
  constexpr float kLeastSpill = 1e-4F;
  constexpr float kCentsPerRatio = 1731;
  std::vector<FinePartial> partials;
  float expected = f0;
  while (partials.size() < kMeasuredPartials &&
         (partials.empty() || expected + f0 / 2 < spectrum.num_bins())) {
    const float peak = spectrum.PeakBinOf(spectrum.Around(expected, kSearchShare * f0));
    const std::span<const float> skirt = spectrum.Around(peak, kSkirtShare * f0);
    const auto [power, first, second] = IndexMoments(skirt, peak - spectrum.FirstBinOf(skirt));
    const float shift = first / power;
    const float line = SumOf(spectrum.Around(peak, kLineWidths * spectrum.line_bins()));
    const std::span<const float> valley = spectrum.Around(peak + f0 / 2, kSearchShare * f0 / 2);
    FinePartial partial{
        .power = power,
        .centre = peak + shift,
        .width =
            kCentsPerRatio * std::sqrt(std::max(0.0F, second / power - shift * shift)) / expected,
        .spill_db = Decibels(std::max(kLeastSpill, power / line - 1)),
        .height_db = Decibels(MaxOf(skirt) * static_cast<float>(valley.size()) / SumOf(valley))};
    partial.weight = std::clamp(partial.height_db / kTrustedHeightDb - 0.25F, 0.0F, 1.0F) *
                     std::max(0.0F, 1 + Decibels(power) / kPartialRangeDb);
    expected = std::lerp(expected, partial.centre, std::min(1.0F, 2 * partial.weight)) + f0;
    partials.push_back(partial);
  }
  return partials;
}

// Fits cents = offset + slope h^2, as a stiff string has it (Fletcher, 1964), and appends the slope
// and the deviation from that line.
void AppendStiffness(std::span<const FinePartial> partials, float f0, std::vector<float>& row) {
  constexpr float kSlopeKneeCents = 0.01F;
  constexpr float kDeviationKneeCents = 0.2F;
  double total = 1e-6;
  double x = 0;
  double y = 0;
  double xx = 1e-2;
  double xy = 0;
  double yy = 0;
  for (size_t i = 0; i < partials.size(); ++i) {
    const auto h = static_cast<double>(i + 1);
    const double weight = partials[i].weight * partials[i].weight;
    const double cents = 1200 * std::log2(std::max(1.0F, partials[i].centre) / (h * f0));
    total += weight;
    x += weight * h * h;
    y += weight * cents;
    xx += weight * h * h * h * h;
    xy += weight * h * h * cents;
    yy += weight * cents * cents;
  }
  const double covariance = xy - x * y / total;
  const double slope = covariance / (xx - x * x / total);
  row.push_back(Compress(static_cast<float>(slope), kSlopeKneeCents));
  row.push_back(Compress(
      static_cast<float>(std::sqrt(std::max(0.0, yy - y * y / total - slope * covariance) / total)),
      kDeviationKneeCents));
  row.push_back(static_cast<float>(std::log(1 + total)));
}

// A group without a partial that can be trusted takes the values of the one before.
void AppendPartialGroups(std::span<const FinePartial> partials, std::vector<float>& row) {
  constexpr float kLastGroupWeight = 0.02F;
  std::array<float, 3> means{};
  for (size_t first = 0; const size_t end : kPartialGroupEnds) {
    std::array sums = {kLastGroupWeight * means[0], kLastGroupWeight * means[1]};
    float total = kLastGroupWeight;
    float power = 0;
    means[2] = 0;
    for (size_t i = first; i < std::min(end, partials.size()); ++i) {
      sums[0] += partials[i].weight * std::log(1 + partials[i].width);
      sums[1] += partials[i].weight * partials[i].spill_db;
      total += partials[i].weight;
      power += partials[i].power;
      means[2] += partials[i].height_db / static_cast<float>(end - first);
    }
    means[0] = sums[0] / total;
    means[1] = sums[1] / total;
    Append(row, means);
    row.push_back(std::max(-kPartialRangeDb, Decibels(power + 1e-20F)));
    first = end;
  }
}

// The strongest peaks between the partials: a bar's or a bell's own, or an organ's other stops.
void AppendStrayPeaks(const FineSpectrum& spectrum, std::span<const FinePartial> partials, float f0,
                      std::vector<float>& row) {
  constexpr float kGapShare = 0.36F;  // Of the fundamental, on either side of the middle.
  std::vector<std::pair<float, float>> peaks(kStrayPeaks, {0, f0});  // Power and bin.
  for (const FinePartial& partial : partials) {
    const std::span<const float> gap = spectrum.Around(partial.centre + f0 / 2, kGapShare * f0);
    peaks.emplace_back(MaxOf(gap), spectrum.PeakBinOf(gap));
  }
  std::ranges::partial_sort(peaks, peaks.begin() + kStrayPeaks, std::greater());
  for (const auto& [power, bin] : std::span(peaks).first(kStrayPeaks)) {
    const float level_db = std::max(-kPartialRangeDb, Decibels(power + 1e-20F));
    row.push_back(level_db);
    row.push_back((1 + level_db / kPartialRangeDb) * std::log2(std::max(1.0F, bin / f0)));
  }
}

}  // namespace

// The partials in one long transform: how sharp they are, how far they are stretched, and what
// stands between them. A room changes their levels but not their frequencies, and a long transform
// lifts them out of the noise.
Matrix DescribePartials(const NoteSound& sound) {
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FineSpectrum spectrum(sound.samples.first(window.num_samples),
                                sound.layout.sample_rate_hz);
    const float f0 = static_cast<float>(sound.f0_hz) / spectrum.bin_hz();
    const std::vector<FinePartial> partials = FollowPartials(spectrum, f0);
    for (size_t i = 0; i < kListedPartials; ++i)
      row.push_back(i < partials.size() ? std::max(-kPartialRangeDb, Decibels(partials[i].power))
                                        : -kPartialRangeDb);
    AppendStiffness(partials, f0, row);
    AppendPartialGroups(partials, row);
    AppendStrayPeaks(spectrum, partials, f0, row);
  });
}

Columns PartialColumns() {
  Columns columns;
  NumberColumns(columns, "level", 1, kListedPartials);
  columns.insert(columns.end(), {"stiffness", "mistuning", "count"});
  for (const int end : kPartialGroupEnds)
    NameColumns(columns, absl::StrCat("up_to_", end), {"width", "spill", "height", "level"});
  for (int peak = 1; peak <= kStrayPeaks; ++peak)
    NameColumns(columns, absl::StrCat("stray_", peak), {"level", "place"});
  return columns;
}

}  // namespace timbrel
