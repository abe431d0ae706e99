#include "models/parts/masked_notes.h"

#include <algorithm>
#include <cmath>

#include "audio/excerpt.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "features/pitch/pitch_frames.h"
#include "features/timbre/feature_sets.h"
#include "models/frontend/analyzer.h"

namespace timbrel {
namespace {

static_assert(kMaskLayout.sample_rate_hz == PitchFrames::kSampleRateHz);

constexpr std::array kWindowEndsS = {0.25, 0.7, kMaxNoteS};

// The sets of the recipe `full`, but for the one of unpitched sounds.
std::span<const FeatureSet* const> MaskedSets() {
  static const auto* const kSets = [] {
    auto* sets = new std::vector<const FeatureSet*>;
    for (const char* name : {"cqt-sec", "mfcc", "bark", "shape", "envelope", "attack", "harmonics",
                             "pitch", "residual", "waveform", "resonances", "partials", "course"})
      sets->push_back(FindFeatureSet(name, FeatureSetsOfVersion3()));
    return sets;
  }();
  return *kSets;
}

// How a note stands in its company, which tells how far the mask can be trusted.
struct Company {
  float notes_above = 0;  // As many as sound with it on average.
  float notes_below = 0;
  float power_of_others = 0;  // Over its own.
};

std::vector<Company> CompaniesOf(std::span<const MelodyNote> notes) {
  std::vector<Company> companies(notes.size());
  ForEachOverlap(notes, [&](size_t a, size_t b, double seconds) {
    for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)}) {
      const auto share = static_cast<float>(seconds / notes[own].seconds());
      Company& company = companies[own];
      (notes[other].midi > notes[own].midi ? company.notes_above : company.notes_below) += share;
      company.power_of_others +=
          share *
          static_cast<float>(std::pow(10, (notes[other].level_db - notes[own].level_db) / 10));
    }
  });
  return companies;
}

Matrix DescribeMaskedNote(std::span<float> samples, const MelodyNote& note,
                          const Company& company) {
  const float gain = 1 / std::sqrt(PeakPower(samples) + 1e-30F);
  for (float& sample : samples) sample *= gain;
  const Matrix timbre = DescribeBySets(
      AnalyseNote(samples, MidiToHz(note.midi), kWindowEndsS, EnvelopeSource::kHarmonics),
      MaskedSets());
  Matrix features;
  for (int w = 0; w < timbre.rows(); ++w) {
    std::vector<float> row(timbre.row(w).begin(), timbre.row(w).end());
    row.insert(row.end(), {std::log1p(company.notes_above), std::log1p(company.notes_below),
                           std::log1p(company.power_of_others), static_cast<float>(note.confidence),
                           static_cast<float>(std::log(note.seconds() + PitchFrames::kHopS))});
    features.AppendRow(row);
  }
  return features;
}

}  // namespace

void ForEachOverlap(std::span<const MelodyNote> notes,
                    absl::FunctionRef<void(size_t, size_t, double)> visit) {
  for (size_t a = 0; a < notes.size(); ++a) {
    for (size_t b = a + 1; b < notes.size() && notes[b].start_s < notes[a].end_s; ++b) {
      const double seconds = std::min(notes[a].end_s, notes[b].end_s) - notes[b].start_s;
      if (seconds > 0) visit(a, b, seconds);
    }
  }
}

int NumMaskedFeatures() {
  std::vector<float> click = {1};
  return DescribeMaskedNote(click, {.midi = kLowestNote + 36}, {}).cols();
}

absl::StatusOr<MaskedNotes> DescribeMaskedNotes(std::span<const float> clip,
                                                std::vector<MelodyNote> notes,
                                                const Interrupt& interrupt) {
  std::vector<SoundingNote> sounding;
  sounding.reserve(notes.size());
  for (const MelodyNote& note : notes)
    sounding.push_back({note.start_s, note.end_s, MidiToHz(note.midi)});
  const std::vector<Company> companies = CompaniesOf(notes);
  std::vector<Matrix> features(notes.size());
  TIMBREL_ASSIGN_OR_RETURN(
      MixSpectrum spectrum,
      MaskNotes(clip, sounding, kMaxNoteS, [&](size_t n, std::span<float> samples) {
        features[n] = DescribeMaskedNote(samples, notes[n], companies[n]);
        return interrupt ? interrupt() : absl::OkStatus();
      }));
  return MaskedNotes{std::move(notes), std::move(features), std::move(spectrum)};
}

}  // namespace timbrel
