#include "models/transcription/boundary_model.h"

#include <cmath>

#include "base/status_macros.h"
#include "models/heads/head_file.h"

namespace timbrel {

absl::StatusOr<BoundaryModel> BoundaryModel::Create(const v1::Head& stored, Lookahead lookahead,
                                                    Texture texture) {
  constexpr int kPhases = 3;
  std::vector<float> description;
  const PitchFrames silence = FramesFor(lookahead);
  DescribeNoteBin(silence, silence.latest() - FramesOf(lookahead), kLowestNoteBin, lookahead,
                  description, texture);
  const int width = static_cast<int>(description.size());
  TIMBREL_ASSIGN_OR_RETURN(Projection projection,
                           UnpackProjection(stored.projection(), width, width));
  TIMBREL_ASSIGN_OR_RETURN(const MlpEnsemble network,
                           UnpackNetwork(stored.network(), width, kPhases));
  TIMBREL_RETURN_IF_ERROR(RequireSound(network.totals.rows() == kPhases, "phases"));
  return BoundaryModel(std::move(projection), network.members[0], lookahead, texture);
}

std::vector<PitchEvidence> BoundaryModel::Weigh(const PitchFrames& frames, int64_t frame) const {
  std::vector<int> bins = ProposeNoteBins(frames, frame, texture_);
  if (lookahead_ == Lookahead::kWhole && texture_ == Texture::kOneLine)
    std::erase_if(bins, [&](int bin) { return !IsSalient(frames, frame, bin); });
  return WeighBins(frames, frame, bins);
}

std::vector<PitchEvidence> BoundaryModel::CarryOver(std::vector<PitchEvidence> before,
                                                    const PitchFrames& frames,
                                                    int64_t frame) const {
  constexpr float kLeastOnsetOdds = -2;
  std::vector<int> beginning;
  std::erase_if(before, [&](const PitchEvidence& pitch) {
    if (pitch.onset > kLeastOnsetOdds) beginning.push_back(pitch.bin);
    return pitch.onset > kLeastOnsetOdds;
  });
  std::vector<PitchEvidence> evidence = WeighBins(frames, frame, beginning);
  for (PitchEvidence& pitch : before) {
    pitch.midi = static_cast<float>(ExactPitch(frames, frame, pitch.bin));
    evidence.push_back(pitch);
  }
  return evidence;
}

std::vector<PitchEvidence> BoundaryModel::WeighBins(const PitchFrames& frames, int64_t frame,
                                                    std::span<const int> bins) const {
  constexpr float kLeastChance = 1e-6F;
  if (bins.empty()) return {};
  std::vector<float> descriptions;
  descriptions.reserve(bins.size() * projection_.mean.size());
  for (const int bin : bins)
    DescribeNoteBin(frames, frame, bin, lookahead_, descriptions, texture_);
  const Matrix chances = network_.Probabilities(network_.HiddenUnits(projection_.Apply(
      Matrix(static_cast<int>(projection_.mean.size()), std::move(descriptions)))));
  std::vector<PitchEvidence> evidence;
  evidence.reserve(bins.size());
  for (int i = 0; i < chances.rows(); ++i) {
    const auto chance = [&](NotePhase phase) {
      return chances(i, static_cast<int>(phase)) + kLeastChance;
    };
    const float begins = chance(NotePhase::kBegins);
    const float goes_on = chance(NotePhase::kGoesOn);
    const float absent = chance(NotePhase::kIsAbsent);
    evidence.push_back({bins[i], std::log(begins / (goes_on + absent)),
                        std::log((begins + goes_on) / absent),
                        static_cast<float>(ExactPitch(frames, frame, bins[i]))});
  }
  return evidence;
}

absl::Status ForEachFrame(std::span<const float> clip, const Interrupt& interrupt,
                          absl::FunctionRef<void(const PitchFrames&, int64_t)> visit) {
  constexpr int kAhead = FramesOf(Lookahead::kWhole);
  constexpr int kFramesPerInterrupt = 50;
  const std::vector<float> silence(PitchFrames::kDelaySamples + kAhead * PitchFrames::kHopLength);
  PitchFrames frames = FramesFor(Lookahead::kWhole);
  for (std::span<const float> rest : {clip, std::span(silence)}) {
    while (frames.Consume(rest)) {
      const int64_t frame = frames.latest() - kAhead;
      if (frame < 0) continue;
      if (interrupt && frame % kFramesPerInterrupt == 0) TIMBREL_RETURN_IF_ERROR(interrupt());
      visit(frames, frame);
    }
  }
  return absl::OkStatus();
}

}  // namespace timbrel
