#include "client/library/takes.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "audio/codecs/decode.h"
#include "base/status_macros.h"
#include "client/library/heard_root.h"
#include "client/library/sample_file.h"
#include "features/pitch/notes.h"
#include "models/answers/content.h"
#include "models/answers/uncertainty.h"

namespace timbrel {
namespace {

// A drum's word does not outweigh a clear note, because a choir's "oh" is no open hi-hat.
bool SeemsPartOfKit(const Take& take) {
  const bool sounds_so = take.answer.content() == kContentHit || IsKitPiece(take.answer);
  if (take.named_drum) return sounds_so || !HeardRoot(take.answer).ok();
  return sounds_so && take.named_notes.empty() && !take.role.release;
}

// An _L without its _R is a take like any other. A pair goes by the half whose note is heard.
void JoinStereoPairs(std::vector<Take>& takes) {
  std::map<std::string, Take*> lefts;
  for (Take& take : takes) {
    if (take.role.side < 0) lefts.emplace(take.role.pair_name, &take);
  }
  for (Take& right : takes) {
    const auto found = lefts.find(right.role.pair_name);
    if (right.role.side <= 0 || found == lefts.end()) continue;
    Take& left = *lefts.extract(found).mapped();
    const double start_s = std::min(left.answer.sound().start_s(), right.answer.sound().start_s());
    if (!HeardRoot(left.answer).ok() && HeardRoot(right.answer).ok()) left.answer = right.answer;
    left.answer.mutable_sound()->set_start_s(start_s);
    left.right_path = std::exchange(right.path, "");
  }
  std::erase_if(takes, [](const Take& take) { return take.path.empty(); });
}

// By how many semitones, in whole octaves, most names lie above what is heard.
int ConventionOfNames(const std::vector<Take>& takes) {
  std::map<int, int> votes;
  for (const Take& take : takes) {
    const absl::StatusOr<RootNote> heard = HeardRoot(take.answer);
    for (const int named : take.named_notes) {
      if (heard.ok() && (named - heard->midi) % 12 == 0) ++votes[named - heard->midi];
    }
  }
  const auto most = std::ranges::max_element(
      votes, {}, [](const auto& vote) { return std::pair(vote.second, vote.first == 0); });
  return most == votes.end() ? 0 : most->first;
}

// The root that the file states, and where it does.
std::optional<std::pair<RootNote, const char*>> StatedRoot(const Take& take, int convention) {
  const v1::ClassifyResponse& answer = take.answer;
  const std::optional<int> named =
      take.named_notes.empty()
          ? std::nullopt
          : std::optional(std::clamp(take.named_notes.back() - convention, 0, 127));
  if (take.stored_root) {
    const int lowest_heard = answer.has_note()               ? answer.note().midi()
                             : answer.chord().midi().empty() ? take.stored_root->midi
                                                             : answer.chord().midi(0);
    return std::pair(take.stored_root->Near(named.value_or(lowest_heard)), "its stored root note");
  }
  if (!named) return std::nullopt;
  const bool agrees = answer.has_note() && answer.note().midi() == *named;
  return std::pair(RootNote{*named, agrees ? answer.note().cents() : 0}, "the note in its name");
}

// A take that only may be a chord is still worth a key.
bool IsLikelyOneNote(const v1::ClassifyResponse& answer) {
  constexpr double kClearNoteConfidence = 0.7;
  return answer.note().confidence() > kClearNoteConfidence && !answer.has_tempo() &&
         answer.content() == kContentChord && answer.chord().confidence() < kSureOfChord;
}

// Gives the take a root, or else says why it has none.
absl::Status FindRoot(Take& take, int convention, TakeRemarks& not_heard) {
  const absl::StatusOr<RootNote> heard = HeardRoot(take.answer);
  const auto stated = StatedRoot(take, convention);
  if (take.answer.silent()) return heard.status();
  // What rings in a release is seldom its key's note.
  if (stated && (!heard.ok() || take.role.release)) {
    take.root = stated->first;
    if (!take.role.release)
      not_heard.emplace_back(
          take.path, absl::StrCat(heard.status().message(), ", so it takes ", stated->second, ", ",
                                  NoteName(take.root->midi)));
  } else if (heard.ok() || IsLikelyOneNote(take.answer)) {
    take.root = RootNote{take.answer.note().midi(), take.answer.note().cents()};
  }
  return take.root ? absl::OkStatus() : heard.status();
}

// A hard stroke raises a drum's pitch, so the layers of one tom all count with their lowest.
void TuneToms(std::vector<Take>& takes) {
  const auto drum_of = [](const Take& take) {
    return take.role.stack_name.empty() ? take.path : take.role.stack_name;
  };
  std::map<std::string, std::set<double>> strokes_hz;
  for (const Take& take : takes) {
    if (take.drum_key == kTomKey) strokes_hz[drum_of(take)].insert(take.shape.strongest_hz);
  }
  std::vector<double> pitches_hz;
  for (const Take& take : takes) {
    if (take.drum_key == kTomKey) pitches_hz.push_back(*strokes_hz[drum_of(take)].begin());
  }
  const std::vector<int> keys = SpreadToms(pitches_hz);
  size_t next = 0;
  for (Take& take : takes) {
    if (take.drum_key == kTomKey) take.drum_key = keys[next++];
  }
}

}  // namespace

absl::StatusOr<Take> ReadTake(const std::string& path, size_t own_part, absl::string_view bytes,
                              v1::ClassifyResponse answer, const AudioLimits& limits) {
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeAudio(bytes, limits));
  Take take{.path = path, .answer = std::move(answer), .role = RoleInPath(path.substr(own_part))};
  take.named_notes = NotesInName(std::filesystem::path(path).filename().string());
  take.shape = MeasureHit(audio, take.answer.sound().start_s());
  take.named_drum = DrumKeyByName(path.substr(own_part), take.shape);
  if (const absl::StatusOr<SampleFile> file = SampleFile::Parse(bytes); file.ok()) {
    take.stored_root = file->root();
    take.loop = file->loop();
  }
  const auto frames = static_cast<uint64_t>(audio.duration_s() * audio.source_rate_hz);
  if (take.loop && take.loop->first_frame + 1 >= frames) take.loop.reset();
  // The length is known only to within a sample at the rate of the analysis.
  if (take.loop && take.loop->last_frame > frames + audio.source_rate_hz / audio.sample_rate_hz)
    take.loop->last_frame = frames - 1;
  return take;
}

