#ifndef TIMBREL_SERVER_TRANSPORT_METRICS_H_
#define TIMBREL_SERVER_TRANSPORT_METRICS_H_

#include <memory>
#include <string>

#include "absl/status/status.h"

namespace timbrel {

// The server's Prometheus metrics. Thread-safe.
class Metrics {
 public:
  Metrics();
  ~Metrics();

  void RecordCall(const std::string& method, absl::StatusCode code, double seconds);
  void RecordAudio(double seconds);
  void RecordModel(const std::string& reference);

  // In the text exposition format.
  std::string Text(int working, int waiting);

 private:
  struct Families;
  std::unique_ptr<Families> families_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_METRICS_H_
