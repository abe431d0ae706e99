#include "models/training/surroundings.h"

#include "absl/strings/str_cat.h"
#include "audio/codecs/decode.h"
#include "audio/excerpt.h"
#include "base/files.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

absl::StatusOr<std::vector<std::vector<float>>> DecodeRecordings(
    const google::protobuf::RepeatedPtrField<std::string>& files, const std::string& what) {
  constexpr double kMostSeconds = 600;
  constexpr int kMostFiles = 2000;
  if (files.size() > kMostFiles)
    return absl::OutOfRangeError(
        absl::StrCat(files.size(), " ", what, "s are over the limit of ", kMostFiles));
  std::vector<std::vector<float>> recordings;
  double seconds = 0;
  for (const std::string& file : files) {
    absl::StatusOr<Audio> audio = DecodeAudio(file);
    if (audio.ok() && PeakPower(audio->samples) < kSilentPower)
      audio = absl::InvalidArgumentError("the file is silent");
    TIMBREL_RETURN_IF_ERROR(About(absl::StrCat(what, " ", recordings.size() + 1), audio.status()));
    seconds += audio->duration_s();
    if (seconds > kMostSeconds)
      return absl::OutOfRangeError(absl::StrCat("the ", what, "s are over the limit of ",
                                                kMostSeconds,
                                                " s together; use fewer or shorter files"));
    audio->samples.shrink_to_fit();
    recordings.push_back(std::move(audio->samples));
  }
  return recordings;
}

}  // namespace

absl::StatusOr<Surroundings> DecodeSurroundings(const v1::TrainingStart& start) {
  Surroundings surroundings;
  TIMBREL_ASSIGN_OR_RETURN(surroundings.rooms, DecodeRecordings(start.rooms(), "room"));
  TIMBREL_ASSIGN_OR_RETURN(surroundings.noises, DecodeRecordings(start.noises(), "noise"));
  return surroundings;
}

}  // namespace timbrel
