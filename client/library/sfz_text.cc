#include "client/library/sfz_text.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/checksum.h"
#include "base/text.h"

namespace timbrel {
namespace {

// Playing starts this long before the onset, and fades in over it.
constexpr double kLeadInS = 0.005;
constexpr double kReleaseS = 0.3;
// sfizz takes a shorter file for one cycle of a wave, and ignores its own pitch.
constexpr double kMostWavetableFrames = 3000;
// sfizz plays all takes of a longer sequence at once, so more are drawn at random.
constexpr size_t kLongestSequence = 100;

std::string FirstLineFor(absl::string_view rest) {
  return absl::StrFormat("// Made by timbrel sfz, which tells edits by the checksum %08x.\n",
                         Checksum(rest));
}

// The opcodes by which one of a zone's `count` takes has its turn.
std::string TurnOpcodes(size_t index, size_t count) {
  if (count == 1) return "";
  if (count <= kLongestSequence) return absl::StrCat(" seq_position=", index + 1);
  const auto share = [count](size_t i) {
    return static_cast<double>(i) / static_cast<double>(count);
  };
  return absl::StrFormat(" lorand=%.6f hirand=%.6f", share(index), share(index + 1));
}

bool IsPlainCharacter(char c) { return absl::ascii_isalnum(c) || absl::StrContains("-_.", c); }

std::string SoundOpcodes(const Take& take) {
  using enum SampleLoop::Direction;
  const v1::AudioInfo& audio = take.answer.audio();
  std::string text;
  auto offset = static_cast<uint64_t>(std::max(0.0, take.answer.sound().start_s() - kLeadInS) *
                                      audio.sample_rate_hz());
  if (take.loop) offset = std::min(offset, take.loop->first_frame);
  if (offset > 0) absl::StrAppendFormat(&text, " offset=%d ampeg_attack=%g", offset, kLeadInS);
  if (take.root) absl::StrAppendFormat(&text, " tune=%d", -std::lround(take.root->cents));
  if (take.loop && take.root && !take.role.release) {
    absl::StrAppendFormat(&text, " loop_mode=loop_continuous loop_start=%d loop_end=%d",
                          take.loop->first_frame, take.loop->last_frame);
    if (take.loop->direction != kForward)
      text += take.loop->direction == kAlternating ? " loop_type=alternate" : " loop_type=backward";
  } else if (!take.root || take.role.release) {
    text += " loop_mode=one_shot";
  }
  if (audio.duration_s() * audio.sample_rate_hz() <= kMostWavetableFrames)
    text += " oscillator=off";
  return text;
}

std::string ZoneOpcodes(const Zone& zone) {
  std::string text = absl::StrFormat(
      " lokey=%d hikey=%d pitch_keycenter=%d lovel=%d hivel=%d", zone.low_key, zone.high_key,
      zone.root_key.value_or(zone.low_key), zone.low_velocity, zone.high_velocity);
  // A layer sounds as it was recorded at its highest velocity.
  if (!zone.normalised) absl::StrAppendFormat(&text, " amp_velcurve_%d=1", zone.high_velocity);
  if (zone.takes.size() > 1 && zone.takes.size() <= kLongestSequence)
    absl::StrAppendFormat(&text, " seq_length=%d", zone.takes.size());
  // A release sounds even if its note has died away.
  if (zone.release) text += " trigger=release rt_dead=on";
  // Closing the hi-hat chokes it.
  if (!zone.root_key && zone.low_key == kOpenHiHatKey) text += " group=2 off_by=1";
  if (!zone.root_key && (zone.low_key == kClosedHiHatKey || zone.low_key == kPedalHiHatKey))
    text += " group=1";
  return text;
}

}  // namespace

bool IsPlainSfzPath(absl::string_view path) {
  // A sharp is safe within a word; after a space it starts a directive.
  for (const absl::string_view trap : {"//", "  ", " #", "#define", "#include"}) {
    if (absl::StrContains(path, trap)) return false;
  }
  return !path.empty() && !absl::StrContains(" #", path.front()) && path.back() != ' ' &&
         TerminalText(path) == path && std::ranges::all_of(path, [](char c) {
           return IsPlainCharacter(c) || !absl::ascii_isascii(c) ||
                  absl::StrContains("/ #+,()[]&'", c);
         });
}

std::string PlainSfzName(absl::string_view name) {
  constexpr size_t kLongestName = 100;
  std::string plain(name.substr(name.size() - std::min(name.size(), kLongestName)));
  std::ranges::replace_if(
      plain, [](char c) { return !IsPlainCharacter(c); }, '_');
  return plain;
}

std::string SfzText(std::span<const Zone> zones,
                    absl::FunctionRef<std::string(const std::string& path)> sample_of) {
  std::string text = absl::StrFormat("\n<global> ampeg_release=%g\n", kReleaseS);
  for (const Zone& zone : zones) {
    text += "\n<group>" + ZoneOpcodes(zone);
    for (size_t i = 0; i < zone.takes.size(); ++i) {
      const Take& take = *zone.takes[i];
      const std::string region =
          "\n<region>" + SoundOpcodes(take) + TurnOpcodes(i, zone.takes.size());
      const bool pair = !take.right_path.empty();
      absl::StrAppend(&text, region, pair ? " pan=-100" : "", " sample=", sample_of(take.path));
      if (pair) absl::StrAppend(&text, region, " pan=100 sample=", sample_of(take.right_path));
    }
    text += "\n";
  }
  return FirstLineFor(text) + text;
}

bool IsUneditedSfz(absl::string_view text) {
  return absl::StartsWith(text, FirstLineFor(text.substr(text.find('\n') + 1)));
}

}  // namespace timbrel
