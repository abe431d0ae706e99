#include "client/library/tagging.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/status_macros.h"
#include "client/library/heard_root.h"
#include "client/library/sample_file.h"
#include "features/pitch/notes.h"
#include "features/rhythm/tempo.h"
#include "models/answers/content.h"
#include "models/answers/uncertainty.h"

namespace timbrel {
namespace {

// A stored tuning this near is the one that would be written.
constexpr double kSameTuningCents = 3.5;

std::string ShowRoot(const RootNote& root) {
  return absl::StrFormat("%s %+d cents", NoteName(root.midi), std::lround(root.cents));
}

class Tagger {
 public:
  Tagger(SampleFile& file, bool overwrite, TaggedSample& result)
      : file_(file), overwrite_(overwrite), result_(result) {}

  void AddRoot(const v1::ClassifyResponse& answer) {
    const absl::StatusOr<RootNote> heard = HeardRoot(answer);
    if (!heard.ok()) return LeaveOut("root note", heard.status().message());
    std::optional<RootNote> old = file_.root();
    // A root that names no octave agrees with the same note in any, which is then worth writing.
    if (old && old->any_octave && old->Near(heard->midi).midi == heard->midi) old.reset();
    if (old && !(overwrite_ && old->stored_as_note_below) &&
        std::abs(100 * (old->midi - heard->midi) + old->cents - heard->cents) < kSameTuningCents)
      return;
    Write("root note", old ? ShowRoot(*old) : "", ShowRoot(*heard),
          [&] { return file_.SetRoot(*heard, answer.audio().sample_rate_hz()); });
  }

  void AddTempo(const v1::ClassifyResponse& answer) {
    const double bpm = answer.tempo().bpm();
    const auto show = [](double value) { return absl::StrFormat("%.4g bpm", value); };
    const std::optional<double> old = file_.bpm();
    const double seconds = answer.audio().duration_s();
    if (!answer.has_tempo()) return;
    if (old && std::abs(*old / bpm - 1) < kSameTempoShare &&
        !(overwrite_ && file_.HasMisleadingBeats(seconds)))
      return;
    if (answer.tempo().confidence() < kSureOfTempoOrKey)
      return LeaveOut("tempo", show(bpm) + " is uncertain");
    // A tempo may also stand in words. Players write 0 for none.
    const std::string words = file_.Tag(kTempoTag);
    const bool in_words = words.find_first_not_of("0.") != std::string::npos;
    Write("tempo",
          old        ? show(*old)
          : in_words ? words
                     : "",
          show(bpm), [&] { return file_.SetTempo(bpm, seconds); });
  }

  void AddKey(const v1::Key& heard) {
    const std::optional<Key> key = ParseKey(heard.name());
    std::string old = file_.Tag(kKeyTag);
    if (!key || ParseKey(old) == key) return;
    if (heard.confidence() < kSureOfTempoOrKey)
      return LeaveOut("key", heard.name() + " is uncertain");
    // A loop's root note is its tonic.
    if (const std::optional<RootNote> root = file_.root();
        old.empty() && root && root->any_octave && root->midi % 12 != key->tonic)
      old = Key{root->midi % 12, false}.Name();
    Write("key", old, heard.name(), [&] { return file_.SetKey(*key); });
  }

  void AddLabel(absl::string_view what, const char* tag, const std::string& label, bool uncertain) {
    if (label.empty() || label == file_.Tag(tag)) return;
    if (uncertain) return LeaveOut(what, label + " is uncertain");
    Write(what, file_.Tag(tag), label, [&] { return file_.SetTags({{tag, label}}); });
  }

 private:
  void LeaveOut(absl::string_view what, absl::string_view why) {
    result_.left_out.push_back(absl::StrCat(what, ": ", why));
  }

  void Write(absl::string_view what, const std::string& old, const std::string& heard,
             absl::FunctionRef<absl::Status()> write) {
    if (!old.empty() && !overwrite_)
      return LeaveOut(what, absl::StrCat("kept ", old, ", heard ", heard));
    if (const absl::Status written = write(); !written.ok())
      return LeaveOut(what, written.message());
    result_.changes.push_back(
        absl::StrCat(what, " ", heard, old.empty() ? "" : absl::StrCat(" (was ", old, ")")));
  }

  SampleFile& file_;
  bool overwrite_;
  TaggedSample& result_;
};

}  // namespace

absl::StatusOr<TaggedSample> TagSample(absl::string_view file, const v1::ClassifyResponse& answer,
                                       bool overwrite) {
  absl::StatusOr<SampleFile> sample = SampleFile::Parse(file);
  if (absl::IsUnimplemented(sample.status()))
    return TaggedSample{.left_out = {std::string(sample.status().message())}};
  TIMBREL_RETURN_IF_ERROR(sample.status());
  TaggedSample result;
  Tagger tagger(*sample, overwrite, result);
  if (answer.content() == kContentChord && answer.has_chord()) {
    tagger.AddLabel("chord", kChordTag, answer.chord().name(),
                    answer.chord().confidence() < kSureOfChord);
  } else {
    tagger.AddRoot(answer);
  }
  tagger.AddTempo(answer);
  tagger.AddKey(answer.key());
  tagger.AddLabel("family", kFamilyTag, answer.family().label(), answer.family().uncertain());
  tagger.AddLabel("instrument", kInstrumentTag, answer.instrument().label(),
                  answer.instrument().uncertain());
  if (!result.changes.empty()) {
    TIMBREL_ASSIGN_OR_RETURN(result.bytes, sample->Bytes());
  }
  return result;
}

}  // namespace timbrel
