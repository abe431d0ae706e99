#include "client/datasets/feature_cache.h"

#include <cstring>

#include "absl/strings/str_cat.h"
#include "base/checksum.h"
#include "base/files.h"
#include "base/version.h"

namespace timbrel {
namespace {

// Writes or reads the fields of an example, so that one list of them serves both ways.
class Archive {
 public:
  Archive() = default;
  explicit Archive(std::string bytes) : bytes_(std::move(bytes)), reading_(true) {}

  void Transfer(Example& example) {
    ClipFeatures& features = example.features;
    Value(example.fingerprint);
    Value(features.pitch);
    Value(features.sound);
    Value(features.conditions);
    Value(features.cues);
    Value(features.num_gesture_features);
    Rows(features.family);
    Rows(features.bark_note);
    Rows(example.content);
    features.context.resize(Count(features.context.size()));
    for (float& value : features.context) Value(value);
    features.windows.resize(Count(features.windows.size()));
    for (ClipFeatures::Stretch& window : features.windows) Value(window);
    example.variants.resize(Count(example.variants.size()));
    for (Matrix& variant : example.variants) Rows(variant);
  }

  const std::string& bytes() const { return bytes_; }

 private:
  void Bytes(void* data, size_t size) {
    if (!reading_) {
      bytes_.append(static_cast<const char*>(data), size);
    } else if (size > 0) {
      position_ += bytes_.copy(static_cast<char*>(data), size, position_);
    }
  }

  template <typename T>
  void Value(T& value) {
    Bytes(&value, sizeof(value));
  }

  int Count(size_t size) {
    auto count = static_cast<uint16_t>(size);
    Value(count);
    return count;
  }

  void Rows(Matrix& matrix) {
    const int rows = Count(matrix.rows());
    const int cols = Count(matrix.cols());
    if (reading_) matrix = Matrix(rows, cols);
    Bytes(matrix.values().data(), matrix.values().size_bytes());
  }

  std::string bytes_;
  size_t position_ = 0;
  bool reading_ = false;
};

std::string ChecksumLine(absl::string_view bytes) {
  return absl::StrCat(absl::Hex(Checksum(bytes), absl::kZeroPad8));
}

}  // namespace

FeatureCache::FeatureCache(const std::filesystem::path& folder, const Analyzer& analyzer,
                           int num_variants, uint64_t seed, const Surroundings& surroundings) {
  if (folder.empty()) return;
  constexpr int kLayout = 8;  // Rises when Archive's fields, or the making of variants, change.
  // What only the training reads stays out of the key.
  v1::Recipe recipe = analyzer.recipe();
  recipe.clear_c();
  recipe.clear_gamma();
  recipe.clear_vote();
  recipe.clear_projection_size();
  recipe.clear_shrinkage();
  recipe.clear_kind_map_centres();
  recipe.clear_network_width();
  recipe.clear_network_middle_width();
  recipe.clear_network_takes_magnitudes();
  std::string key =
      absl::StrCat(Version(), " ", kLayout, " ", analyzer.feature_version(), " ", num_variants, " ",
                   num_variants > 0 ? seed : 0, " ", recipe.SerializeAsString(),
                   analyzer.pitch_head().stored().SerializeAsString());
  for (const auto* recordings : {&surroundings.rooms, &surroundings.noises}) {
    if (num_variants == 0) break;
    key += ";";
    for (const std::vector<float>& samples : *recordings)
      absl::StrAppend(&key, " ", Fingerprint(samples));
  }
  folder_ = folder / absl::StrCat(absl::Hex(Fingerprint(key)));
  MakeFolder(folder_).IgnoreError();
}

std::filesystem::path FeatureCache::PathOf(absl::string_view audio_file) const {
  return folder_ / absl::StrCat(absl::Hex(Fingerprint(audio_file)), "-", audio_file.size());
}

std::optional<Example> FeatureCache::Find(absl::string_view audio_file) const {
  if (folder_.empty()) return std::nullopt;
  const std::string bytes = ReadFile(PathOf(audio_file), int64_t{1} << 26).value_or("");
  if (bytes.size() < 8 || bytes.substr(0, 8) != ChecksumLine(absl::string_view(bytes).substr(8)))
    return std::nullopt;
  Example example;
  Archive(bytes.substr(8)).Transfer(example);
  return example;
}

void FeatureCache::Store(absl::string_view audio_file, const Example& example) const {
  if (folder_.empty()) return;
  Example copy = example;
  Archive archive;
  archive.Transfer(copy);
  WriteScratchFile(PathOf(audio_file), ChecksumLine(archive.bytes()) + archive.bytes())
      .IgnoreError();
}

}  // namespace timbrel
