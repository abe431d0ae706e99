#include "client/library/sampler_chunks.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace timbrel {
namespace {

// smpl (Microsoft's Multimedia Standards Update, 1994): nine numbers, and then six for each loop.
constexpr size_t kSmplBytes = 36;
constexpr size_t kSmplPeriodAt = 8;
constexpr size_t kSmplNoteAt = 12;
constexpr size_t kSmplFractionAt = 16;
constexpr size_t kSmplLoopCountAt = 28;
constexpr size_t kSmplLoopBytes = 24;
constexpr double kFractionsInSemitone = 0x1p32;
constexpr double kMostSharpCents = 49.9;

// acid: flags, the root note, two unknown numbers, the beats, the meter, and the tempo as a float.
constexpr absl::string_view kBlankAcid("\0\0\0\0\x3c\0\0\x80\0\0\0\0\0\0\0\0\4\0\4\0\0\0\0\0", 24);
constexpr NumberField kAcidFlags = {0, 4, false};
constexpr NumberField kAcidRoot = {4, 2, false};
constexpr NumberField kAcidBeats = {12, 4, false};
constexpr NumberField kAcidTempo = {20, 4, false};
constexpr uint64_t kAcidOneShot = 1;
constexpr uint64_t kAcidHasRoot = 2;
constexpr uint64_t kAcidStretches = 4;
constexpr uint64_t kAcidNotWholeBeats = 8;  // Hosts then take the tempo, and not the beats.
// ACID's own roots lie in these two octaves, whatever the pitch.
constexpr int kLowestAcidRoot = 48;
constexpr int kHighestAcidRoot = 71;

// inst and INST both start with the note, and the cents that a sampler must add to reach it.
constexpr absl::string_view kBlankWavInst("\0\0\0\0\x7f\x01\x7f", 7);
constexpr absl::string_view kBlankAiffInst("\0\0\0\x7f\x01\x7f\0\0\0\0\0\0\0\0\0\0\0\0\0\0", 20);
constexpr size_t kAiffSustainLoopAt = 8;

const char* InstName(const ChunkFile& file) { return file.is_aiff() ? "INST" : "inst"; }

// With what a missing or short chunk lacks taken from `blank`.
std::string ChunkOrBlank(const ChunkFile& file, absl::string_view name, absl::string_view blank) {
  const std::string* found = file.Find(name);
  std::string content = found == nullptr ? "" : *found;
  if (content.size() < blank.size()) content += std::string(blank.substr(content.size()));
  return content;
}

// Editors that only set a loop leave the note at 0.
std::optional<RootNote> RootNoteAt(double midi) {
  if (midi < 0.5 || midi >= 127.5) return std::nullopt;
  return RootNote{static_cast<int>(std::lround(midi)), 100 * (midi - std::round(midi))};
}

// A marker is a number, a frame, and a name with its length in front, padded to an even size.
std::optional<uint64_t> FrameOfMarker(const ChunkFile& file, uint64_t id) {
  constexpr size_t kNameAt = 6;
  const std::string markers = ChunkOrBlank(file, "MARK", "");
  for (size_t at = 2; at + kNameAt < markers.size();
       at += kNameAt + (file.Field(at + kNameAt, 1).Read(markers) + 2) / 2 * 2) {
    if (file.Field(at, 2).Read(markers) == id) return file.Field(at + 2, 4).Read(markers);
  }
  return std::nullopt;
}

std::optional<SampleLoop> AiffLoop(const ChunkFile& file) {
  using enum SampleLoop::Direction;
  const std::string inst = ChunkOrBlank(file, "INST", kBlankAiffInst);
  const auto number = [&](size_t i) {
    return file.Field(kAiffSustainLoopAt + 2 * i, 2).Read(inst);
  };
  const std::optional<uint64_t> first = FrameOfMarker(file, number(1));
  const std::optional<uint64_t> end = FrameOfMarker(file, number(2));
  if (number(0) == 0 || !first || !end || *end <= *first + 1) return std::nullopt;
  return SampleLoop{*first, *end - 1, number(0) == 2 ? kAlternating : kForward};
}

std::optional<SampleLoop> WavLoop(const ChunkFile& file) {
  using enum SampleLoop::Direction;
  const std::string smpl =
      ChunkOrBlank(file, "smpl", std::string(kSmplBytes + kSmplLoopBytes, '\0'));
  const auto number = [&](size_t i) { return file.Field(kSmplBytes + 4 * i, 4).Read(smpl); };
  if (file.Field(kSmplLoopCountAt, 4).Read(smpl) == 0 || number(3) <= number(2))
    return std::nullopt;
  return SampleLoop{number(2), number(3),
                    number(1) == 1   ? kAlternating
                    : number(1) == 2 ? kBackward
                                     : kForward};
}

bool BeatsGiveTempo(uint64_t beats, double seconds, double bpm) {
  constexpr double kSameTempoBpm = 0.2;
  return std::abs(60 * static_cast<double>(beats) / seconds - bpm) < kSameTempoBpm;
}

}  // namespace

RootNote RootNote::Near(double near_midi) const {
  return any_octave
             ? RootNote{midi + 12 * static_cast<int>(std::lround((near_midi - midi) / 12)), cents}
             : *this;
}

