#include "models/parts/mix_cues.h"

#include <algorithm>
#include <cmath>

#include "features/math/vector_math.h"

namespace timbrel {
namespace {

float Ratio(double part, double whole) { return static_cast<float>(part / (whole + 1e-20)); }

// How well a band's rises repeat after the best lag of a beat or two, from 0 to 1.
float PulseOf(const Matrix& power, int band) {
  constexpr int kShortestLag = 6;
  constexpr int kLongestLag = 48;
  std::vector<float> rises;
  for (int t = 2; t < power.rows(); ++t)
    rises.push_back(std::max(0.0F, std::cbrt(power(t, band)) - std::cbrt(power(t - 2, band))));
  const float mean = Ratio(SumOf(rises), static_cast<double>(rises.size()));
  for (float& rise : rises) rise -= mean;
  const std::span<const float> all = rises;
  float best = 0;
  for (int lag = kShortestLag; lag <= kLongestLag && lag < std::ssize(all); ++lag)
    best = std::max(best, DotOf(all.first(all.size() - lag), all.subspan(lag)));
  return Ratio(best, DotOf(all, all));
}

// Each band's level, and how much of it and of its rises belongs to no note, as with drums.
void AddSpectrumCues(const MixSpectrum& spectrum, std::vector<float>& cues) {
  constexpr double kFloor = 1e-5;
  const double total = SumOf(spectrum.power.values());
  for (int band = 0; band < spectrum.power.cols(); ++band) {
    double power = 0;
    double amplitude = 0;
    double unexplained = 0;
    double rises = 0;
    for (int t = 0; t < spectrum.power.rows(); ++t) {
      const float rest = std::sqrt(spectrum.unexplained(t, band));
      power += spectrum.power(t, band);
      amplitude += std::sqrt(spectrum.power(t, band));
      unexplained += rest;
      rises += std::max(0.0F, rest - std::sqrt(spectrum.unexplained(std::max(0, t - 2), band)));
    }
    cues.insert(cues.end(), {static_cast<float>(std::log(Ratio(power, total) + kFloor)),
                             Ratio(unexplained, amplitude), std::sqrt(Ratio(rises, amplitude)),
                             Ratio(amplitude, std::sqrt(power * spectrum.power.rows())),
                             PulseOf(spectrum.power, band)});
  }
}

// How much the notes overlap, and how much those that do differ in timbre. Also returns the time
// in which any note sounds.
double AddOverlapCues(const ScoredNotes& scored, std::span<const int> part_of_note,
                      std::vector<float>& cues) {
  // A hall joins a line's notes for about this long.
  constexpr double kRingingS = 0.15;
  constexpr double kAsLoudDb = 10;
  const std::span<const MelodyNote> notes = scored.notes;
  std::vector<float> company(notes.size());
  // Of all overlaps, and then of those that are neither a tail nor a ghost.
  std::array<std::array<float, 6>, 2> overlaps{};
  ForEachOverlap(notes, [&](size_t a, size_t b, double seconds) {
    const auto first = scored.chances.row(static_cast<int>(a));
    const auto second = scored.chances.row(static_cast<int>(b));
    const float line_a = scored.OfSingleLines(first);
    const float line_b = scored.OfSingleLines(second);
    const std::array<float, 6> kinds = {
        1,
        1 - Agreement(first, second),
        1 - Agreement(scored.ByFamily(first), scored.ByFamily(second)),
        line_a * line_b,
        line_a + line_b - 2 * line_a * line_b,
        part_of_note[a] != part_of_note[b] ? 1.0F : 0.0F};
    const bool as_loud = std::abs(notes[a].level_db - notes[b].level_db) < kAsLoudDb;
    for (const size_t n : {a, b}) {
      company[n] += Ratio(seconds, notes[n].seconds());
      AddScaled(kinds.data(), scored.weights[n] * Ratio(seconds, notes[n].seconds()), overlaps[0]);
      if (as_loud && seconds > kRingingS)
        AddScaled(kinds.data(), scored.weights[n] * Ratio(seconds - kRingingS, notes[n].seconds()),
                  overlaps[1]);
    }
  });
  for (const auto& sums : overlaps) {
    cues.push_back(std::sqrt(sums[0]));
    for (size_t k = 1; k < sums.size(); ++k)
      cues.push_back(std::sqrt(Ratio(std::max(0.0F, sums[k]), sums[0] + 0.2)));
  }
  std::array<float, 4> by_company{};
  double sounding_s = 0;
  for (size_t n = 0; n < notes.size(); ++n) {
    by_company[std::min<size_t>(by_company.size() - 1, std::lround(company[n]))] +=
        scored.weights[n];
    sounding_s += notes[n].seconds() / (1 + company[n]);
  }
  cues.insert(cues.end(), by_company.begin(), by_company.end());
  return sounding_s;
}

void AddTimbreCues(const ScoredNotes& scored, std::vector<float>& cues) {
  std::vector<float> profile(scored.classes.size());
  for (int n = 0; n < scored.chances.rows(); ++n)
    AddScaled(scored.chances.row(n).data(), scored.weights[n], profile);
  const std::vector<float> families = scored.ByFamily(profile);
  for (const float share : families) cues.push_back(std::sqrt(share));
  std::array<float, 7> means{};
  for (int n = 0; n < scored.chances.rows(); ++n) {
    const MelodyNote& note = scored.notes[n];
    const auto chances = scored.chances.row(n);
    const auto midi = static_cast<float>(note.midi);
    const std::array own = {MaxOf(chances),
                            Agreement(chances, profile),
                            Agreement(scored.ByFamily(chances), families),
                            static_cast<float>(note.confidence),
                            static_cast<float>(std::log(note.seconds() + 0.01)),
                            midi,
                            midi * midi};
    AddScaled(own.data(), scored.weights[n], means);
  }
  means[6] = std::sqrt(std::max(0.0F, means[6] - means[5] * means[5]));
  cues.insert(cues.end(), means.begin(), means.end());
  cues.insert(cues.end(),
              {MaxOf(profile), MaxOf(families), scored.OfSingleLines(profile), scored.similarity});
}

// The shares of the energy that lie outside the strongest key, outside its pitch class, and outside
// the two strongest keys. They are small for one note with other players far away.
void AddEnergyCues(std::span<const MelodyNote> notes, std::vector<float>& cues) {
  constexpr double kFloor = 1e-3;
  std::array<float, 128> keys{};
  std::array<float, 12> pitch_classes{};
  for (const MelodyNote& note : notes) {
    const size_t key = std::clamp<int64_t>(std::lround(note.midi), 0, keys.size() - 1);
    const auto energy = static_cast<float>(note.seconds() * std::pow(10, note.level_db / 10));
    keys[key] += energy;
    pitch_classes[key % pitch_classes.size()] += energy;
  }
  std::ranges::sort(keys, std::greater());
  for (const float within : {keys[0], MaxOf(pitch_classes), keys[0] + keys[1]})
    cues.push_back(static_cast<float>(std::log(1 + kFloor - Ratio(within, SumOf(keys)))));
}

// How often the part changes from note to note, and the greatest change of timbre at any moment.
void AddTurnCues(const ScoredNotes& scored, std::span<const int> part_of_note,
                 std::vector<float>& cues) {
  constexpr float kLeastShareOfTurn = 0.08F;
  std::vector<float> before(scored.classes.size());
  std::vector<float> after = before;
  for (int n = 0; n < scored.chances.rows(); ++n)
    AddScaled(scored.chances.row(n).data(), scored.weights[n], after);
  float changes = 0;
  float of_classes = 1;
  float of_families = 1;
  for (int n = 0; n + 1 < scored.chances.rows(); ++n) {
    changes += part_of_note[n] != part_of_note[n + 1] ? scored.weights[n] : 0;
    AddScaled(scored.chances.row(n).data(), scored.weights[n], before);
    AddScaled(scored.chances.row(n).data(), -scored.weights[n], after);
    if (std::min(SumOf(before), SumOf(after)) < kLeastShareOfTurn) continue;
    const float scale = 1 / std::sqrt(SumOf(before) * SumOf(after));
    of_classes = std::min(of_classes, scale * Agreement(before, after));
    of_families =
        std::min(of_families, scale * Agreement(scored.ByFamily(before), scored.ByFamily(after)));
  }
  cues.insert(cues.end(), {std::sqrt(changes), of_classes, of_families});
}

}  // namespace

Matrix MixCuesOf(const ScoredNotes& scored, const Grouping& grouping, const MixSpectrum& spectrum) {
  // Training has few clips that are longer.
  constexpr double kLongS = 15;
  const std::span<const int> part_of_note = grouping.part_of_note;
  std::vector<float> cues = grouping.cues_of_second;
  AddSpectrumCues(spectrum, cues);
  AddTimbreCues(scored, cues);
  AddEnergyCues(scored.notes, cues);
  AddTurnCues(scored, part_of_note, cues);
  const double sounding_s = AddOverlapCues(scored, part_of_note, cues);
  std::vector<float> shares(3);
  for (size_t n = 0; n < part_of_note.size(); ++n) {
    shares.resize(std::max<size_t>(shares.size(), part_of_note[n] + 1));
    shares[part_of_note[n]] += scored.weights[n];
  }
  std::ranges::sort(shares, std::greater());
  const auto count = static_cast<double>(part_of_note.size());
  cues.insert(cues.end(), {std::sqrt(shares[1]), std::sqrt(shares[2]), shares[1] > 0 ? 1.0F : 0.0F,
                           static_cast<float>(std::log1p(std::min(sounding_s, kLongS))),
                           std::log1p(Ratio(count, sounding_s)),
                           Ratio(sounding_s, spectrum.power.rows() * kMaskLayout.hop_s())});
  return {static_cast<int>(cues.size()), cues};
}

}  // namespace timbrel
