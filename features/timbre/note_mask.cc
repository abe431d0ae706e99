#include "features/timbre/note_mask.h"

#include <algorithm>
#include <cmath>
#include <list>
#include <vector>

#include "base/status_macros.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

constexpr int kMaskLength = kMaskLayout.fft_length;
constexpr int kMaskHop = kMaskLayout.hop_length;
constexpr int kMaskRateHz = kMaskLayout.sample_rate_hz;
// A note shares in the frames from this long before its start to this long after its end.
constexpr double kMaskLeadS = 0.048;
constexpr double kReleaseS = 0.1;

// One note while it sounds.
class MaskedNote {
 public:
  MaskedNote(size_t number, const SoundingNote& note, double longest_s)
      : number_(number),
        end_s_(note.end_s),
        first_sample_(std::lround(note.start_s * kMaskRateHz)),
        pitch_bins_(note.frequency_hz / kMaskLayout.bin_hz()),
        samples_(1 + static_cast<size_t>(std::clamp(note.end_s - note.start_s, 0.0, longest_s) *
                                         kMaskRateHz)),
        model_(kMaskLayout.num_bins()) {
    constexpr int kMostHarmonics = 40;
    constexpr double kLeastWidthHz = 9;
    constexpr double kWidthOfVibrato = 0.008;
    constexpr double kReach = 3;
    for (int h = 1; h <= kMostHarmonics && h * pitch_bins_ < kMaskLayout.num_bins() - 1; ++h) {
      const double centre = h * pitch_bins_;
      const double width = std::max(kLeastWidthHz / kMaskLayout.bin_hz(), kWidthOfVibrato * centre);
      Harmonic& harmonic = harmonics_.emplace_back();
      harmonic.first_bin = std::max(0, static_cast<int>(std::ceil(centre - kReach * width)));
      for (int k = harmonic.first_bin; k <= centre + kReach * width && k < std::ssize(model_); ++k)
        harmonic.shape.push_back(
            static_cast<float>(std::exp(-0.5 * std::pow((k - centre) / width, 2))));
      harmonic.area = SumOf(harmonic.shape);
    }
  }

  size_t number() const { return number_; }
  bool IsOverAt(double time_s) const { return time_s > end_s_ + kReleaseS; }
  std::span<float> samples() { return samples_; }

  void ResetHeights() {
    for (size_t h = 0; h < harmonics_.size(); ++h)
      harmonics_[h].height = 1 / static_cast<float>(h + 1);
  }

  void AddHarmonics(std::span<float> model) const {
    for (const Harmonic& harmonic : harmonics_)
      AddScaled(harmonic.shape.data(), harmonic.height,
                model.subspan(harmonic.first_bin, harmonic.shape.size()));
  }

  // A multiplicative step (Lee and Seung, 2001). `ratios` are the magnitudes over all notes' model.
  void FitHeights(std::span<const float> ratios) {
    for (Harmonic& harmonic : harmonics_)
      harmonic.height *= DotOf(harmonic.shape, ratios.subspan(harmonic.first_bin)) / harmonic.area;
  }

  // A harmonic that two notes share is thereby divided as its neighbours are (Klapuri, 2003).
  void SmoothHeights() {
    float before = harmonics_.empty() ? 0 : harmonics_[0].height;
    for (size_t h = 0; h < harmonics_.size(); ++h) {
      const float own = harmonics_[h].height;
      const float after = harmonics_[std::min(h + 1, harmonics_.size() - 1)].height;
      harmonics_[h].height = (before + 2 * own + after) / 4;
      before = own;
    }
  }

  // The harmonics over a floor that follows them, by which the notes share breath and attacks.
  std::span<const float> UpdateModel() {
    constexpr float kFloorShare = 0.02F;
    std::ranges::fill(model_, 1e-20F);
    auto from = model_.begin();
    for (size_t h = 0; h < harmonics_.size(); ++h) {
      const auto to =
          h + 1 == harmonics_.size()
              ? model_.end()
              : model_.begin() + std::lround((static_cast<double>(h) + 1.5) * pitch_bins_);
      std::fill(from, to, kFloorShare * harmonics_[h].height + 1e-20F);
      from = to;
    }
    AddHarmonics(model_);
    return model_;
  }