std::optional<RootNote> ReadRootNote(const ChunkFile& file) {
  const std::string inst = ChunkOrBlank(file, InstName(file), kBlankWavInst);
  const std::optional<RootNote> of_inst =
      RootNoteAt(static_cast<uint8_t>(inst[0]) - static_cast<int8_t>(inst[1]) / 100.0);
  const std::string smpl = ChunkOrBlank(file, "smpl", std::string(kSmplBytes, '\0'));
  const auto number = [&](size_t at) { return static_cast<double>(file.Field(at, 4).Read(smpl)); };
  const double note = number(kSmplNoteAt);
  const double fraction = number(kSmplFractionAt) / kFractionsInSemitone;
  if (!file.is_aiff() && note > 0 && (fraction > 0 || note != static_cast<uint8_t>(inst[0]))) {
    std::optional<RootNote> root = RootNoteAt(note + fraction);
    if (root) root->stored_as_note_below = root->midi > note;
    return root;
  }
  const std::string acid = ChunkOrBlank(file, "acid", kBlankAcid);
  if (of_inst || (kAcidFlags.Read(acid) & kAcidHasRoot) == 0) return of_inst;
  std::optional<RootNote> root = RootNoteAt(static_cast<double>(kAcidRoot.Read(acid)));
  if (root) root->any_octave = root->midi >= kLowestAcidRoot && root->midi <= kHighestAcidRoot;
  return root;
}

void WriteRootNote(const RootNote& root, int rate_hz, ChunkFile& file) {
  if (!file.is_aiff()) {
    std::string blank(kSmplBytes, '\0');
    file.Field(kSmplPeriodAt, 4).Write(std::lround(1e9 / rate_hz), blank);
    std::string smpl = ChunkOrBlank(file, "smpl", blank);
    // The fraction only goes up, and many samplers ignore it, so a flat note's cents stand only in
    // inst.
    file.Field(kSmplNoteAt, 4).Write(root.midi, smpl);
    file.Field(kSmplFractionAt, 4)
        .Write(static_cast<uint64_t>(std::clamp(root.cents, 0.0, kMostSharpCents) / 100 *
                                     kFractionsInSemitone),
               smpl);
    file.Set("smpl", std::move(smpl));
  }
  std::string inst =
      ChunkOrBlank(file, InstName(file), file.is_aiff() ? kBlankAiffInst : kBlankWavInst);
  inst[0] = static_cast<char>(root.midi);
  inst[1] = static_cast<char>(-std::lround(root.cents));
  file.Set(InstName(file), std::move(inst));
  if ((kAcidFlags.Read(ChunkOrBlank(file, "acid", kBlankAcid)) & kAcidHasRoot) != 0)
    WriteAcidRoot(root.midi, file);
}

std::optional<double> ReadAcidTempo(const ChunkFile& file) {
  const std::string acid = ChunkOrBlank(file, "acid", kBlankAcid);
  const auto bpm = std::bit_cast<float>(static_cast<uint32_t>(kAcidTempo.Read(acid)));
  return (kAcidFlags.Read(acid) & kAcidOneShot) == 0 && bpm > 0 && std::isfinite(bpm)
             ? std::optional(bpm)
             : std::nullopt;
}

bool HasMisleadingAcidBeats(const ChunkFile& file, double seconds) {
  const std::optional<double> bpm = ReadAcidTempo(file);
  const uint64_t beats = kAcidBeats.Read(ChunkOrBlank(file, "acid", kBlankAcid));
  return bpm && beats > 0 && !BeatsGiveTempo(beats, seconds, *bpm);
}

void WriteAcidTempo(double bpm, double seconds, ChunkFile& file) {
  const uint64_t beats = std::lround(bpm * seconds / 60);
  const bool whole = BeatsGiveTempo(beats, seconds, bpm);
  std::string acid = ChunkOrBlank(file, "acid", kBlankAcid);
  kAcidFlags.Write((kAcidFlags.Read(acid) & ~(kAcidOneShot | kAcidNotWholeBeats)) | kAcidStretches |
                       (whole ? 0 : kAcidNotWholeBeats),
                   acid);
  // Audacity takes any count but 0 for the tempo, whatever the flags say.
  kAcidBeats.Write(whole ? beats : 0, acid);
  kAcidTempo.Write(std::bit_cast<uint32_t>(static_cast<float>(bpm)), acid);
  file.Set("acid", std::move(acid));
}

void WriteAcidRoot(int midi, ChunkFile& file) {
  if (file.Find("acid") == nullptr) return;
  std::string acid = ChunkOrBlank(file, "acid", kBlankAcid);
  if (kAcidRoot.Read(acid) % 12 != static_cast<uint64_t>(midi % 12))
    kAcidRoot.Write(60 + midi % 12, acid);
  kAcidFlags.Write(kAcidFlags.Read(acid) | kAcidHasRoot, acid);
  file.Set("acid", std::move(acid));
}

std::optional<SampleLoop> ReadLoop(const ChunkFile& file) {
  return file.is_aiff() ? AiffLoop(file) : WavLoop(file);
}

}  // namespace timbrel
