#include "tests/fuzz/targets.h"

#include <google/protobuf/stubs/logging.h>
#include <google/protobuf/unknown_field_set.h>

#include <cmath>
#include <cstdlib>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "audio/codecs/header_repair.h"
#include "audio/codecs/mp4_pcm.h"
#include "audio/codecs/ogg_pages.h"
#include "base/text.h"
#include "client/datasets/manifest.h"
#include "client/library/name_hints.h"
#include "client/library/playable.h"
#include "client/library/raw_tags.h"
#include "client/library/sfz_text.h"
#include "client/library/text_tags.h"
#include "client/library/timbre_index.h"
#include "features/pitch/notes.h"
#include "models/checking/verdicts.h"
#include "models/model.h"
#include "models/model_file.h"
#include "server/transport/grpc/reflection.h"
#include "server/transport/http/form.h"
#include "server/transport/inflate.h"

namespace timbrel {
namespace {

void Insist(bool property) {
  if (!property) std::abort();
}

std::string FourBytes(uint64_t value, bool big_endian) {
  std::string field(4, '\0');
  NumberField{0, 4, big_endian}.Write(value, field);
  return field;
}

void CheckRawTags(absl::string_view bytes) {
  for (const std::string& tag : {std::string(bytes), Id3Frames{3, {std::string(bytes)}}.Bytes()}) {
    const std::optional<Id3Frames> id3 = Id3Frames::Parse(tag);
    Insist(!id3 || Id3Frames::Parse(id3->Bytes())->frames == id3->frames);
    const absl::StatusOr<std::string> tagged =
        WithTextTags(TagCarrier::kId3, tag, {{"BPM", "120"}});
    Insist(!tagged.ok() || ReadTextTags(TagCarrier::kId3, *tagged)->contains("BPM"));
  }
  ReadRootNote(ChunkFile::KeptInFlac(bytes));

  // The comment's value is longer than the file, which therefore cannot hold it.
  const std::string comment = absl::StrCat("A=", bytes, "x");
  const std::string list = absl::StrCat(FourBytes(0, false), FourBytes(1, false),
                                        FourBytes(comment.size(), false), comment);
  Insist(HasAllComments(list, list) && !HasAllComments(bytes, list));
}

}  // namespace

void FuzzManifest(absl::string_view bytes) {
  for (const DatasetClip& clip : ParseManifest(bytes, {}).value_or(Dataset())) {
    Insist(!clip.path.empty() && !clip.labels.label.empty() && clip.line > 1);
    Insist(IsUtf8(clip.labels.label) && IsUtf8(FoldCase(clip.labels.label)) &&
           IsUtf8(clip.labels.group));
  }
}

void FuzzNoteName(absl::string_view bytes) {
  const absl::StatusOr<int> note = ParseNote(bytes);
  if (note.ok()) Insist(*note >= 0 && *note < 128 && ParseNote(NoteName(*note)) == note);
  Insist(IsUtf8(JsonText(bytes)) &&
         TerminalText(bytes).find_first_of("\x1b\r\n") == std::string::npos);
}

void FuzzHeaderRepair(absl::string_view bytes) {
  const absl::StatusOr<RecognisedFile> file = RecogniseFile(bytes);
  if (!file.ok()) return;
  const HeaderRepair repair = RepairHeader(*file);
  Insist(repair.header.size() <= file->bytes.size());
  const std::string repaired =
      repair.header + std::string(file->bytes.substr(repair.header.size()));
  Insist(!RepairHeader({file->container, repaired}).cut_off);
}

void FuzzContainers(absl::string_view bytes) {
  const std::vector<absl::string_view> links = SplitOggChain(bytes, 5);
  Insist(links.size() <= 5 && absl::StrJoin(links, "") == bytes);
  for (const absl::string_view link : links) Insist(OggIsCutOff(link) || link.size() >= 27);
  const BytePatch patch = DescribePcmAsQuickTime(bytes);
  Insist(patch.offset + patch.bytes.size() <= bytes.size());
}

void FuzzUpload(absl::string_view bytes) {
  const std::pair<absl::string_view, absl::string_view> form =
      absl::StrSplit(bytes, absl::MaxSplits('\n', 1));
  for (const FormPart& part : ParseForm(form.second, form.first).value_or(std::vector<FormPart>()))
    Insist(part.content.begin() >= form.second.begin() && part.content.end() <= form.second.end());
  constexpr size_t kMost = 1 << 18;
  for (const Compression compression : {Compression::kZlibOrGzip, Compression::kBrotli}) {
    size_t total = 0;
    const auto admit = [&](size_t piece) {
      return (total += piece) <= kMost ? absl::OkStatus() : absl::OutOfRangeError("");
    };
    Insist(Inflate(bytes, compression, kMost, admit).value_or("").size() <= kMost);
  }
}

void FuzzLibrary(absl::string_view bytes) {
  for (const int note : NotesInName(bytes)) Insist(note >= 0 && note < 128);
  Insist(bytes.empty() || IsPlainSfzPath(PlainSfzName(bytes)));
  Insist(TempoInName(bytes).value_or(1) > 0 && KeyInName(bytes).value_or(Key{}).tonic < 12);
  Insist(RoleInPath(bytes).note_name.size() <= 2 * bytes.size() &&
         DrumKeyByName(bytes, {}).value_or(36) >= 36);
  Insist(!IsPlayable(bytes, 3) && (!IsPlayable(bytes, 1) || RecogniseFile(bytes).ok()));
  CheckRawTags(bytes);
  const std::string record = IndexRecord::Encode("a.wav", 1, nullptr);
  const std::string index = absl::StrCat("head", bytes, record);
  const IndexContents contents = ParseIndex(index, "head");
  Insist(!contents.records.empty() && contents.records.back().Labels().size() == 3);

  const absl::StatusOr<RecognisedFile> recognised = RecogniseFile(bytes);
  absl::StatusOr<ChunkFile> file =
      recognised.ok() ? ChunkFile::Parse(*recognised) : recognised.status();
  if (!file.ok()) return;
  const std::optional<SampleLoop> loop = ReadLoop(*file);
  Insist(!loop || loop->first_frame < loop->last_frame);
  const std::string audio_chunk(LayoutOf(*recognised)->audio_chunk);
  const std::string audio = *file->Find(audio_chunk);
  WriteRootNote({61, 20}, 44100, *file);
  WriteAcidTempo(120, 2, *file);
  const std::string written = file->Bytes().value();
  const absl::StatusOr<ChunkFile> again = ChunkFile::Parse({recognised->container, written});
  Insist(again.ok() && *again->Find(audio_chunk) == audio && ReadRootNote(*again)->midi == 61 &&
         ReadAcidTempo(*again) == 120);
}

void FuzzScore(absl::string_view bytes) {
  const absl::StatusOr<MusicScore> score = ParseScore(bytes);
  Insist(score.ok() || IsUtf8(score.status().message()));
  if (!score.ok()) return;
  std::vector<PlayedNote> played;
  std::vector<MelodyNote> notes;
  for (size_t i = std::min<size_t>(score->chords.size(), 20); i-- > 0;) {
    for (const int key : score->chords[i].keys) {
      Insist(key >= 0 && key < 128);
      const double start_s = 0.1 * static_cast<double>(played.size());
      played.push_back({start_s, std::max(21.0, key + 0.3), key % 7 - 2.0});
      notes.push_back({start_s, start_s + 0.1, played.back().midi});
    }
  }
  const v1::CheckResponse checked =
      WriteVerdicts(Align(played, *score, false)->pairings, notes, *score, {});
  const v1::CheckSummary& summary = checked.summary();
  Insist(summary.num_right() + summary.num_wrong() + summary.num_missed() >= summary.num_written());
  for (const v1::CheckedNote& note : checked.notes())
    Insist(std::isfinite(note.late_s() + note.start_s()));
}

void FuzzReflection(absl::string_view bytes) {
  google::protobuf::Empty request;
  if (!request.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) return;
  const std::vector<std::string> services = {"timbrel.v1.ClassifierService"};
  const google::protobuf::Empty reply = AnswerReflection(request, services);
  // The question, and one answer.
  Insist(google::protobuf::Empty::GetReflection()->GetUnknownFields(reply).field_count() == 2);
}

void FuzzModelFile(absl::string_view bytes) {
  ParseModel(bytes).IgnoreError();
  const google::protobuf::LogSilencer silencer;
  v1::ModelFile stored;
  if (!stored.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) return;
  const auto model = Model::Create(stored);
  if (!model.ok()) return;
  std::vector<float> tone(600);
  for (size_t i = 0; i < tone.size(); ++i) tone[i] = std::sin(0.2F * static_cast<float>(i));
  const v1::ClassifyResponse answer = (*model)->Classify(tone, {.include_windows = true});
  Insist(answer.family().confidence() >= 0 && answer.family().confidence() <= 1);
}

}  // namespace timbrel