  // Overlap-adds the note's share of the frame around sample `centre`. `per_model` is the spectrum
  // over the sum of all notes' models.
  void Resynthesise(std::span<const std::complex<float>> per_model, int64_t centre,
                    const RealFft& fft, RealFft::Buffer& buffer) {
    static const std::vector<float> kWindow = MakeWindow(kMaskLayout.window, kMaskLength);
    constexpr float kGain = 8.0F * kMaskHop / (3.0F * kMaskLength * kMaskLength);
    const int64_t offset = centre - kMaskLength / 2 - first_sample_;
    const int64_t end = std::min<int64_t>(kMaskLength, std::ssize(samples_) - offset);
    if (end <= 0) return;
    std::ranges::transform(per_model, model_, buffer.spectrum().begin(), std::multiplies());
    fft.Inverse(buffer);
    const std::span<const float> frame = buffer.signal();
    for (int64_t i = std::max<int64_t>(0, -offset); i < end; ++i)
      samples_[offset + i] += kGain * kWindow[i] * frame[i];
  }

 private:
  struct Harmonic {
    int first_bin;
    std::vector<float> shape;  // A Gaussian.
    float area;
    float height;
  };

  size_t number_;
  double end_s_;
  int64_t first_sample_;
  double pitch_bins_;
  std::vector<Harmonic> harmonics_;
  std::vector<float> samples_;
  std::vector<float> model_;
};

// Fits all heights to one frame's magnitudes, and returns the sum of the notes' models.
std::vector<float> FitFrame(std::span<const float> magnitudes, std::list<MaskedNote>& notes) {
  constexpr int kSteps = 4;
  std::vector<float> sum(magnitudes.size());
  for (MaskedNote& note : notes) note.ResetHeights();
  for (int step = 0; step < kSteps && !notes.empty(); ++step) {
    std::ranges::fill(sum, 1e-20F);
    for (MaskedNote& note : notes) {
      if (step > 0) note.SmoothHeights();
      note.AddHarmonics(sum);
    }
    std::ranges::transform(magnitudes, sum, sum.begin(), std::divides());
    for (MaskedNote& note : notes) note.FitHeights(sum);
  }
  std::ranges::fill(sum, 0);
  for (MaskedNote& note : notes) AddScaled(note.UpdateModel().data(), 1, sum);
  return sum;
}

void MeasureBands(std::span<const float> magnitudes, std::span<const float> model,
                  MixSpectrum& spectrum) {
  constexpr float kLeeway = 2;
  std::array<float, kMixBandEdgesHz.size() - 1> whole{};
  auto unexplained = whole;
  for (size_t band = 0; band < whole.size(); ++band) {
    const auto end = static_cast<size_t>(kMixBandEdgesHz[band + 1] / kMaskLayout.bin_hz());
    for (auto k = static_cast<size_t>(kMixBandEdgesHz[band] / kMaskLayout.bin_hz()); k < end; ++k) {
      const float rest = std::max(0.0F, magnitudes[k] - kLeeway * model[k]);
      whole[band] += magnitudes[k] * magnitudes[k];
      unexplained[band] += rest * rest;
    }
  }
  spectrum.power.AppendRow(whole);
  spectrum.unexplained.AppendRow(unexplained);
}

}  // namespace

absl::StatusOr<MixSpectrum> MaskNotes(
    std::span<const float> clip, std::span<const SoundingNote> notes, double longest_s,
    absl::FunctionRef<absl::Status(size_t, std::span<float>)> take) {
  static const Stft kStft = *Stft::Create(kMaskLayout);
  RealFft::Buffer mix(kStft.fft());
  RealFft::Buffer own(kStft.fft());
  std::vector<float> magnitudes(kMaskLayout.num_bins());
  std::list<MaskedNote> sounding;
  MixSpectrum spectrum;
  size_t next = 0;
  for (int64_t centre = 0; centre <= std::ssize(clip) || next < notes.size() || !sounding.empty();
       centre += kMaskHop) {
    const double time_s = static_cast<double>(centre) / kMaskRateHz;
    for (; next < notes.size() && notes[next].start_s - kMaskLeadS <= time_s; ++next)
      sounding.emplace_back(next, notes[next], longest_s);
    kStft.Transform(clip, centre, mix);
    mix.Power(magnitudes);
    SquareRoots(magnitudes);
    const std::vector<float> model = FitFrame(magnitudes, sounding);
    MeasureBands(magnitudes, model, spectrum);
    if (sounding.empty()) continue;
    std::ranges::transform(mix.spectrum(), model, mix.spectrum().begin(), std::divides());
    for (auto note = sounding.begin(); note != sounding.end();) {
      note->Resynthesise(mix.spectrum(), centre, kStft.fft(), own);
      const bool over = note->IsOverAt(time_s + kMaskLayout.hop_s());
      if (over) TIMBREL_RETURN_IF_ERROR(take(note->number(), note->samples()));
      note = over ? sounding.erase(note) : std::next(note);
    }
  }
  return spectrum;
}

}  // namespace timbrel
