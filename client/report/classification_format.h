#ifndef TIMBREL_CLIENT_REPORT_CLASSIFICATION_FORMAT_H_
#define TIMBREL_CLIENT_REPORT_CLASSIFICATION_FORMAT_H_

#include <string>

#include "absl/status/statusor.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

// `format` is "table", "jsonl" or "csv". Rows stand alone, so that they can be printed as they
// come.
std::string ClassificationHeader(const std::string& format);
std::string FormatClassification(const std::string& format, const std::string& path,
                                 const absl::StatusOr<v1::ClassifyResponse>& result);

// "81%", followed by "uncertain" and the reasons in words if the answer is uncertain.
std::string ShowConfidence(const v1::Family& family);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_CLASSIFICATION_FORMAT_H_
