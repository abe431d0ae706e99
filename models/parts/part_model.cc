#include "models/parts/part_model.h"

#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "base/embedded_file.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "models/heads/head_file.h"
#include "models/heads/term_weights.h"
#include "models/model_file.h"
#include "models/parts/mix_cues.h"
#include "models/parts/seating.h"

TIMBREL_EMBED_FILE(timbrel_masked_head, TIMBREL_MASKED_HEAD)
TIMBREL_EMBED_FILE(timbrel_seating_weights, TIMBREL_SEATING_WEIGHTS)
TIMBREL_EMBED_FILE(timbrel_part_head, TIMBREL_PART_HEAD)
TIMBREL_EMBED_FILE(timbrel_mix_head, TIMBREL_MIX_HEAD)

namespace timbrel {
namespace {

absl::StatusOr<std::string> WeightsFile(const char* name, absl::string_view built_in) {
  const char* folder = std::getenv("TIMBREL_PART_WEIGHTS");
  if (folder == nullptr) return std::string(built_in);
  const std::string path = absl::StrCat(folder, "/", name);
  absl::StatusOr<std::string> bytes = ReadFile(path, kMaxModelBytes);
  TIMBREL_RETURN_IF_ERROR(About("TIMBREL_PART_WEIGHTS: " + path, bytes.status()));
  return bytes;
}

absl::StatusOr<Head> ReadHead(const char* name, absl::string_view built_in, int num_features) {
  TIMBREL_ASSIGN_OR_RETURN(const std::string bytes, WeightsFile(name, built_in));
  return Head::Create(ParseBuiltInHead(bytes), num_features);
}

absl::StatusOr<PartModel> ReadPartModel() {
  TIMBREL_ASSIGN_OR_RETURN(Head masked,
                           ReadHead("masked.head", timbrel_masked_head(), NumMaskedFeatures()));
  TIMBREL_ASSIGN_OR_RETURN(const std::string seating,
                           WeightsFile("seating.txt", timbrel_seating_weights()));
  TIMBREL_ASSIGN_OR_RETURN(Head part, ReadHead("part.head", timbrel_part_head(), kNumPartCues));
  TIMBREL_ASSIGN_OR_RETURN(Head mix, ReadHead("mix.head", timbrel_mix_head(), kNumMixCues));
  return PartModel{std::move(masked), ParseWeights(seating, kSeatingTerms), std::move(part),
                   std::move(mix)};
}

}  // namespace

const absl::StatusOr<PartModel>& BuiltInPartModel() {
  static const auto* const kModel = new auto(ReadPartModel());
  return *kModel;
}

}  // namespace timbrel
