#include "client/library/text_tags.h"

#include <taglib/apetag.h>
#include <taglib/flacfile.h>
#include <taglib/id3v1tag.h>
#include <taglib/id3v2framefactory.h>
#include <taglib/id3v2tag.h>
#include <taglib/infotag.h>
#include <taglib/mpegfile.h>
#include <taglib/opusfile.h>
#include <taglib/tbytevectorstream.h>
#include <taglib/tdebuglistener.h>
#include <taglib/textidentificationframe.h>
#include <taglib/tpropertymap.h>
#include <taglib/vorbisfile.h>
#include <taglib/wavfile.h>
#include <taglib/xiphcomment.h>

#include <algorithm>
#include <memory>
#include <mutex>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "audio/codecs/id3.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/library/raw_tags.h"

namespace timbrel {
namespace {

TagLib::ByteVector ToTagLib(absl::string_view bytes) {
  return {bytes.data(), static_cast<unsigned>(bytes.size())};
}

std::string FromTagLib(const TagLib::ByteVector& bytes) { return {bytes.data(), bytes.size()}; }

class SilentListener : public TagLib::DebugListener {
  void printMessage(const TagLib::String& /*message*/) override {}
};

// Its first version shares empty strings and tables between threads without a lock.
std::unique_lock<std::mutex> LockTagLib() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  static auto* const kListener = new SilentListener;
  TagLib::setDebugListener(kListener);
  return lock;
}

absl::Status WouldLoseTags() {
  return absl::UnimplementedError("some of its tags are malformed or at odds, and would be lost");
}

TextTags TextsOf(const TagLib::PropertyMap& properties) {
  TextTags tags;
  for (const auto& [name, values] : properties)
    tags[name.to8Bit(true)] = values.toString("; ").to8Bit(true);
  return tags;
}

template <typename File>
std::unique_ptr<File> OpenWithId3(TagLib::IOStream& stream) {
#if TAGLIB_MAJOR_VERSION >= 2
  return std::make_unique<File>(&stream, false);
#else
  return std::make_unique<File>(&stream, TagLib::ID3v2::FrameFactory::instance(), false);
#endif
}

TextTags ReadId3(absl::string_view tag) {
  TagLib::ByteVectorStream stream(ToTagLib(tag));
  return TextsOf(OpenWithId3<TagLib::MPEG::File>(stream)->ID3v2Tag(true)->properties());
}

// The frames for `tags`, in Latin-1 where that can hold them.
std::vector<std::string> Id3FramesOf(const TextTags& tags, int version) {
  TagLib::PropertyMap properties;
  for (const auto& [name, text] : tags)
    properties.insert({name, TagLib::String::UTF8}, TagLib::String(text, TagLib::String::UTF8));
  TagLib::ID3v2::Tag tag;
  tag.setProperties(properties);
  for (TagLib::ID3v2::Frame* frame : tag.frameList()) {
    if (auto* text = dynamic_cast<TagLib::ID3v2::TextIdentificationFrame*>(frame))
      text->setTextEncoding(TagLib::String::Latin1);
  }
  const std::string rendered =
      FromTagLib(tag.render(version == 4 ? TagLib::ID3v2::v4 : TagLib::ID3v2::v3));
  std::vector<std::string> frames = Id3Frames::Parse(rendered).value_or(Id3Frames()).frames;
  // Version 2 has names and sizes of three bytes, and no flags: TXX, TBP and TKE.
  for (std::string& frame : frames) {
    if (version == 2) frame.erase(8, 2).erase(3, 2);
  }
  return frames;
}

// The other frames stay byte for byte.
absl::StatusOr<std::string> WithId3Tags(absl::string_view bytes, const TextTags& tags) {
  std::optional<Id3Frames> id3 = Id3Frames::Parse(bytes);
  if (!id3) return WouldLoseTags();
  std::erase_if(id3->frames, [&](const std::string& frame) {
    if (frame[0] != 'T') return false;
    const TextTags own = ReadId3(Id3Frames{id3->version, {frame}, id3->unsynchronised}.Bytes());
    return own.size() == 1 && tags.contains(own.begin()->first);
  });
  for (std::string& frame : Id3FramesOf(tags, id3->version))
    id3->frames.push_back(std::move(frame));
  std::string written = id3->Bytes();
  const TextTags found = ReadId3(written);
  if (std::ranges::any_of(tags, [&](const auto& tag) { return !found.contains(tag.first); }))
    return WouldLoseTags();
  return written;
}

// A FLAC or Ogg file in TagLib's hands.
class CommentedFile {
 public:
  CommentedFile(TagCarrier carrier, absl::string_view bytes) : stream_(ToTagLib(bytes)) {
    constexpr size_t kOggHeadBytes = 64;
    if (carrier == TagCarrier::kFlac) {
      auto file = OpenWithId3<TagLib::FLAC::File>(stream_);
      if (file->isValid()) comments_ = file->xiphComment(true);
      file_ = std::move(file);
      for (const absl::string_view block : FlacBlocks(bytes, FlacBlock::kComments))
        stored_ = std::string(block);
    } else if (absl::StrContains(bytes.substr(0, kOggHeadBytes), "OpusHead")) {
      OpenOgg<TagLib::Ogg::Opus::File>("OpusTags");
    } else if (absl::StrContains(bytes.substr(0, kOggHeadBytes), "\x01vorbis")) {
      OpenOgg<TagLib::Ogg::Vorbis::File>("\x03vorbis");
    }
  }

