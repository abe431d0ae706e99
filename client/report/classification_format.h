#ifndef TIMBREL_CLIENT_REPORT_CLASSIFICATION_FORMAT_H_
#define TIMBREL_CLIENT_REPORT_CLASSIFICATION_FORMAT_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "base/text.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

// `format` is "table", "jsonl" or "csv". Rows stand alone, so that they can be printed as they
// come.
std::string ClassificationHeader(const std::string& format);
std::string FormatClassification(const std::string& format, const std::string& path,
                                 const absl::StatusOr<v1::ClassifyResponse>& result);

// "81%", followed by "uncertain" and the reasons in words if the answer is uncertain.
std::string ShowConfidence(const v1::Family& family);

// "flute 81%", or "flute? 41%" if it is uncertain; empty for none.
std::string ShowInstrument(const v1::Instrument& instrument);

// Such as "0.3 to 25.0 s, 41.2 to 60.0 s".
std::string ShowStretches(const v1::Part& part);

// The cells label, confidence and uncertain of a Family or an Instrument, which may be empty.
template <typename Answer>
std::string CsvCells(const Answer& answer) {
  if (answer.label().empty()) return ",,";
  return absl::StrFormat("%s,%.4f,%s", CsvText(answer.label()), answer.confidence(),
                         answer.uncertain() ? "true" : "false");
}

// The same formats for the clips of a folder together.
std::string PooledHeader(const std::string& format);
std::string FormatPooled(const std::string& format, const std::string& folder,
                         const absl::StatusOr<v1::ClassifyTogetherResponse>& result);

// Such as "124 bpm, in F#m?". Empty if both are absent.
std::string ShowTempoAndKey(const v1::Tempo& tempo, const v1::Key& key);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_CLASSIFICATION_FORMAT_H_
