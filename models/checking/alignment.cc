#include "models/checking/alignment.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <limits>

#include "base/status_macros.h"

namespace timbrel {
namespace {

// Costs are log odds against what they stand for.
constexpr double kMissedCost = 4;
constexpr double kNextMissedCost = 3.5;  // Whoever skips a note often skips the next too.
constexpr double kWrongCost = 4.2;
constexpr double kExtraCost = 3.5;
// A played note is extra if the audio's odds for it are above this, and is otherwise passed over.
constexpr double kSureOfExtraOdds = 2;
// One note that comes again is extra, and several mean that the player went back. After a fault,
// that is free.
constexpr double kGoingBackCost = 4;
// Of two notes that could be the wrong one, the nearer is.
constexpr double kCostPerSemitone = 0.01;
// A note between two keys is given the benefit of the doubt.
constexpr double kMostOutOfTuneSemitones = 0.65;
// A chord may be rolled over this time for free.
constexpr double kRollS = 0.25;
constexpr double kCostPerRolledS = 5;
constexpr size_t kMostStraysInChord = 3;
// It bounds the memory and the time.
constexpr size_t kMostPairsOfNotes = 12'000'000;

double CostToHear(const PlayedNote& note) { return std::max(0.0, -note.odds); }
double CostToLeave(const PlayedNote& note) { return std::clamp(note.odds, 0.0, kExtraCost); }

class Aligner {
 public:
  Aligner(std::span<const PlayedNote> played, const MusicScore& score, bool any_octave)
      : played_(played),
        chords_(score.chords),
        any_octave_(any_octave),
        cells_((played.size() + 1) * (chords_.size() + 1)) {}

  // Finds the cheapest way to each place in the score with the first `count` played notes.
  void FillRow(size_t count) {
    for (size_t place = 0; place <= chords_.size(); ++place) {
      if (count + place == 0) At(0, 0).cost = 0;
      if (count > 0) Offer(count, place, 1, place, CostToLeave(played_[count - 1]));
      if (place == 0) continue;
      const size_t size = chords_[place - 1].keys.size();
      const Cell& before = At(count, place - 1);
      const bool skipping = before.taken == 0 && before.from + 2U == place;
      Offer(count, place, 0, place - 1,
            static_cast<double>(size) * (skipping ? kNextMissedCost : kMissedCost));
      const size_t most = std::min(count, size == 1 ? 1 : size + kMostStraysInChord);
      for (size_t taken = 1; taken <= most; ++taken)
        Offer(count, place, taken, place - 1, Pair(count - taken, count, place - 1, nullptr));
    }
    size_t cheapest = 0;
    double least = std::numeric_limits<double>::infinity();
    for (size_t place = chords_.size(); place-- > 0;) {
      // Going back starts from a place that was reached by playing, so no way runs in a circle.
      const Cell& later = At(count, place + 1);
      if (later.taken > 0) {
        const bool erred = later.cost - At(count - later.taken, later.from).cost >= kWrongCost;
        const double cost = later.cost + (erred ? 0 : kGoingBackCost);
        if (cost < least) std::tie(least, cheapest) = std::pair(cost, place + 1);
      }
      if (cheapest > 0) Offer(count, place, 0, cheapest, least - At(count, cheapest).cost);
    }
  }

  Alignment TraceBack() {
    Alignment alignment{.cost = cells_.back().cost};
    for (size_t count = played_.size(), place = chords_.size(); count + place > 0;) {
      const Cell cell = At(count, place);
      std::vector<Pairing> own;
      if (cell.from + 1U == place) Pair(count - cell.taken, count, cell.from, &own);
      if (cell.from == place && played_[count - 1].odds > kSureOfExtraOdds)
        own.push_back({static_cast<int>(count) - 1});
      alignment.pairings.insert(alignment.pairings.end(), own.rbegin(), own.rend());
      count -= cell.taken;
      place = cell.from;
    }
    std::ranges::reverse(alignment.pairings);
    return alignment;
  }

 private:
  // The last move of the cheapest way here: from which place, and over how many played notes.
  struct Cell {
    float cost = std::numeric_limits<float>::infinity();
    uint16_t from = 0;
    uint16_t taken = 0;
  };

