#include "models/transcription/stray_notes.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace timbrel {
namespace {

// The peak levels, without the first frames, in which the note before may still be louder.
std::vector<float> LevelsOf(std::span<const WeighedFrame> frames, std::span<const Fragment> notes) {
  constexpr int kOverlapFrames = 4;
  std::vector<float> levels;
  for (const Fragment& note : notes) {
    const auto own = frames.subspan(note.first_frame, note.frames())
                         .subspan(std::min(kOverlapFrames, note.frames() - 1));
    levels.push_back(std::ranges::max_element(own, {}, &WeighedFrame::level_db)->level_db);
  }
  return levels;
}

// Keeps the notes whose positions is_stray() does not hold for.
template <typename IsStray>
void DropWhere(std::vector<Fragment>& notes, const IsStray& is_stray) {
  std::vector<Fragment> kept;
  for (size_t i = 0; i < notes.size(); ++i) {
    if (!is_stray(i)) kept.push_back(notes[i]);
  }
  notes = std::move(kept);
}

}  // namespace

void DropEchoes(const DecodedClip& clip, std::vector<Fragment>& notes) {
  constexpr int kShortestDelayFrames = 8;
  constexpr int kLongestDelayFrames = 100;
  constexpr int kJitterFrames = 2;
  constexpr float kLeastFallDb = 5;
  constexpr int kLeastEchoes = 3;
  constexpr double kLeastShareOfNotes = 0.3;
  const std::vector<float> levels = LevelsOf(clip.frames, notes);
  const auto is_echo = [&](size_t own, int delay) {
    for (size_t i = own; i-- > 0;) {
      const int early = notes[own].first_frame - notes[i].first_frame - delay;
      if (early > kJitterFrames) break;
      if (early >= -kJitterFrames && std::abs(notes[own].bin - notes[i].bin) <= 1 &&
          levels[own] < levels[i] - kLeastFallDb)
        return true;
    }
    return false;
  };
  std::array<int, kLongestDelayFrames + 1> echoes{};
  for (int delay = kShortestDelayFrames; delay <= kLongestDelayFrames; ++delay) {
    for (size_t i = 0; i < notes.size(); ++i) echoes[delay] += is_echo(i, delay) ? 1 : 0;
  }
  const auto delay = static_cast<int>(std::ranges::max_element(echoes) - echoes.begin());
  if (echoes[delay] >= kLeastEchoes &&
      echoes[delay] >= kLeastShareOfNotes * static_cast<double>(notes.size()))
    DropWhere(notes, [&](size_t i) { return is_echo(i, delay); });
}

void DropIntruders(const DecodedClip& clip, std::vector<Fragment>& notes) {
  constexpr int kShortFrames = 32;
  constexpr int kAroundFrames = 300;
  constexpr float kClearlySofterDb = 4;
  constexpr float kSofterIfUnmistakableDb = 12;
  // A short intruder is this far from every leading note around it, in level and in pitch together.
  // A longer one is further in proportion, up to twice as far.
  constexpr float kLeastDistanceDb = 26;
  constexpr float kDbPerSemitone = 1.25F;
  const std::vector<float> levels = LevelsOf(clip.frames, notes);
  DropWhere(notes, [&](size_t own) {
    const float least_db =
        kLeastDistanceDb *
        std::clamp(static_cast<float>(notes[own].frames()) / kShortFrames, 1.0F, 2.0F);
    const auto position = [&](int offset) {
      return static_cast<size_t>(std::ranges::lower_bound(notes, notes[own].first_frame + offset,
                                                          {}, &Fragment::first_frame) -
                                 notes.begin());
    };
    const size_t first = position(-kAroundFrames);
    const size_t end = position(kAroundFrames);
    const float loudest_db = *std::max_element(&levels[first], levels.data() + end);
    if (loudest_db - levels[own] <
        (IsUnmistakable(clip, notes[own]) ? kSofterIfUnmistakableDb : kClearlySofterDb))
      return false;
    for (size_t i = first; i < end; ++i) {
      const float semitones =
          static_cast<float>(std::abs(notes[i].bin - notes[own].bin)) / kBinsPerSemitone;
      const bool leads = levels[i] > (loudest_db + levels[own]) / 2;
      if (leads && levels[i] - levels[own] + kDbPerSemitone * semitones < least_db) return false;
    }
    return true;
  });
}

}  // namespace timbrel
