#include "models/checking/midi_notes.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace timbrel {
namespace {

// Reads from the front of some bytes. Past their end it gives zeroes, and is damaged.
class MidiBytes {
 public:
  explicit MidiBytes(absl::string_view bytes) : rest_(bytes) {}

  bool empty() const { return rest_.empty(); }
  bool damaged() const { return damaged_; }
  int Peek() const { return empty() ? 0 : static_cast<uint8_t>(rest_[0]); }

  absl::string_view Take(size_t count) {
    damaged_ = damaged_ || count > rest_.size();
    const absl::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  uint32_t BigEndian(size_t count) {
    uint32_t value = 0;
    for (const char byte : Take(count)) value = value << 8 | static_cast<uint8_t>(byte);
    return value;
  }

  // Up to four bytes of seven bits, of which all but the last have their top bit set.
  uint32_t VariableLength() {
    uint32_t value = 0;
    for (int i = 0; i < 4; ++i) {
      const uint32_t byte = BigEndian(1);
      value = value << 7 | (byte & 0x7F);
      if (byte < 0x80) return value;
    }
    damaged_ = true;
    return 0;
  }

 private:
  absl::string_view rest_;
  bool damaged_ = false;
};

// The start of a note, or else a change of tempo.
struct MidiEvent {
  int64_t tick;
  int key;
  uint32_t beat_us = 0;
};

bool ReadTrack(MidiBytes track, std::vector<MidiEvent>& events) {
  constexpr uint32_t kMeta = 0xFF, kTempo = 0x51, kEndOfTrack = 0x2F, kSystem = 0xF0;
  constexpr uint32_t kNoteOn = 0x9, kProgram = 0xC, kPressure = 0xD, kChannelOfDrums = 9;
  uint32_t running_status = 0;
  for (int64_t tick = 0; !track.empty() && !track.damaged();) {
    tick += track.VariableLength();
    const uint32_t status = track.Peek() >= 0x80 ? track.BigEndian(1) : running_status;
    if (status == 0) return false;
    if (status >= kSystem) {
      const uint32_t type = status == kMeta ? track.BigEndian(1) : 0;
      const uint32_t beat_us = MidiBytes(track.Take(track.VariableLength())).BigEndian(3);
      if (type == kEndOfTrack) break;
      if (type == kTempo && beat_us > 0) events.push_back({tick, 0, beat_us});
      continue;
    }
    running_status = status;
    const uint32_t kind = status >> 4;
    const uint32_t key = track.BigEndian(1);
    const uint32_t velocity = kind == kProgram || kind == kPressure ? 0 : track.BigEndian(1);
    if (kind != kNoteOn || velocity == 0 || (status & 0xF) == kChannelOfDrums) continue;
    if (key >= 0x80) return false;
    events.push_back({tick, static_cast<int>(key)});
  }
  return !track.damaged();
}

}  // namespace

absl::StatusOr<std::vector<MidiNote>> ReadMidiNotes(absl::string_view file) {
  constexpr uint32_t kCountsFrames = 0x8000;
  constexpr double kUsualBeatS = 0.5;
  MidiBytes chunks(file);
  chunks.Take(4);
  MidiBytes header(chunks.Take(chunks.BigEndian(4)));
  if (header.BigEndian(2) > 1)
    return absl::InvalidArgumentError(
        "the MIDI file holds several pieces; save one as format 0 or 1");
  uint32_t tracks_left = header.BigEndian(2);
  const uint32_t division = header.BigEndian(2);
  // Ticks divide either a beat, or the frames of a film, whose rate is stored as a negative byte.
  const bool in_beats = division < kCountsFrames;
  const double ticks = in_beats ? division : (0x100 - (division >> 8)) * (division & 0xFF);
  bool whole = !header.damaged() && ticks > 0;
  std::vector<MidiEvent> events;
  while (whole && tracks_left > 0) {
    const bool is_track = chunks.Take(4) == "MTrk";
    const MidiBytes chunk(chunks.Take(chunks.BigEndian(4)));
    whole = !chunks.damaged() && (!is_track || ReadTrack(chunk, events));
    if (is_track) --tracks_left;
  }
  if (!whole)
    return absl::InvalidArgumentError("the MIDI file is cut off or damaged; export it again");
  std::ranges::stable_sort(events, {}, &MidiEvent::tick);
  std::vector<MidiNote> notes;
  double tick_s = (in_beats ? kUsualBeatS : 1) / ticks;
  double time_s = 0;
  for (int64_t tick = 0; const MidiEvent& event : events) {
    time_s += tick_s * static_cast<double>(event.tick - std::exchange(tick, event.tick));
    if (event.beat_us == 0) notes.push_back({time_s, event.key});
    if (event.beat_us > 0 && in_beats) tick_s = event.beat_us * 1e-6 / ticks;
  }
  return notes;
}

}  // namespace timbrel