PlacedTakes PlaceTakes(std::vector<Take> takes) {
  JoinStereoPairs(takes);
  const auto count = [&](const auto& holds) { return std::ranges::count_if(takes, holds); };
  const bool kit = 2 * count(SeemsPartOfKit) > std::ssize(takes);
  // A word that every name has is the instrument's own.
  if (kit || count([](const Take& take) { return take.role.release; }) == std::ssize(takes)) {
    for (Take& take : takes) take.role.release = false;
  }
  std::ranges::stable_partition(takes, [](const Take& take) { return !take.role.release; });
  const int convention = ConventionOfNames(takes);
  PlacedTakes placed;
  std::map<std::string, std::optional<RootNote>> roots_by_name;
  for (Take& take : takes) {
    const v1::ClassifyResponse& answer = take.answer;
    absl::Status status;
    // In a kit, what has a note and an uncertain family is a drum that rings, as a kick does.
    const bool drum =
        kit ? take.named_drum || !HeardRoot(answer).ok() || answer.family().uncertain()
            : IsKitPiece(answer) && !StatedRoot(take, convention) && !take.role.release;
    if (drum && !answer.silent())
      take.drum_key = take.named_drum ? take.named_drum : DrumKeyBySound(answer, take.shape);
    if (take.role.release) take.root = roots_by_name[take.role.note_name];
    if (!take.drum_key && !take.root) status = FindRoot(take, convention, placed.not_heard);
    roots_by_name.emplace(take.role.note_name, take.root);
    if (status.ok()) {
      placed.takes.push_back(std::move(take));
    } else {
      placed.left_out.emplace_back(take.path, status.message());
      if (!take.right_path.empty()) placed.left_out.emplace_back(take.right_path, status.message());
    }
  }
  TuneToms(placed.takes);
  return placed;
}

}  // namespace timbrel
