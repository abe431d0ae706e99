#include "client/library/name_hints.h"

#include <algorithm>
#include <map>
#include <regex>
#include <span>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

// No file system has longer names, and the standard library's patterns recurse for each character.
std::string StemOf(absl::string_view file_name) {
  constexpr size_t kLongestNameBytes = 255;
  return std::string(file_name.substr(0, std::min(kLongestNameBytes, file_name.rfind('.'))));
}

// After a separator, or a capital after a small letter.
bool StartsWord(absl::string_view name, size_t at) {
  return at == 0 || !absl::ascii_isalnum(name[at - 1]) ||
         (absl::ascii_isupper(name[at]) && absl::ascii_islower(name[at - 1]));
}

// Velocities and round robins follow without a separator: C4v2, C4rr1.
bool EndsWord(absl::string_view rest) {
  return rest.empty() || !absl::ascii_isalnum(rest[0]) || absl::ascii_isupper(rest[0]) ||
         absl::StrContains("vrmpf", rest[0]);
}

std::optional<int> NoteAtStart(absl::string_view text) {
  constexpr size_t kLongestNoteBytes = 5;
  bool numbered = false;
  for (const absl::string_view prefix : {"midi", "note", "key"}) {
    if (!absl::StartsWithIgnoreCase(text, prefix)) continue;
    text.remove_prefix(std::min(text.size(), text.find_first_not_of("_- ", prefix.size())));
    numbered = true;
    break;
  }
  // The sharp may follow the octave: F4#.
  if (text.size() > 2 && text[2] == '#' && absl::ascii_isalpha(text[0])) {
    const absl::StatusOr<int> note = ParseNote(std::string{text[0], '#', text[1]});
    if (note.ok()) return *note;
  }
  for (size_t size = std::min(kLongestNoteBytes, text.size()); size >= 2; --size) {
    const absl::string_view word = text.substr(0, size);
    const bool number = std::ranges::all_of(word, absl::ascii_isdigit);
    if ((number ? !numbered : !absl::ascii_isalpha(word[0])) || !absl::ascii_isdigit(word.back()) ||
        !EndsWord(text.substr(size)))
      continue;
    // Lower ones are more likely a letter and a take, as in "A-1", or the number of a take.
    if (const absl::StatusOr<int> note = ParseNote(word); note.ok() && *note >= 12) return *note;
  }
  return std::nullopt;
}

// `next` is the word that follows.
std::optional<int> LayerOfWord(const std::string& word, const std::string& next) {
  static const auto* const kMarks = new std::map<std::string, int>{
      {"pppp", 1},    {"ppp", 2},  {"pp", 3},    {"p", 4},      {"mp", 5},
      {"mf", 6},      {"f", 7},    {"ff", 8},    {"fff", 9},    {"ffff", 10},
      {"softest", 2}, {"soft", 4}, {"quiet", 4}, {"med", 6},    {"medium", 6},
      {"forte", 7},   {"hard", 8}, {"loud", 8},  {"hardest", 9}};
  int number = 0;
  const bool numbered = absl::SimpleAtoi(next, &number);
  if (numbered && (word == "v" || word == "vl" || word == "vel" || word == "velocity" ||
                   word == "dyn" || word == "layer"))
    return number;
  // A letter before a number is a note or a take: F4, p2.
  const auto mark = kMarks->find(word);
  if (mark == kMarks->end() || (word.size() == 1 && numbered)) return std::nullopt;
  return mark->second;
}

}  // namespace

std::vector<int> NotesInName(absl::string_view file_name) {
  const absl::string_view stem = file_name.substr(0, file_name.rfind('.'));
  std::vector<int> notes;
  for (size_t at = 0; at < stem.size(); ++at) {
    if (!StartsWord(stem, at)) continue;
    if (const std::optional<int> note = NoteAtStart(stem.substr(at))) notes.push_back(*note);
  }
  notes.erase(std::unique(notes.begin(), notes.end()), notes.end());
  return notes;
}

std::optional<double> TempoInName(absl::string_view file_name) {
  static const auto* const kPatterns = new std::vector<std::regex>{
      std::regex(R"((?:^|\D)(\d{2,3}(?:\.\d+)?)[ _-]?bpm)", std::regex::icase),
      std::regex(R"(bpm[ _-]?(\d{2,3})(?!\d))", std::regex::icase),
      // A bare number at the end is more likely the file's own.
      std::regex(R"((?:^|[ _-])([6-9]\d|1\d\d)[ _-])")};
  const std::string stem = StemOf(file_name);
  for (const std::regex& pattern : *kPatterns) {
    std::smatch match;
    double bpm = 0;
    if (std::regex_search(stem, match, pattern) && absl::SimpleAtod(match.str(1), &bpm) && bpm > 0)
      return bpm;
  }
  return std::nullopt;
}

std::optional<Key> KeyInName(absl::string_view file_name) {
  static const auto* const kPattern = new std::regex(
      "(?:^|[^A-Za-z])([A-G][#b]?)(?:m|[ "
      "_-]?(?:[Mm]in(?:or)?|MIN(?:OR)?|([Mm]aj(?:or)?|MAJ(?:OR)?)))(?![A-Za-z0-9])");
  const std::string stem = StemOf(file_name);
  std::smatch match;
  if (!std::regex_search(stem, match, *kPattern)) return std::nullopt;
  return ParseKey(match.str(1) + (match[2].matched ? "" : "m"));
}

std::vector<std::string> WordsInPath(absl::string_view path) {
  const size_t dot = path.find_last_of("./");
  if (dot != absl::string_view::npos && path[dot] == '.') path = path.substr(0, dot);
  // A sharp, and a letter of another script, are part of their word.
  const auto in_word = [](char c) {
    return absl::ascii_isalnum(c) || c == '#' || !absl::ascii_isascii(c);
  };
  std::vector<std::string> words;
  for (size_t at = 0; at < path.size(); ++at) {
    if (!in_word(path[at])) continue;
    if (at == 0 || !in_word(path[at - 1]) ||
        absl::ascii_isdigit(path[at]) != absl::ascii_isdigit(path[at - 1]) ||
        (absl::ascii_isupper(path[at]) && absl::ascii_islower(path[at - 1])))
      words.emplace_back();
    words.back() += absl::ascii_tolower(path[at]);
  }
  return words;
}

TakeRole RoleInPath(absl::string_view path) {
  const std::vector<std::string> words = WordsInPath(path);
  TakeRole role;
  size_t side_at = words.size();
  for (size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    const std::string next = i + 1 < words.size() ? words[i + 1] : "";
    if (const std::optional<int> layer = LayerOfWord(word, next)) {
      role.layer = layer;
      role.stack_name = absl::StrJoin(std::span(words).first(i), " ");
    }
    if (word == "l" || word == "left" || word == "r" || word == "right") {
      role.side = word[0] == 'l' ? -1 : 1;
      side_at = i;
    }
    if (word == "rel" || word == "release" || word == "releases" || word == "keyoff" ||
        word == "noteoff") {
      role.release = true;
    } else {
      absl::StrAppend(&role.note_name, word, " ");
    }
  }
  for (size_t i = 0; i < words.size(); ++i)
    absl::StrAppend(&role.pair_name, i == side_at ? "" : words[i], " ");
  return role;
}

}  // namespace timbrel
