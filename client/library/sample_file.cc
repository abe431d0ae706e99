#include "client/library/sample_file.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "audio/codecs/decode.h"
#include "audio/codecs/id3.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

constexpr char kRootNoteTag[] = "ROOT_NOTE";
constexpr char kRootCentsTag[] = "ROOT_CENTS";
// DJs' programs read these when the tags that Timbrel writes are absent.
constexpr std::pair<const char*, const char*> kSecondNames[] = {{kTempoTag, "TEMPO"},
                                                                {kKeyTag, "KEY"}};

const char* Id3ChunkName(const ChunkFile& file) {
  if (file.Find("id3 ") != nullptr) return "id3 ";
  return file.is_aiff() || file.Find("ID3 ") != nullptr ? "ID3 " : "id3 ";
}

absl::Status CheckSameAudio(absl::string_view before, absl::string_view after) {
  constexpr AudioLimits kAnySize = {int64_t{1} << 32, 86400, 256, 10000000};
  TIMBREL_ASSIGN_OR_RETURN(const Audio old_audio, DecodeAudio(before, kAnySize));
  const absl::StatusOr<Audio> audio = DecodeAudio(after, kAnySize);
  if (audio.ok() && audio->samples == old_audio.samples) return absl::OkStatus();
  return absl::UnimplementedError("its tags cannot be written without a change to the audio");
}

}  // namespace

absl::StatusOr<SampleFile> SampleFile::Parse(absl::string_view bytes) {
  TIMBREL_ASSIGN_OR_RETURN(const RecognisedFile file, RecogniseFile(bytes));
  SampleFile sample;
  sample.before_ = bytes.substr(0, bytes.size() - file.bytes.size());
  if (file.container == Container::kWav || file.container == Container::kAiff) {
    TIMBREL_ASSIGN_OR_RETURN(sample.chunks_, ChunkFile::Parse(file));
    const std::string* id3 = sample.chunks_->Find(Id3ChunkName(*sample.chunks_));
    if (id3 != nullptr) sample.tagged_ = *id3;
    sample.had_id3_ = id3 != nullptr || !sample.before_.empty();
  } else if (file.container == Container::kMp3) {
    sample.before_ = {};
    sample.tagged_ = std::string(LeadingId3Tag(bytes));
    sample.after_ = bytes.substr(sample.tagged_.size());
  } else if (file.container == Container::kFlac || file.container == Container::kOgg) {
    sample.carrier_ = file.container == Container::kFlac ? TagCarrier::kFlac : TagCarrier::kOgg;
    sample.tagged_ = std::string(file.bytes);
    sample.rewritten_ = file.bytes;
    if (file.container == Container::kFlac)
      sample.kept_in_flac_ = ChunkFile::KeptInFlac(file.bytes);
  } else {
    return absl::UnimplementedError("only WAV, AIFF, FLAC, Ogg and MP3 can be tagged");
  }
  TIMBREL_ASSIGN_OR_RETURN(sample.tags_, ReadTextTags(sample.carrier_, sample.tagged_));
  if (sample.tags_.empty()) {
    sample.fallback_tags_ =
        ReadFallbackTags(file.container, file.container == Container::kWav ? file.bytes : bytes);
    // For FFmpeg 7, an ID3 chunk also hides an ID3 tag in front of the file.
    if (sample.chunks_ && sample.fallback_tags_.ok()) {
      TIMBREL_ASSIGN_OR_RETURN(TextTags leading,
                               ReadTextTags(TagCarrier::kId3, LeadingId3Tag(bytes)));
      sample.fallback_tags_->merge(leading);
    }
    sample.tags_ = sample.fallback_tags_.value_or(TextTags());
  }
  return sample;
}

std::string SampleFile::Tag(const std::string& name) const {
  const auto found = tags_.find(name);
  if (found != tags_.end() && !found->second.empty()) return found->second;
  for (const auto& [first, second] : kSecondNames) {
    if (name == first) return Tag(second);
  }
  return "";
}

TextTags SampleFile::InfoFields() const {
  const std::string family = Tag(kFamilyTag);
  const std::string instrument = Tag(kInstrumentTag);
  return {
      {"IKEY", absl::StrCat(family, family.empty() || instrument.empty() ? "" : "; ", instrument)},
      {"TBPM", Tag(kTempoTag)},
      {"TKEY", Tag(kKeyTag)}};
}