  absl::StatusOr<TextTags> Read() const {
    if (comments_ == nullptr) return absl::UnimplementedError("its tags cannot be read");
    return TextsOf(comments_->properties());
  }

  absl::StatusOr<std::string> With(const TextTags& tags) {
    TIMBREL_RETURN_IF_ERROR(Read().status());
    // TagLib drops the comments that it cannot parse.
    if (!HasAllComments(FromTagLib(comments_->render(false)), stored_)) return WouldLoseTags();
    for (const auto& [name, text] : tags)
      comments_->addField({name, TagLib::String::UTF8}, {text, TagLib::String::UTF8});
    if (!file_->save()) return absl::UnimplementedError("its tags cannot be written");
    return FromTagLib(*stream_.data());
  }

 private:
  template <typename File>
  void OpenOgg(absl::string_view magic) {
    auto file = std::make_unique<File>(&stream_, false);
    if (!file->isValid()) return;
    comments_ = file->tag();
    stored_ = FromTagLib(file->packet(1)).substr(magic.size());
    file_ = std::move(file);
  }

  TagLib::ByteVectorStream stream_;
  std::unique_ptr<TagLib::File> file_;
  TagLib::Ogg::XiphComment* comments_ = nullptr;
  std::string stored_;  // The comments as the file has them.
};

// Adds ID3v1's texts to `tags`. Its fields are short, so a text that goes on in `tags` agrees.
absl::Status AddId3v1(const TagLib::ID3v1::Tag* id3v1, bool for_id3v2, TextTags& tags) {
  if (id3v1 == nullptr) return absl::OkStatus();
  for (const auto& [name, values] : id3v1->properties()) {
    // Some readers take these bytes for UTF-8 and some for Latin-1, and a new tag must say which.
    const std::string stored = values.toString().to8Bit(false);
    const std::string text = values.toString().to8Bit(true);
    const auto [held, is_new] = tags.emplace(name.to8Bit(), text);
    if ((stored != text && IsUtf8(stored)) || !held->second.starts_with(text))
      return WouldLoseTags();
    // Readers spell the genres differently, so it stays a number.
    if (name == "GENRE" && is_new && for_id3v2)
      held->second = absl::StrCat("(", id3v1->genreNumber(), ")");
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<TextTags> ReadTextTags(TagCarrier carrier, absl::string_view bytes) {
  const auto lock = LockTagLib();
  return carrier == TagCarrier::kId3 ? ReadId3(bytes) : CommentedFile(carrier, bytes).Read();
}

absl::StatusOr<std::string> WithTextTags(TagCarrier carrier, absl::string_view bytes,
                                         const TextTags& tags) {
  const auto lock = LockTagLib();
  return carrier == TagCarrier::kId3 ? WithId3Tags(bytes, tags)
                                     : CommentedFile(carrier, bytes).With(tags);
}

absl::StatusOr<TextTags> ReadFallbackTags(Container container, absl::string_view file) {
  const auto lock = LockTagLib();
  TagLib::ByteVectorStream stream(ToTagLib(file));
  TextTags tags;
  if (container == Container::kWav) {
    const TagLib::RIFF::WAV::File wav(&stream, false);
    if (wav.InfoTag() != nullptr) tags = TextsOf(wav.InfoTag()->properties());
  } else if (container == Container::kMp3) {
    const auto mp3 = OpenWithId3<TagLib::MPEG::File>(stream);
    if (mp3->APETag() != nullptr) tags = TextsOf(mp3->APETag()->properties());
    TIMBREL_RETURN_IF_ERROR(AddId3v1(mp3->ID3v1Tag(), true, tags));
  } else if (container == Container::kFlac) {
    tags = ReadId3(LeadingId3Tag(file));
    TIMBREL_RETURN_IF_ERROR(
        AddId3v1(OpenWithId3<TagLib::FLAC::File>(stream)->ID3v1Tag(), false, tags));
  }
  return tags;
}

std::string WithInfoField(std::string info_list, const std::string& name,
                          const std::string& old_text, const std::string& text) {
  constexpr size_t kTypeBytes = 4;
  const auto field = [&](const std::string& content) {
    const auto lock = LockTagLib();
    TagLib::RIFF::Info::Tag list;
    list.setFieldText(ToTagLib(name), {content, TagLib::String::UTF8});
    return FromTagLib(list.render().mid(kTypeBytes));
  };
  const std::string old_field = field(old_text);
  if (const size_t at = info_list.find(old_field); !old_field.empty() && at != std::string::npos)
    return info_list.replace(at, old_field.size(), field(text));
  if (absl::StrContains(info_list, name)) return info_list;
  return info_list.append(info_list.size() % 2, '\0') + field(text);
}

}  // namespace timbrel
