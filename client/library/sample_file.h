#ifndef TIMBREL_CLIENT_LIBRARY_SAMPLE_FILE_H_
#define TIMBREL_CLIENT_LIBRARY_SAMPLE_FILE_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "client/library/sampler_chunks.h"
#include "client/library/text_tags.h"
#include "features/tonal/key.h"

namespace timbrel {

inline constexpr char kFamilyTag[] = "INSTRUMENT_FAMILY";
inline constexpr char kInstrumentTag[] = "INSTRUMENT";
inline constexpr char kChordTag[] = "CHORD";
// In ID3 these two are TBPM and TKEY.
inline constexpr char kTempoTag[] = "BPM";
inline constexpr char kKeyTag[] = "INITIALKEY";

// A WAV, AIFF, FLAC, Ogg or MP3 file whose root note and tags can be read and set. The audio and
// all else stay as they are. The bytes that it was parsed from must outlive it.
class SampleFile {
 public:
  // UNIMPLEMENTED for another format.
  static absl::StatusOr<SampleFile> Parse(absl::string_view bytes);

  // From the sampler's chunks or, in a format without them, from the tags.
  std::optional<RootNote> root() const;
  std::optional<SampleLoop> loop() const;
  // From the tags, or else from an acid chunk.
  std::optional<double> bpm() const;
  bool HasMisleadingBeats(double seconds) const {
    return chunks_ && HasMisleadingAcidBeats(*chunks_, seconds);
  }
  // Empty if there is none. The tempo and the key are also found as TEMPO and KEY.
  std::string Tag(const std::string& name) const;

  // UNIMPLEMENTED, and no change, if that would lose other tags.
  absl::Status SetRoot(const RootNote& root, int rate_hz);
  absl::Status SetTempo(double bpm, double seconds);
  absl::Status SetKey(const Key& key);
  absl::Status SetTags(TextTags tags);

  absl::StatusOr<std::string> Bytes() const;

 private:
  SampleFile() = default;
  // What the INFO list repeats of the tags, by its own names.
  TextTags InfoFields() const;

  // The file is these parts in a row. With chunks, `tagged_` is one of them.
  absl::string_view before_;
  std::optional<ChunkFile> chunks_;
  std::string tagged_;
  absl::string_view after_;
  absl::string_view rewritten_;  // What `tagged_` was, where TagLib handles the audio too.
  TagCarrier carrier_ = TagCarrier::kId3;
  TextTags tags_;
  // Those that the first new tag would hide.
  absl::StatusOr<TextTags> fallback_tags_ = TextTags();
  ChunkFile kept_in_flac_;
  bool had_id3_ = false;
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_SAMPLE_FILE_H_
