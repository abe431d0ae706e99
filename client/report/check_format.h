#ifndef TIMBREL_CLIENT_REPORT_CHECK_FORMAT_H_
#define TIMBREL_CLIENT_REPORT_CHECK_FORMAT_H_

#include <string>

#include "absl/status/statusor.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// `format` is "table", with the summary under it; "jsonl" or "csv", with a line for each note; or
// "json", for the whole response.
absl::StatusOr<std::string> FormatCheck(const v1::CheckResponse& checked,
                                        const std::string& format);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_CHECK_FORMAT_H_
