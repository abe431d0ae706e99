#ifndef TIMBREL_CLIENT_REPORT_EVALUATION_REPORT_H_
#define TIMBREL_CLIENT_REPORT_EVALUATION_REPORT_H_

#include <string>

#include "timbrel/v1/evaluation.pb.h"

namespace timbrel {

std::string EvaluationAsText(const v1::Evaluation& evaluation);

// One self-contained page, with the confusion matrices.
std::string EvaluationAsHtml(const v1::Evaluation& evaluation);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_EVALUATION_REPORT_H_
