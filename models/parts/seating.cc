#include "models/parts/seating.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "features/math/products.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

constexpr int kNoPart = -1;

float LogOfShare(double share) { return static_cast<float>(std::log(std::max(0.0, share) + 0.01)); }

// The classes that explain the notes best as a mixture, by a few steps of EM (Dempster et al.,
// 1977).
std::vector<int> CommonClasses(const ScoredNotes& scored) {
  constexpr int kSteps = 3;
  constexpr size_t kMostParts = 6;
  constexpr float kLeastShare = 0.015F;
  std::vector<float> shares(scored.classes.size(), 1);
  for (int step = 0; step < kSteps; ++step) {
    std::vector<float> next(shares.size());
    for (int n = 0; n < scored.chances.rows(); ++n) {
      const std::span<const float> chances = scored.chances.row(n);
      AddScaled(chances.data(), scored.weights[n] / (DotOf(chances, shares) + 1e-20F), next);
    }
    MultiplyElements(shares.data(), next.data(), shares);
  }
  std::vector<int> classes(shares.size());
  std::iota(classes.begin(), classes.end(), 0);
  std::ranges::stable_sort(classes, std::greater(), [&](int c) { return shares[c]; });
  const size_t common =
      std::ranges::count_if(shares, [](float share) { return share > kLeastShare; });
  classes.resize(std::clamp<size_t>(common, 1, kMostParts));
  return classes;
}

// Whether the two are an octave, a twelfth or two octaves apart, as a note and its ghost are.
bool IsDoubling(const MelodyNote& a, const MelodyNote& b) {
  const int64_t semitones = std::lround(std::abs(a.midi - b.midi));
  return semitones == 12 || semitones == 19 || semitones == 24;
}

bool BeginTogether(const MelodyNote& a, const MelodyNote& b) {
  constexpr double kTogetherS = 0.045;
  return std::abs(a.start_s - b.start_s) < kTogetherS;
}

}  // namespace

std::vector<float> Seating::Sums::Profile() const {
  std::vector<float> profile(chances.size());
  AddScaled(chances.data(), static_cast<float>(Mean(1)), profile);
  return profile;
}

Seating::Seating(const ScoredNotes& scored, std::span<const float> weights)
    : scored_(scored), weights_(weights), neighbours_(scored.notes.size()) {
  constexpr double kNearS = 1.5;
  constexpr double kGapS = 0.15;
  constexpr double kStepSemitones = 5;
  const std::span<const MelodyNote> notes = scored.notes;
  for (int a = 0; a < std::ssize(notes); ++a) {
    for (int b = a + 1; b < std::ssize(notes) && notes[b].start_s < notes[a].end_s + kNearS; ++b) {
      const double overlap_s =
          std::max(0.0, std::min(notes[a].end_s, notes[b].end_s) - notes[b].start_s);
      const auto succession =
          static_cast<float>(std::exp(-std::abs(notes[b].start_s - notes[a].end_s) / kGapS -
                                      std::abs(notes[b].midi - notes[a].midi) / kStepSemitones));
      for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)})
        neighbours_[own].push_back(
            {other, static_cast<float>(overlap_s / (notes[own].seconds() + 1e-3)), succession});
    }
  }
  const std::vector<int> seeds = CommonClasses(scored);
  parts_.assign(seeds.size(), {.chances = std::vector<float>(scored.classes.size())});
  for (int n = 0; n < std::ssize(notes); ++n) {
    const auto best =
        std::ranges::max_element(seeds, {}, [&](int c) { return scored.chances(n, c); });
    part_of_note_.push_back(static_cast<int>(best - seeds.begin()));
    Count(n, 1);
  }
  Settle(kNoPart);
}

void Seating::Count(int note, int sign) {
  const MelodyNote& own = scored_.notes[note];
  const float weight = static_cast<float>(sign) * scored_.weights[note];
  Sums& sums = parts_[part_of_note_[note]];
  sums.count += sign;
  sums.weight += weight;
  sums.midi += weight * own.midi;
  sums.midi_squared += weight * own.midi * own.midi;
  sums.level_db += weight * own.level_db;
  AddScaled(scored_.chances.row(note).data(), weight, sums.chances);
}

Matrix Seating::TermsOf(int note) {
  constexpr double kLeastSpreadSemitones = 3;
  const MelodyNote& own = scored_.notes[note];
  const std::span<const float> chances = scored_.chances.row(note);
  const std::vector<float> families = scored_.ByFamily(chances);
  Count(note, -1);
  Matrix terms;
  for (int p = 0; p < num_parts(); ++p) {
    const Sums& part = parts_[p];
    const double centre = part.Mean(part.midi);
    float near = 1e-9F;
    float presence = 0;
    float overlap = 0;
    float succession = 0;
    float doubling = 0;
    float crossing = 0;
    float with_onset = 0;
    for (const Neighbour& neighbour : neighbours_[note]) {
      const MelodyNote& other = scored_.notes[neighbour.note];
      const Sums& others = parts_[part_of_note_[neighbour.note]];
      near += scored_.weights[neighbour.note];
      if (&others != &part) {
        if ((own.midi > other.midi) != (centre > others.Mean(others.midi)))
          crossing += neighbour.overlap;
        continue;
      }
      presence += scored_.weights[neighbour.note];
      succession += neighbour.succession;
      (IsDoubling(own, other) && own.level_db < other.level_db ? doubling : overlap) +=
          neighbour.overlap;
      with_onset += BeginTogether(own, other) ? 1 : 0;
    }
    const std::vector<float> profile = part.Profile();
    const float line = scored_.OfSingleLines(profile);
    const double variance =
        part.Mean(part.midi_squared) - centre * centre + std::pow(kLeastSpreadSemitones, 2);
    terms.AppendRow(std::array<float, kSeatingTerms.size()>{
        LogOfShare(DotOf(chances, profile)), LogOfShare(Agreement(chances, profile)),
        LogOfShare(DotOf(families, scored_.ByFamily(profile))), LogOfShare(part.weight),
        LogOfShare(presence / near),
        static_cast<float>(std::log1p(std::pow(own.midi - centre, 2) / variance / 4)),
        static_cast<float>(std::log(variance)),
        static_cast<float>(std::min(3.0, std::abs(own.level_db - part.Mean(part.level_db)) / 10)),
        line * std::log1p(overlap), (1 - line) * std::log1p(overlap), line * std::log1p(succession),
        (1 - line) * std::log1p(succession), std::log1p(doubling), std::log1p(crossing),
        (1 - line) * std::log1p(with_onset)});
  }
  Count(note, 1);
  return terms;
}

