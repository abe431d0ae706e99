#include "client/commands/tag_check.h"

#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "api/json_value.h"
#include "base/text.h"
#include "client/library/heard_root.h"
#include "client/library/name_hints.h"
#include "client/library/note_check.h"
#include "client/library/sample_file.h"
#include "features/pitch/notes.h"
#include "features/rhythm/tempo.h"
#include "models/answers/uncertainty.h"

namespace timbrel {
namespace {

std::vector<NoteClaim> ClaimsOf(const FileWalker::Entry& entry, const std::string& bytes,
                                const v1::ClassifyResponse& answer) {
  std::vector<NoteClaim> claims;
  const absl::StatusOr<RootNote> root = HeardRoot(answer);
  if (!root.ok()) return claims;
  const double heard = root->midi + root->cents / 100;
  const std::vector<int> named = NotesInName(std::filesystem::path(entry.path).filename().string());
  // Of several, as in "f2_C4", the one that is most like what is heard, octaves aside.
  const auto unlikeness = [&](int note) {
    return std::pair(std::lround(std::abs(std::remainder(note - heard, 12))),
                     std::abs(note - heard));
  };
  if (!named.empty())
    claims.push_back({entry.path, "name", std::ranges::min(named, {}, unlikeness), heard});
  const absl::StatusOr<SampleFile> file = SampleFile::Parse(bytes);
  if (const std::optional<RootNote> stored = file.ok() ? file->root() : std::nullopt)
    claims.push_back({entry.path, "root note", stored->Near(heard).midi, heard});
  return claims;
}

// A tempo or a key that a file's name states, and the one that is heard.
struct LoopClaim {
  std::string claimed;
  std::string heard;
  bool agrees;
};

// Double and half a tempo agree, and so do relative keys, because listeners differ on both.
std::vector<LoopClaim> LoopClaimsOf(const std::string& name, const v1::ClassifyResponse& answer) {
  std::vector<LoopClaim> claims;
  const double bpm = answer.tempo().bpm();
  if (const std::optional<double> named = TempoInName(name);
      named && answer.tempo().confidence() >= kSureOfTempoOrKey) {
    claims.push_back({absl::StrFormat("%.4g bpm", *named), absl::StrFormat("%.4g bpm", bpm),
                      IsSamePulse(*named, bpm)});
  }
  const std::optional<Key> key = ParseKey(answer.key().name());
  if (const std::optional<Key> named = KeyInName(name);
      named && key && answer.key().confidence() >= kSureOfTempoOrKey)
    claims.push_back({named->Name(), key->Name(), named->Sharps() == key->Sharps()});
  return claims;
}

struct FileClaims {
  std::vector<NoteClaim> of_note;
  std::vector<LoopClaim> of_loop;
};

absl::StatusOr<FileClaims> AllClaimsOf(const FileWalker::Entry& entry, const std::string& bytes,
                                       const v1::ClassifyResponse& answer) {
  return FileClaims{ClaimsOf(entry, bytes, answer),
                    LoopClaimsOf(std::filesystem::path(entry.path).filename(), answer)};
}

std::string ShowOctaves(int octaves) {
  return absl::StrCat(std::abs(octaves) == 1 ? "one octave " : "two octaves ",
                      octaves > 0 ? "above" : "below");
}

// A convention has neither `claimed` nor `heard`.
std::string FormatDisagreement(const std::string& format, const Disagreement& found,
                               const std::string& claimed = "", const std::string& heard = "") {
  if (format == "csv")
    return absl::StrFormat("%s,%s,%s,%s,%d,%d\n", CsvText(found.path), found.source, claimed, heard,
                           found.folder_octaves, found.files);
  if (format == "jsonl")
    return JsonLine({{"path", ToUtf8(found.path)},
                     {"source", found.source},
                     {"claimed", claimed},
                     {"heard", heard},
                     {"folder_octaves", found.folder_octaves},
                     {"files", found.files}});
  if (claimed.empty())
    return absl::StrFormat(
        "%s: the %ss of %d files lie %s what is heard: a convention, with middle C as C%d\n",
        TerminalText(found.path), found.source, found.files, ShowOctaves(found.folder_octaves),
        4 + found.folder_octaves);
  return absl::StrFormat("%s: its %s says %s, but %s is heard%s\n", TerminalText(found.path),
                         found.source, claimed, heard,
                         found.folder_octaves == 0 ? "" : ", against its folder's convention");
}

}  // namespace

absl::Status CheckNotes(ClipBatch& batch, const std::vector<FileWalker::Entry>& clips,
                        const std::string& format) {
  std::vector<NoteClaim> claims;
  size_t compared = 0;
  std::set<std::string> wrong;
  if (format == "csv") Print("path,source,claimed,heard,folder_octaves,files\n");
  batch.Run("checking", clips, AllClaimsOf,
            [&](const FileWalker::Entry& entry, const absl::StatusOr<FileClaims>& found) {
              SayFailure(entry.path, found.status());
              if (!found.ok() || (found->of_note.empty() && found->of_loop.empty())) return;
              claims.insert(claims.end(), found->of_note.begin(), found->of_note.end());
              for (const LoopClaim& claim : found->of_loop) {
                if (claim.agrees) continue;
                Print(FormatDisagreement(format, {entry.path, "name"}, claim.claimed, claim.heard));
                wrong.insert(entry.path);
              }
              ++compared;
            });
  for (const Disagreement& found : FindDisagreements(claims)) {
    Print(found.claim
              ? FormatDisagreement(format, found, NoteName(found.claim->claimed),
                                   NoteName(static_cast<int>(std::lround(found.claim->heard))))
              : FormatDisagreement(format, found));
    if (found.claim) wrong.insert(found.path);
  }
  Say(absl::StrFormat("%d of %d files claim a note, a tempo or a key, and sound one clearly.",
                      compared, clips.size()));
  if (wrong.empty()) return batch.Outcome();
  return absl::InvalidArgumentError(
      absl::StrCat(wrong.size(), " of them claim another than is heard"));
}

}  // namespace timbrel