  Cell& At(size_t count, size_t place) { return cells_[count * (chords_.size() + 1) + place]; }

  void Offer(size_t count, size_t place, size_t taken, size_t from, double cost) {
    const auto total = static_cast<float>(At(count - taken, from).cost + cost);
    if (total < At(count, place).cost)
      At(count, place) = {total, static_cast<uint16_t>(from), static_cast<uint16_t>(taken)};
  }

  double Apart(const PlayedNote& note, int key) const {
    const double semitones = note.midi - key;
    return std::abs(any_octave_ ? semitones - 12 * std::round(semitones / 12) : semitones);
  }

  // The cost of taking the played notes from `first` up to `end` for a chord. Its right notes are
  // paired first, then any wrong ones. `pairings`, if not null, receives them all.
  double Pair(size_t first, size_t end, size_t chord, std::vector<Pairing>* pairings) const {
    const std::vector<int>& keys = chords_[chord].keys;
    const std::span<const PlayedNote> notes = played_.subspan(first, end - first);
    std::bitset<MusicScore::kMostNotesAtOnce + kMostStraysInChord> used;
    std::bitset<MusicScore::kMostNotesAtOnce> found;
    // A chord's harmonics often pass for doubtful notes.
    const double least_odds_if_wrong = keys.size() > 1 ? kSureOfExtraOdds : 0;
    double cost =
        notes.empty()
            ? 0
            : kCostPerRolledS * std::max(0.0, notes.back().start_s - notes[0].start_s - kRollS);
    const auto add = [&](Pairing pairing, double own_cost) {
      cost += own_cost;
      if (pairings != nullptr) pairings->push_back(pairing);
    };
    for (const bool right : {true, false}) {
      for (size_t voice = 0; voice < keys.size(); ++voice) {
        if (found[voice]) continue;
        double least = right ? kMostOutOfTuneSemitones : std::numeric_limits<double>::infinity();
        std::optional<size_t> nearest;
        for (size_t n = 0; n < notes.size(); ++n) {
          const double apart = Apart(notes[n], keys[voice]);
          if (!used[n] && apart < least && (right || notes[n].odds > least_odds_if_wrong))
            std::tie(least, nearest) = std::pair(apart, n);
        }
        const Pairing written{Pairing::kNone, static_cast<int>(chord), static_cast<int>(voice)};
        if (nearest) {
          used[*nearest] = found[voice] = true;
          add({static_cast<int>(first + *nearest), written.chord, written.voice, right},
              CostToHear(notes[*nearest]) + kCostPerSemitone * least + (right ? 0 : kWrongCost));
        } else if (!right) {
          add(written, kMissedCost);
        }
      }
    }
    for (size_t n = 0; n < notes.size(); ++n) {
      if (used[n]) continue;
      cost += CostToLeave(notes[n]);
      if (notes[n].odds > kSureOfExtraOdds) add({static_cast<int>(first + n)}, 0);
    }
    // A missed note comes after those that were played.
    if (pairings != nullptr)
      std::ranges::stable_sort(
          *pairings, {}, [](const Pairing& each) { return static_cast<size_t>(each.played); });
    return cost;
  }

  std::span<const PlayedNote> played_;
  std::span<const MusicScore::Chord> chords_;
  bool any_octave_;
  std::vector<Cell> cells_;
};

}  // namespace

absl::StatusOr<Alignment> Align(std::span<const PlayedNote> played, const MusicScore& score,
                                bool any_octave, const Interrupt& interrupt) {
  size_t written = 0;
  for (const MusicScore::Chord& chord : score.chords) written += chord.keys.size();
  if (played.size() * written > kMostPairsOfNotes)
    return absl::OutOfRangeError(
        "the take has too many notes for a score this long; check a part of it");
  Aligner aligner(played, score, any_octave);
  for (size_t count = 0; count <= played.size(); ++count) {
    if (interrupt) TIMBREL_RETURN_IF_ERROR(interrupt());
    aligner.FillRow(count);
  }
  return aligner.TraceBack();
}

}  // namespace timbrel
