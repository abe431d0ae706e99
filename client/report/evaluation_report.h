#ifndef TIMBREL_CLIENT_REPORT_EVALUATION_REPORT_H_
#define TIMBREL_CLIENT_REPORT_EVALUATION_REPORT_H_

#include <span>
#include <string>

#include "timbrel/v1/evaluation.pb.h"

namespace timbrel {

std::string EvaluationAsText(const v1::Evaluation& evaluation);

// One self-contained page, with the confusion matrices.
// `doubtful_clips` has markup for each set, which then stands in place of its worst answers.
std::string EvaluationAsHtml(const v1::Evaluation& evaluation,
                             std::span<const std::string> doubtful_clips = {});

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_EVALUATION_REPORT_H_
