#include "features/pitch/notes.h"

#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"

namespace timbrel {
namespace {

// The MIDI number of a lower-case name, which may lie out of range, or -1.
int NamedNote(absl::string_view name) {
  if (name.empty() || name[0] < 'a' || name[0] > 'g') return -1;
  constexpr std::array kSemitones = {9, 11, 0, 2, 4, 5, 7};
  int note = kSemitones[name[0] - 'a'];
  name.remove_prefix(1);
  const auto take = [&](absl::string_view sign) { return absl::ConsumePrefix(&name, sign); };
  if (take("#") || take("s") || take("♯")) {
    ++note;
  } else if (take("b") || take("♭")) {
    --note;
  }
  if (name == "-1") return note;
  return name.size() == 1 && absl::ascii_isdigit(name[0]) ? note + 12 * (name[0] - '0' + 1) : -1;
}

}  // namespace

std::string NoteName(int midi) {
  constexpr std::array kNames = {"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
  return absl::StrCat(kNames[midi % 12], midi / 12 - 1);
}

absl::StatusOr<int> ParseNote(absl::string_view text) {
  const std::string lower = absl::AsciiStrToLower(absl::StripAsciiWhitespace(text));
  absl::string_view number = lower;
  // Spreadsheets and pandas write whole numbers so.
  for (const char* zeroes : {".0", ",0", ".00", ",00"}) absl::ConsumeSuffix(&number, zeroes);
  int note = 0;
  if (!absl::SimpleAtoi(number, &note)) note = NamedNote(lower);
  if (note < 0 || note > 127) {
    return absl::InvalidArgumentError(absl::StrCat(
        "\"", text,
        "\" is not a note; write a MIDI number from 0 to 127 or a name such as C4, C#4 or Db4"));
  }
  return note;
}

}  // namespace timbrel
