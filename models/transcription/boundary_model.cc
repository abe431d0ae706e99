#include "models/transcription/boundary_model.h"

#include <cmath>

#include "base/status_macros.h"

namespace timbrel {

absl::StatusOr<BoundaryModel> BoundaryModel::Create(const v1::Head& stored, Lookahead lookahead,
                                                    Texture texture) {
  constexpr int kPhases = 3;
  std::vector<float> description;
  const PitchFrames silence = FramesFor(lookahead);
  DescribeNoteBin(silence, silence.latest() - FramesOf(lookahead), kLowestNoteBin, lookahead,
                  description, texture);
  TIMBREL_ASSIGN_OR_RETURN(
      PhaseNetwork network,
      PhaseNetwork::Create(stored, static_cast<int>(description.size()), kPhases));
  return BoundaryModel(std::move(network), lookahead, texture);
}

std::vector<PitchEvidence> BoundaryModel::Weigh(const PitchFrames& frames, int64_t frame) const {
  std::vector<Place> places;
  for (const int bin : ProposeNoteBins(frames, frame, texture_)) places.push_back({frame, bin});
  std::vector<PitchEvidence> evidence = WeighPlaces(frames, places);
  for (PitchEvidence& pitch : evidence)
    pitch.midi = static_cast<float>(ExactPitch(frames, frame, pitch.bin));
  return evidence;
}

std::vector<PitchEvidence> BoundaryModel::WeighPlaces(const PitchFrames& frames,
                                                      std::span<const Place> places) const {
  std::vector<float> descriptions;
  descriptions.reserve(places.size() * network_.num_inputs());
  for (const auto [frame, bin] : places)
    DescribeNoteBin(frames, frame, bin, lookahead_, descriptions, texture_);
  const Matrix chances = network_.Chances(Matrix(network_.num_inputs(), std::move(descriptions)));
  std::vector<PitchEvidence> evidence;
  evidence.reserve(places.size());
  for (int i = 0; i < chances.rows(); ++i) {
    const float begins = chances(i, static_cast<int>(NotePhase::kBegins));
    const float goes_on = chances(i, static_cast<int>(NotePhase::kGoesOn));
    const float absent = chances(i, static_cast<int>(NotePhase::kIsAbsent));
    evidence.push_back({places[i].bin, std::log(begins / (goes_on + absent)),
                        std::log((begins + goes_on) / absent),
                        static_cast<float>(MidiOfPitchBin(places[i].bin))});
  }
  return evidence;
}

absl::Status ForEachFrame(std::span<const float> clip, const Interrupt& interrupt,
                          absl::FunctionRef<void(const PitchFrames&, int64_t)> visit,
                          int extra_frames) {
  constexpr int kAhead = FramesOf(Lookahead::kWhole);
  constexpr int kFramesPerInterrupt = 50;
  const std::vector<float> silence(PitchFrames::kDelaySamples + kAhead * PitchFrames::kHopLength);
  PitchFrames frames(extra_frames + kLookbackFrames + kAhead + 1);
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