int Seating::BestPart(int note, int barred) {
  std::vector<float> odds = RowDots(TermsOf(note), weights_);
  if (barred != kNoPart) odds[barred] = std::numeric_limits<float>::lowest();
  return static_cast<int>(std::ranges::max_element(odds) - odds.begin());
}

void Seating::Move(int note, int part) {
  Count(note, -1);
  part_of_note_[note] = part;
  Count(note, 1);
}

// Each note in turn moves to its best part (Besag, 1986), and the parts that are then empty go.
void Seating::Settle(int barred) {
  constexpr int kPasses = 2;
  for (int pass = 0; pass < kPasses; ++pass) {
    for (int n = 0; n < std::ssize(part_of_note_); ++n) Move(n, BestPart(n, barred));
  }
  for (int p = num_parts() - 1; p >= 0; --p) {
    if (parts_[p].count > 0) continue;
    parts_.erase(parts_.begin() + p);
    for (int& part : part_of_note_) part -= part > p ? 1 : 0;
  }
}

void Seating::Dissolve(int part) { Settle(part); }

Matrix Seating::CuesOfParts() {
  const int count = num_parts();
  // By weight: where a part's notes would go without it, and which parts they sound with.
  Matrix heirs(count, count);
  Matrix overlaps(count, count);
  enum { kDoubling, kOnsets, kPresence, kConfidence, kLength, kMargin, kNumMeans };
  Matrix means(count, kNumMeans);
  for (int n = 0; n < std::ssize(part_of_note_); ++n) {
    const MelodyNote& own = scored_.notes[n];
    const int p = part_of_note_[n];
    const auto weight = static_cast<float>(parts_[p].Mean(scored_.weights[n]));
    const int heir = BestPart(n, p);
    const std::vector<float> odds = RowDots(TermsOf(n), weights_);
    heirs(p, heir) += weight;
    float near = 1e-9F;
    float presence = 0;
    for (const Neighbour& neighbour : neighbours_[n]) {
      const MelodyNote& other = scored_.notes[neighbour.note];
      const int q = part_of_note_[neighbour.note];
      overlaps(p, q) += weight * neighbour.overlap;
      near += scored_.weights[neighbour.note];
      presence += q == p ? scored_.weights[neighbour.note] : 0;
      means(p, kDoubling) += q != p && IsDoubling(own, other) ? weight * neighbour.overlap : 0;
      means(p, kOnsets) += q != p && BeginTogether(own, other) ? weight : 0;
    }
    means(p, kPresence) += weight * presence / near;
    means(p, kConfidence) += weight * static_cast<float>(own.confidence);
    means(p, kLength) += weight * LogOfShare(own.seconds());
    means(p, kMargin) += weight * std::tanh((odds[p] - odds[heir]) / 4);
  }
  Matrix cues;
  for (int p = 0; p < count; ++p) {
    const auto h = static_cast<int>(std::ranges::max_element(heirs.row(p)) - heirs.row(p).begin());
    const Sums& part = parts_[p];
    const Sums& heir = parts_[h];
    const std::vector<float> own = part.Profile();
    const std::vector<float> other = heir.Profile();
    std::vector<float> row(means.row(p).begin(), means.row(p).end());
    for (const auto& [q, a, b] : {std::tuple(p, &own, &other), std::tuple(h, &other, &own)}) {
      const auto top = std::ranges::max_element(*a) - a->begin();
      row.insert(row.end(),
                 {LogOfShare(parts_[q].weight),
                  std::log(static_cast<float>(std::min(parts_[q].count, 60))), (*a)[top],
                  LogOfShare((*b)[top]), MaxOf(scored_.ByFamily(*a)), scored_.OfSingleLines(*a),
                  std::log1p(overlaps(q, q)), std::log1p(overlaps(q, p + h - q))});
    }
    row.insert(row.end(),
               {Agreement(own, other), Agreement(scored_.ByFamily(own), scored_.ByFamily(other)),
                std::log1p(SumOf(overlaps.row(p))), heirs(p, h), static_cast<float>(count),
                scored_.similarity, static_cast<float>(part.Mean(part.midi) - heir.Mean(heir.midi)),
                static_cast<float>(part.Mean(part.level_db) - heir.Mean(heir.level_db))});
    cues.AppendRow(row);
  }
  return cues;
}

}  // namespace timbrel