std::optional<RootNote> SampleFile::root() const {
  if (chunks_) return ReadRootNote(*chunks_);
  const absl::StatusOr<int> note = ParseNote(Tag(kRootNoteTag));
  if (!note.ok()) return ReadRootNote(kept_in_flac_);
  int cents = 0;
  return RootNote{*note, absl::SimpleAtoi(Tag(kRootCentsTag), &cents) ? cents : 0.0};
}

std::optional<SampleLoop> SampleFile::loop() const {
  if (const auto in_chunks = ReadLoop(chunks_ ? *chunks_ : kept_in_flac_)) return in_chunks;
  const auto frames = [&](absl::string_view name) -> std::optional<uint64_t> {
    uint32_t count = 0;
    if (absl::SimpleAtoi(Tag(absl::StrCat("LOOP", name)), &count) ||
        absl::SimpleAtoi(Tag(absl::StrCat("LOOP_", name)), &count))
      return count;
    return std::nullopt;
  };
  const std::optional<uint64_t> first = frames("START");
  if (!first) return std::nullopt;
  // A start alone loops to the file's end.
  const uint64_t length = frames("LENGTH").value_or(0);
  const uint64_t end = length > 0 ? *first + length : frames("END").value_or(UINT32_MAX);
  if (end <= *first + 1) return std::nullopt;
  return SampleLoop{*first, end - 1, SampleLoop::Direction::kForward};
}

std::optional<double> SampleFile::bpm() const {
  double tagged = 0;
  if (absl::SimpleAtod(Tag(kTempoTag), &tagged) && tagged > 0) return tagged;
  return ReadAcidTempo(chunks_ ? *chunks_ : kept_in_flac_);
}

absl::Status SampleFile::SetTempo(double bpm, double seconds) {
  TIMBREL_RETURN_IF_ERROR(SetTags({{kTempoTag, absl::StrCat(std::lround(bpm))}}));
  if (chunks_ && chunks_->is_riff()) WriteAcidTempo(bpm, seconds, *chunks_);
  return absl::OkStatus();
}

absl::Status SampleFile::SetKey(const Key& key) {
  TIMBREL_RETURN_IF_ERROR(SetTags({{kKeyTag, key.Name()}}));
  if (chunks_) WriteAcidRoot(key.tonic, *chunks_);
  return absl::OkStatus();
}

absl::Status SampleFile::SetRoot(const RootNote& root, int rate_hz) {
  if (!chunks_)
    return SetTags({{kRootNoteTag, NoteName(root.midi)},
                    {kRootCentsTag, absl::StrCat(std::lround(root.cents))}});
  WriteRootNote(root, rate_hz, *chunks_);
  return absl::OkStatus();
}

absl::Status SampleFile::SetTags(TextTags tags) {
  TIMBREL_RETURN_IF_ERROR(fallback_tags_.status());
  for (const auto& [first, second] : kSecondNames) {
    if (tags.contains(first) && tags_.contains(second)) tags[second] = tags[first];
  }
  tags.insert(fallback_tags_->begin(), fallback_tags_->end());
  TIMBREL_ASSIGN_OR_RETURN(tagged_, WithTextTags(carrier_, tagged_, tags));
  fallback_tags_->clear();
  const TextTags old_fields = InfoFields();
  for (const auto& [name, text] : tags) tags_[name] = text;
  if (!chunks_) return absl::OkStatus();
  // Some programs read only the INFO list. But FFmpeg passes over an ID3 tag if there is such a
  // list, so a new one is made only where it hides nothing.
  const std::string* info = chunks_->Find("LIST", "INFO");
  const bool only_labels = !had_id3_ && std::ranges::all_of(tags_, [](const auto& tag) {
    return tag.first == kFamilyTag || tag.first == kInstrumentTag;
  });
  for (const auto& [name, text] : InfoFields()) {
    if (!chunks_->is_riff() || text == old_fields.at(name) || (info == nullptr && !only_labels))
      continue;
    chunks_->Set("LIST",
                 WithInfoField(info == nullptr ? "INFO" : *info, name, old_fields.at(name), text),
                 "INFO");
    info = chunks_->Find("LIST", "INFO");
  }
  chunks_->Set(Id3ChunkName(*chunks_), tagged_);
  return absl::OkStatus();
}

absl::StatusOr<std::string> SampleFile::Bytes() const {
  if (!rewritten_.empty()) TIMBREL_RETURN_IF_ERROR(CheckSameAudio(rewritten_, tagged_));
  if (!chunks_) return absl::StrCat(before_, tagged_, after_);
  TIMBREL_ASSIGN_OR_RETURN(std::string bytes, chunks_->Bytes());
  return std::move(bytes.insert(0, before_.data(), before_.size()));
}

}  // namespace timbrel
