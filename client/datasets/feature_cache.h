#ifndef TIMBREL_CLIENT_DATASETS_FEATURE_CACHE_H_
#define TIMBREL_CLIENT_DATASETS_FEATURE_CACHE_H_

#include <filesystem>
#include <optional>

#include "absl/strings/string_view.h"
#include "models/frontend/analyzer.h"
#include "models/training/example.h"

namespace timbrel {

// Keeps examples' features on disk, a file each, under a key of everything that they depend on.
// A missing or damaged file is a miss, and a failed write is ignored. Thread-safe.
class FeatureCache {
 public:
  // An empty `folder` turns the cache off.
  FeatureCache(const std::filesystem::path& folder, const Analyzer& analyzer, int num_variants,
               uint64_t seed, const Surroundings& surroundings = {});

  // Without labels.
  std::optional<Example> Find(absl::string_view audio_file) const;
  void Store(absl::string_view audio_file, const Example& example) const;

 private:
  std::filesystem::path PathOf(absl::string_view audio_file) const;

  std::filesystem::path folder_;
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_FEATURE_CACHE_H_
