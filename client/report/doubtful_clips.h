#ifndef TIMBREL_CLIENT_REPORT_DOUBTFUL_CLIPS_H_
#define TIMBREL_CLIENT_REPORT_DOUBTFUL_CLIPS_H_

#include <span>
#include <string>
#include <vector>

#include "audio/audio.h"
#include "client/datasets/dataset.h"
#include "models/training/label_audit.h"
#include "models/training/scoring.h"

// A data set's clips beside their answers and the doubts about their labels, all in one order. Both
// reports begin with the most doubtful label.
namespace timbrel {

// The doubts that the answers' own confidences raise.
std::vector<LabelDoubt> DoubtsOfAnswers(std::span<const ScoredClip> answers);

// A manifest of all clips, which can be corrected and trained on from any folder.
std::string PredictionsAsCsv(const Dataset& clips, std::span<const ScoredClip> answers,
                             std::span<const LabelDoubt> doubts);

// A table of the first that another label fits better, each with a player that holds its sound.
std::string DoubtfulClipsAsHtml(const Dataset& clips, std::span<const ScoredClip> answers,
                                std::span<const LabelDoubt> doubts, const AudioLimits& limits);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_DOUBTFUL_CLIPS_H_
