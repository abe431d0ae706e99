#include "models/answers/midi_file.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "features/tonal/key.h"

namespace timbrel {
namespace {

constexpr int kTicksPerBeat = 480;

class MidiTrack {
 public:
  explicit MidiTrack(int beat_us) : ticks_per_s_(kTicksPerBeat * 1e6 / beat_us) {}

  // Events of one tick keep the order in which they were added.
  void Add(double time_s, std::initializer_list<int> event, absl::string_view text = {}) {
    events_.emplace(std::max<int64_t>(0, std::lround(time_s * ticks_per_s_)),
                    std::string(event.begin(), event.end()).append(text.data(), text.size()));
  }

  double end_s() const { return static_cast<double>(events_.rbegin()->first) / ticks_per_s_; }

  std::string Chunk() const {
    std::string track;
    int64_t now = 0;
    for (const auto& [tick, event] : events_) {
      const int64_t delta = tick - std::exchange(now, tick);
      for (int shift = 21; shift > 0; shift -= 7) {
        if (delta >> shift > 0) track += static_cast<char>(0x80 | (delta >> shift & 0x7F));
      }
      track += static_cast<char>(delta & 0x7F) + event;
    }
    std::string chunk = "MTrk";
    for (int shift = 24; shift >= 0; shift -= 8) chunk += static_cast<char>(track.size() >> shift);
    return chunk + track;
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

void AddNote(const v1::TranscribedNote& note, double loudest_db, int channel, MidiTrack& track) {
  // General MIDI's level is 40 log10 of the velocity.
  const auto velocity =
      static_cast<int>(std::max(20.0, 110 * std::pow(10, (note.level_db() - loudest_db) / 40)));
  constexpr int kHighestKey = 127;
  if (note.note().midi() > kHighestKey) return;
  const auto& bends = note.bend_cents();
  if (!bends.empty()) AddBend(note.start_s(), bends[0], track);
  track.Add(note.start_s(), {0x90 | channel, note.note().midi(), velocity});
  for (int i = 1; i < bends.size() && note.start_s() + i * kBendStepS < note.end_s(); ++i) {
    if (bends[i] != bends[i - 1]) AddBend(note.start_s() + i * kBendStepS, bends[i], track);
  }
  track.Add(note.end_s(), {0x80 | channel, note.note().midi(), 64});
}

// A track for each part, on the channel of its number; or else one for the phrase.
std::vector<MidiTrack> StartTracks(const v1::TranscribeResponse& phrase) {
  constexpr double kUsualBpm = 120;
  constexpr double kSlowestMidiBpm = 4;
  constexpr int kChannelOfDrums = 9;
  constexpr size_t kLongestName = 127;
  const double bpm = phrase.tempo().bpm() >= kSlowestMidiBpm ? phrase.tempo().bpm() : kUsualBpm;
  const auto beat_us = static_cast<int>(std::lround(60e6 / bpm));
  std::vector tracks(std::clamp(phrase.parts_size(), 1, kChannelOfDrums), MidiTrack(beat_us));
  tracks[0].Add(0, {0xFF, 0x51, 3, beat_us >> 16, beat_us >> 8 & 0xFF, beat_us & 0xFF});
  if (const std::optional<Key> key = ParseKey(phrase.key().name()))
    tracks[0].Add(0, {0xFF, 0x59, 2, key->Sharps(), key->minor ? 1 : 0});
  if (phrase.parts().empty()) tracks[0].Add(0, {0xC0, FittingProgram(phrase)});
  for (int p = 0; p < std::min(phrase.parts_size(), kChannelOfDrums); ++p) {
    const std::string name = NameOfPart(phrase.parts(p)).substr(0, kLongestName);
    tracks[p].Add(0, {0xFF, 0x03, static_cast<int>(name.size())}, name);
    tracks[p].Add(0, {0xC0 | p, phrase.parts(p).midi_program()});
  }
  return tracks;
}

}  // namespace

std::string NameOfPart(const v1::Part& part) {
  return part.has_instrument() ? part.instrument().label() : part.family().label();
}

std::string MidiFileBytes(const v1::TranscribeResponse& phrase) {
  double loudest_db = -1e9;
  for (const v1::TranscribedNote& note : phrase.notes())
    loudest_db = std::max(loudest_db, note.level_db());
  std::vector<MidiTrack> tracks = StartTracks(phrase);
  const auto count = static_cast<char>(tracks.size());
  if (!phrase.notes().empty() && !phrase.notes(0).bend_cents().empty()) {
    // Registered parameter 0 is the range of a bend.
    for (const auto& [controller, value] :
         {std::pair(101, 0), {100, 0}, {6, kBendRangeSemitones}, {38, 0}})
      tracks[0].Add(0, {0xB0, controller, value});
  }
  for (const v1::TranscribedNote& note : phrase.notes()) {
    const int part = std::clamp(note.part(), 0, count - 1);
    AddNote(note, loudest_db, part, tracks[part]);
  }
  const char format = count > 1 ? 1 : 0;
  std::string file = {'M',
                      'T',
                      'h',
                      'd',
                      0,
                      0,
                      0,
                      6,
                      0,
                      format,
                      0,
                      count,
                      kTicksPerBeat >> 8,
                      static_cast<char>(kTicksPerBeat & 0xFF)};
  for (MidiTrack& track : tracks) {
    track.Add(std::max(phrase.audio().duration_s(), track.end_s()), {0xFF, 0x2F, 0});
    file += track.Chunk();
  }
  return file;
}

}  // namespace timbrel
