#include "models/transcription/key_model.h"

#include <cmath>

#include "base/parallel.h"
#include "base/status_macros.h"
#include "models/transcription/key_context.h"

namespace timbrel {

absl::StatusOr<KeyModel> KeyModel::Create(const v1::Head& stored) {
  constexpr int kPhases = static_cast<int>(KeyPhase::kIsAbsent) + 1;
  TIMBREL_ASSIGN_OR_RETURN(PhaseNetwork network,
                           PhaseNetwork::Create(stored, KeyContext::kDescriptionSize, kPhases));
  return KeyModel(std::move(network));
}

absl::StatusOr<std::vector<KeyEvidence>> KeyModel::Weigh(const PitchRoll& roll,
                                                         const NoteSearch& search) const {
  constexpr int kStepsPerStretch = 128;
  const KeyContext context(roll);
  std::vector<std::vector<KeyEvidence>> stretches(1 + roll.size() / kStepsPerStretch);
  TIMBREL_RETURN_IF_ERROR(ParallelFor(stretches.size(), search.threads, [&](size_t i) {
    if (search.interrupt) TIMBREL_RETURN_IF_ERROR(search.interrupt());
    const int first = static_cast<int>(i) * kStepsPerStretch;
    auto [places, rows] = context.Describe(first, std::min(roll.size(), first + kStepsPerStretch));
    const Matrix chances = network_.Chances(std::move(rows));
    for (int r = 0; r < chances.rows(); ++r) {
      const auto chance = [&](KeyPhase phase) { return chances(r, static_cast<int>(phase)); };
      float begins = chance(KeyPhase::kBegins);
      float goes_on = chance(KeyPhase::kGoesOn);
      float absent = chance(KeyPhase::kIsAbsent);
      const bool polyphonic = search.texture == Texture::kPolyphonic;
      (polyphonic ? begins : absent) += chance(KeyPhase::kBeginsBehind);
      (polyphonic ? goes_on : absent) += chance(KeyPhase::kGoesOnBehind);
      stretches[i].push_back({places[r].step, places[r].key, std::log(begins / (goes_on + absent)),
                              std::log((begins + goes_on) / absent)});
    }
    return absl::OkStatus();
  }));
  std::vector<KeyEvidence> all;
  for (const std::vector<KeyEvidence>& stretch : stretches)
    all.insert(all.end(), stretch.begin(), stretch.end());
  return all;
}

}  // namespace timbrel
