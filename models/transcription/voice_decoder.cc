#include "models/transcription/voice_decoder.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <optional>

#include "features/tonal/chord_names.h"

namespace timbrel {
namespace {

// Neighbouring steps overlap, so each counts for a part of its log odds.
constexpr float kStepWeight = 0.3F;
constexpr float kMostStepOdds = 3;
// However long a key sounds, it is no new note without this much of an onset.
constexpr float kFaintestOnsetOdds = -2.5F;
constexpr int kLeastNoteSteps = 3;
// A sequence is given up once it is this far behind the best.
constexpr float kHopelessLag = 20;
// The chance of one onset is spread over the steps this near it, so its peak understates it.
constexpr int kOnsetReachSteps = 2;
constexpr float kOddsLostToSpread = 0.3F;

KeyEvidence EvidenceAt(std::span<const KeyEvidence> evidence, int step, int key) {
  const auto place = [](const KeyEvidence& each) { return std::pair(each.step, each.key); };
  const auto found = std::ranges::lower_bound(evidence, std::pair(step, key), {}, place);
  if (found != evidence.end() && place(*found) == std::pair(step, key)) return *found;
  return {step, key, 2 * kUnheardOdds, kUnheardOdds};
}

// The centre of the onset that peaks at `peak`, as a step. Nothing if a step nearby is likelier.
std::optional<float> CentreOfOnset(std::span<const KeyEvidence> evidence, const KeyEvidence& peak) {
  double sum = 0;
  double total = 0;
  for (int away = -kOnsetReachSteps; away <= kOnsetReachSteps; ++away) {
    const float odds = EvidenceAt(evidence, peak.step + away, peak.key).onset;
    if (odds > peak.onset || (odds == peak.onset && away < 0)) return std::nullopt;
    sum += away * ChanceOfOdds(odds);
    total += ChanceOfOdds(odds);
  }
  return static_cast<float>(peak.step + sum / total);
}

// A sequence of notes. All but its last are the `earlier` one among those that have ended.
struct Sequence {
  double score;
  int earlier;
  DecodedNote last;
};

}  // namespace

std::vector<DecodedNote> DecodeVoice(std::span<const KeyEvidence> evidence, float onset_bonus) {
  // Each is better than the one before, and the first is empty.
  std::vector<Sequence> ended(1);
  std::vector<Sequence> sounding;
  std::span<const KeyEvidence> rest = evidence;
  for (int step = 0; !rest.empty() || !sounding.empty(); ++step) {
    if (sounding.empty()) step = rest[0].step;
    const auto may_end = [&](const Sequence& each) {
      return step - each.last.first >= kLeastNoteSteps;
    };
    for (Sequence& each : sounding) {
      each.last.end = step;
      if (may_end(each) && each.score > ended.back().score) ended.push_back(each);
    }
    // Of two sequences that go on alike from here, only the better can win.
    std::ranges::stable_sort(sounding, std::greater(), &Sequence::score);
    std::bitset<128> taken;
    std::erase_if(sounding, [&](const Sequence& each) {
      if (each.score < ended.back().score - kHopelessLag) return true;
      if (!may_end(each)) return false;
      const bool beaten = taken[each.last.key];
      taken[each.last.key] = true;
      return beaten;
    });
    const auto now =
        rest.first(std::ranges::upper_bound(rest, step, {}, &KeyEvidence::step) - rest.begin());
    rest = rest.subspan(now.size());
    for (const KeyEvidence& key : now) {
      if (key.onset + onset_bonus < kFaintestOnsetOdds) continue;
      if (const std::optional<float> start = CentreOfOnset(evidence, key))
        sounding.push_back({ended.back().score + key.onset + onset_bonus + kOddsLostToSpread,
                            static_cast<int>(ended.size()) - 1,
                            {key.key, step, step, *start, key.onset, 0}});
    }
    for (Sequence& each : sounding) {
      const float odds = EvidenceAt(now, step, each.last.key).sounding;
      each.score += kStepWeight * std::clamp(odds, -kMostStepOdds, kMostStepOdds);
      each.last.sounding += std::clamp(odds, kUnheardOdds, -kUnheardOdds);
    }
  }
  std::vector<DecodedNote> notes;
  for (const Sequence* each = &ended.back(); each != ended.data(); each = &ended[each->earlier]) {
    DecodedNote& note = notes.emplace_back(each->last);
    note.sounding /= static_cast<float>(note.end - note.first);
  }
  std::ranges::reverse(notes);
  return notes;
}

}  // namespace timbrel
