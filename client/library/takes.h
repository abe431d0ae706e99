#ifndef TIMBREL_CLIENT_LIBRARY_TAKES_H_
#define TIMBREL_CLIENT_LIBRARY_TAKES_H_

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "client/library/drum_keys.h"
#include "client/library/name_hints.h"
#include "client/library/sampler_chunks.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

// Finds out what each file of an instrument is for, from its sound, its tags and its name.

struct Take {
  std::string path;
  v1::ClassifyResponse answer;  // With its timbre.
  TakeRole role;
  std::optional<SampleLoop> loop;
  std::optional<RootNote> stored_root;
  std::vector<int> named_notes;
  std::optional<int> named_drum;
  HitShape shape;

  // PlaceTakes() fills in the rest, and one of the first two.
  std::optional<RootNote> root;
  std::optional<int> drum_key;
  std::string right_path;  // The other half, if `path` is the left of a stereo pair.
};

// The part of `path` from `own_part` on lies below the instrument's folder.
absl::StatusOr<Take> ReadTake(const std::string& path, size_t own_part, absl::string_view bytes,
                              v1::ClassifyResponse answer, const AudioLimits& limits);

// Paths, each with a remark.
using TakeRemarks = std::vector<std::pair<std::string, std::string>>;

struct PlacedTakes {
  std::vector<Take> takes;
  TakeRemarks left_out;
  TakeRemarks not_heard;  // Those whose root is from their tags or their name.
};

// Gives each take its root note or its drum's key, and joins the halves of stereo pairs.
PlacedTakes PlaceTakes(std::vector<Take> takes);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_TAKES_H_
