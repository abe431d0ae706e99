#include "server/transport/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include "base/version.h"

namespace timbrel {

struct Metrics::Families {
  prometheus::Family<prometheus::Counter>& Counter(const char* name, const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
  }
  prometheus::Family<prometheus::Gauge>& Gauge(const char* name, const char* help) {
    return prometheus::BuildGauge().Name(name).Help(help).Register(registry);
  }

  prometheus::Registry registry;
  prometheus::Family<prometheus::Counter>& calls =
      Counter("timbrel_calls_total", "Calls, or clips of a stream, by method and status code.");
  prometheus::Family<prometheus::Counter>& answers =
      Counter("timbrel_model_answers_total", "Answers by model and version.");
  prometheus::Counter& audio =
      Counter("timbrel_audio_seconds_total", "Audio that was analysed.").Add({});
  prometheus::Gauge& working = Gauge("timbrel_calls_working", "Calls that hold a worker.").Add({});
  prometheus::Gauge& waiting =
      Gauge("timbrel_queue_length", "Calls that wait for a worker.").Add({});
  prometheus::Family<prometheus::Histogram>& latency =
      prometheus::BuildHistogram()
          .Name("timbrel_call_seconds")
          .Help("Time in the server, the queue included.")
          .Register(registry);
};

Metrics::Metrics() : families_(std::make_unique<Families>()) {
  families_->Gauge("timbrel_build_info", "The server's version.")
      .Add({{"version", Version()}})
      .Set(1);
}

Metrics::~Metrics() = default;

void Metrics::RecordCall(const std::string& method, absl::StatusCode code, double seconds) {
  static const prometheus::Histogram::BucketBoundaries kBuckets = {
      0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60};
  families_->calls.Add({{"method", method}, {"code", absl::StatusCodeToString(code)}}).Increment();
  families_->latency.Add({{"method", method}}, kBuckets).Observe(seconds);
}

void Metrics::RecordAudio(double seconds) { families_->audio.Increment(seconds); }

void Metrics::RecordModel(const std::string& reference) {
  families_->answers.Add({{"model", reference}}).Increment();
}

std::string Metrics::Text(int working, int waiting) {
  families_->working.Set(working);
  families_->waiting.Set(waiting);
  return prometheus::TextSerializer().Serialize(families_->registry.Collect());
}

}  // namespace timbrel
