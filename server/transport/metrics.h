#ifndef TIMBREL_SERVER_TRANSPORT_METRICS_H_
#define TIMBREL_SERVER_TRANSPORT_METRICS_H_

#include <memory>
#include <string>

#include "absl/status/status.h"

namespace timbrel {

// What the metrics and the log keep of an answer. Each text may be empty.
struct AnswerSummary {
  std::string model;
  std::string content;  // As in ClassifyResponse, or "silence".
  std::string label;
  double confidence = 0;
  bool uncertain = false;
};

// The server's Prometheus metrics. Thread-safe.
class Metrics {
 public:
  Metrics();
  ~Metrics();

  void RecordCall(const std::string& method, absl::StatusCode code, double seconds);
  void RecordAudio(double seconds);
  // The series are bounded: see docs/monitoring.md.
  void RecordAnswer(const AnswerSummary& answer);
  void RecordModel(const std::string& reference) { RecordAnswer({reference}); }

  // In the text exposition format.
  std::string Text(int working, int waiting);

 private:
  struct Families;
  std::unique_ptr<Families> families_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_METRICS_H_
