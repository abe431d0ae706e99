#include "models/transcription/note_course.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/transcription/note_decoder.h"

namespace timbrel {

const PitchEvidence* NoteCourse::Add(std::span<const PitchEvidence> evidence, float level_db) {
  constexpr size_t kMostFrames = 400;
  peak_db_ = std::max(peak_db_, level_db);
  const PitchEvidence* pitch = EvidenceFor(evidence, bin_);
  if (pitch == nullptr || (pitch->sounding < 0 && !heard_.empty())) return nullptr;
  heard_.push_back(*pitch);
  if (heard_.size() > kMostFrames) heard_.pop_front();
  return pitch;
}

double NoteCourse::Midi() const {
  if (heard_.empty()) return MidiOfPitchBin(bin_);
  std::vector<float> pitches;
  for (const PitchEvidence& pitch : heard_) pitches.push_back(pitch.midi);
  return CentreOfPitches(std::move(pitches));
}

double CentreOfPitches(std::vector<float> pitches) {
  std::ranges::sort(pitches);
  const int64_t outer = std::ssize(pitches) / 5;
  return std::accumulate(pitches.begin() + outer, pitches.end() - outer, 0.0) /
         static_cast<double>(std::ssize(pitches) - 2 * outer);
}

double NoteCourse::Confidence() const {
  double sum = 0;
  for (const PitchEvidence& pitch : heard_) sum += pitch.sounding;
  return 1 / (1 + std::exp(-sum / std::max<double>(1, static_cast<double>(heard_.size()))));
}

}  // namespace timbrel
