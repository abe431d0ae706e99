#include "client/library/text_tags.h"

#include <taglib/flacfile.h>
#include <taglib/id3v2framefactory.h>
#include <taglib/id3v2header.h>
#include <taglib/id3v2tag.h>
#include <taglib/infotag.h>
#include <taglib/mpegfile.h>
#include <taglib/opusfile.h>
#include <taglib/tbytevectorstream.h>
#include <taglib/tdebuglistener.h>
#include <taglib/textidentificationframe.h>
#include <taglib/tpropertymap.h>
#include <taglib/vorbisfile.h>
#include <taglib/xiphcomment.h>

#include <memory>
#include <mutex>

#include "absl/strings/match.h"
#include "client/library/tag_inventory.h"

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

// A file in TagLib's hands.
class TaggedBytes {
 public:
  TaggedBytes(TagCarrier carrier, absl::string_view bytes) : stream_(ToTagLib(bytes)) {
    constexpr size_t kOggHeadBytes = 64;
    if (carrier == TagCarrier::kId3) {
      auto file = OpenWithId3<TagLib::MPEG::File>();
      id3_ = file->ID3v2Tag(true);
      file_ = std::move(file);
    } else if (carrier == TagCarrier::kFlac) {
      auto file = OpenWithId3<TagLib::FLAC::File>();
      if (file->isValid()) comments_ = file->xiphComment(true);
      file_ = std::move(file);
    } else if (absl::StrContains(bytes.substr(0, kOggHeadBytes), "OpusHead")) {
      OpenOgg<TagLib::Ogg::Opus::File>("OpusTags");
    } else if (absl::StrContains(bytes.substr(0, kOggHeadBytes), "\x01vorbis")) {
      OpenOgg<TagLib::Ogg::Vorbis::File>("\x03vorbis");
    }
    if (carrier == TagCarrier::kFlac) stored_comments_ = std::string(FlacComments(bytes));
  }

  absl::Status status() const {
    if (id3_ != nullptr || comments_ != nullptr) return absl::OkStatus();
    return absl::UnimplementedError("its tags cannot be read");
  }

  TextTags Read() const {
    TextTags tags;
    for (const auto& [name, values] :
         id3_ != nullptr ? id3_->properties() : comments_->properties())
      tags[name.to8Bit(true)] = values.toString("; ").to8Bit(true);
    return tags;
  }

  // Whether TagLib has understood all of the old tags, and would write them back.
  bool KeepsAll(absl::string_view bytes) const {
    return id3_ != nullptr ? HasAllId3Frames(RenderId3(), bytes)
                           : HasAllComments(FromTagLib(comments_->render(false)), stored_comments_);
  }

  void Set(const TagLib::String& name, const TagLib::String& text) {
    if (id3_ == nullptr) return comments_->addField(name, text);
    using Frame = TagLib::ID3v2::UserTextIdentificationFrame;
    const TagLib::ID3v2::FrameList frames = id3_->frameList("TXXX");
    for (TagLib::ID3v2::Frame* frame : frames) {
      const auto* old = dynamic_cast<Frame*>(frame);
      if (old != nullptr && old->description().upper() == name) id3_->removeFrame(frame);
    }
    id3_->addFrame(new Frame(name, TagLib::StringList(text),
                             text.isAscii() ? TagLib::String::Latin1 : TagLib::String::UTF16));
  }

  absl::StatusOr<std::string> Save() {
    if (id3_ != nullptr) return RenderId3();
    if (!file_->save()) return absl::UnimplementedError("its tags cannot be written");
    return FromTagLib(*stream_.data());
  }

 private:
  template <typename File>
  std::unique_ptr<File> OpenWithId3() {
#if TAGLIB_MAJOR_VERSION >= 2
    return std::make_unique<File>(&stream_, false);
#else
    return std::make_unique<File>(&stream_, TagLib::ID3v2::FrameFactory::instance(), false);
#endif
  }

  template <typename File>
  void OpenOgg(absl::string_view magic) {
    auto file = std::make_unique<File>(&stream_, false);
    if (!file->isValid()) return;
    comments_ = file->tag();
    stored_comments_ = FromTagLib(file->packet(1)).substr(magic.size());
    file_ = std::move(file);
  }

  // In the old tag's version; a new tag gets version 3, which more programs read.
  std::string RenderId3() const {
    return FromTagLib(id3_->render(keeps_version_4_ ? TagLib::ID3v2::v4 : TagLib::ID3v2::v3));
  }

  TagLib::ByteVectorStream stream_;
  bool keeps_version_4_ = stream_.data()->startsWith("ID3\x04");
  std::unique_ptr<TagLib::File> file_;
  TagLib::ID3v2::Tag* id3_ = nullptr;
  TagLib::Ogg::XiphComment* comments_ = nullptr;
  std::string stored_comments_;
};

}  // namespace

absl::StatusOr<TextTags> ReadTextTags(TagCarrier carrier, absl::string_view bytes) {
  const auto lock = LockTagLib();
  const TaggedBytes file(carrier, bytes);
  if (!file.status().ok()) return file.status();
  return file.Read();
}

absl::StatusOr<std::string> WithTextTags(TagCarrier carrier, absl::string_view bytes,
                                         const TextTags& tags) {
  const auto lock = LockTagLib();
  TaggedBytes file(carrier, bytes);
  if (!file.status().ok()) return file.status();
  if (!file.KeepsAll(bytes))
    return absl::UnimplementedError(
        "some of its tags are obsolete or malformed, and would be lost");
  for (const auto& [name, text] : tags)
    file.Set({name, TagLib::String::UTF8}, {text, TagLib::String::UTF8});
  return file.Save();
}

std::string WithKeywords(std::string info_list, const std::string& old_keywords,
                         const std::string& keywords) {
  constexpr size_t kTypeBytes = 4;
  const auto field = [](const std::string& text) {
    const auto lock = LockTagLib();
    TagLib::RIFF::Info::Tag list;
    list.setFieldText("IKEY", {text, TagLib::String::UTF8});
    return FromTagLib(list.render().mid(kTypeBytes));
  };
  const std::string old_field = field(old_keywords);
  if (const size_t at = info_list.find(old_field); !old_field.empty() && at != std::string::npos)
    return info_list.replace(at, old_field.size(), field(keywords));
  if (absl::StrContains(info_list, "IKEY")) return info_list;
  return info_list.append(info_list.size() % 2, '\0') + field(keywords);
}

}  // namespace timbrel
