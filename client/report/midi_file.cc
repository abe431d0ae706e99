#include "client/report/midi_file.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "features/tonal/key.h"

namespace timbrel {
namespace {

constexpr int kTicksPerBeat = 480;

class MidiTrack {
 public:
  explicit MidiTrack(double bpm) {
    const auto beat_us = static_cast<int>(std::lround(60e6 / bpm));
    ticks_per_s_ = kTicksPerBeat * 1e6 / beat_us;
    Add(0, {0xFF, 0x51, 3, beat_us >> 16, beat_us >> 8 & 0xFF, beat_us & 0xFF});
  }

  // Events of one tick keep the order in which they were added.
  void Add(double time_s, std::initializer_list<int> event) {
    events_.emplace(std::max<int64_t>(0, std::lround(time_s * ticks_per_s_)),
                    std::string(event.begin(), event.end()));
  }

  double end_s() const { return static_cast<double>(events_.rbegin()->first) / ticks_per_s_; }

  std::string File() const {
    std::string track;
    int64_t now = 0;
    for (const auto& [tick, event] : events_) {
      const int64_t delta = tick - std::exchange(now, tick);
      for (int shift = 21; shift > 0; shift -= 7) {
        if (delta >> shift > 0) track += static_cast<char>(0x80 | (delta >> shift & 0x7F));
      }
      track += static_cast<char>(delta & 0x7F) + event;
    }
    // Format 0, one track, 480 ticks a beat.
    std::string file("MThd\0\0\0\6\0\0\0\1\x01\xE0MTrk", 18);
    for (int shift = 24; shift >= 0; shift -= 8) file += static_cast<char>(track.size() >> shift);
    return file + track;
  }

 private:
  double ticks_per_s_;
  std::multimap<int64_t, std::string> events_;  // By their ticks.
};

// General MIDI's default, which the file states all the same.
constexpr int kBendRangeSemitones = 2;
constexpr double kBendStepS = 0.01;

void AddBend(double time_s, int cents, MidiTrack& track) {
  constexpr int kCentre = 0x2000;
  const int value =
      std::clamp(kCentre + cents * kCentre / (100 * kBendRangeSemitones), 0, 2 * kCentre - 1);
  track.Add(time_s, {0xE0, value & 0x7F, value >> 7});
}

}  // namespace

std::string MidiFileBytes(const v1::TranscribeResponse& phrase) {
  double loudest_db = -1e9;
  for (const v1::TranscribedNote& note : phrase.notes())
    loudest_db = std::max(loudest_db, note.level_db());
  constexpr double kUsualBpm = 120;
  constexpr double kSlowestMidiBpm = 4;
  MidiTrack track(phrase.tempo().bpm() >= kSlowestMidiBpm ? phrase.tempo().bpm() : kUsualBpm);
  if (const std::optional<Key> key = ParseKey(phrase.key().name()))
    track.Add(0, {0xFF, 0x59, 2, key->Sharps(), key->minor ? 1 : 0});
  track.Add(0, {0xC0, FittingProgram(phrase)});
  if (!phrase.notes().empty() && !phrase.notes(0).bend_cents().empty()) {
    // Registered parameter 0 is the range of a bend.
    for (const auto& [controller, value] :
         {std::pair(101, 0), {100, 0}, {6, kBendRangeSemitones}, {38, 0}})
      track.Add(0, {0xB0, controller, value});
  }
  for (const v1::TranscribedNote& note : phrase.notes()) {
    // General MIDI's level is 40 log10 of the velocity.
    const auto velocity =
        static_cast<int>(std::max(20.0, 110 * std::pow(10, (note.level_db() - loudest_db) / 40)));
    const auto& bends = note.bend_cents();
    if (!bends.empty()) AddBend(note.start_s(), bends[0], track);
    track.Add(note.start_s(), {0x90, note.note().midi(), velocity});
    for (int i = 1; i < bends.size() && note.start_s() + i * kBendStepS < note.end_s(); ++i) {
      if (bends[i] != bends[i - 1]) AddBend(note.start_s() + i * kBendStepS, bends[i], track);
    }
    track.Add(note.end_s(), {0x80, note.note().midi(), 64});
  }
  track.Add(std::max(phrase.audio().duration_s(), track.end_s()), {0xFF, 0x2F, 0});
  return track.File();
}

}  // namespace timbrel
