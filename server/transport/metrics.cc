#include "server/transport/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <utility>

#include "base/text.h"
#include "base/version.h"

namespace timbrel {
namespace {

// Past this many models, the one that has been idle longest loses its series.
constexpr size_t kMostWatchedModels = 32;
// Past this many pairs of a content and a label, a model's new labels are counted as one.
constexpr size_t kMostPairsOfModel = 128;
constexpr char kOtherLabels[] = "(other)";
constexpr size_t kLongestWatchedLabel = 256;

}  // namespace

struct Metrics::Families {
  struct SeriesOfModel {
    prometheus::Counter* answers;
    prometheus::Counter* uncertain;
    prometheus::Histogram* confidence;
    std::map<std::pair<std::string, std::string>, prometheus::Counter*> by_content_and_label;
    uint64_t last_use = 0;
  };

  prometheus::Family<prometheus::Counter>& Counter(const char* name, const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
  }
  prometheus::Family<prometheus::Gauge>& Gauge(const char* name, const char* help) {
    return prometheus::BuildGauge().Name(name).Help(help).Register(registry);
  }
  prometheus::Family<prometheus::Histogram>& Histogram(const char* name, const char* help) {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(registry);
  }

  // Needs the mutex, for as long as the result is used.
  SeriesOfModel& SeriesOf(const std::string& model) {
    static const prometheus::Histogram::BucketBoundaries kBuckets = {0.1, 0.2, 0.3, 0.4,  0.5, 0.6,
                                                                     0.7, 0.8, 0.9, 0.95, 1};
    if (const auto found = models.find(model); found != models.end()) return found->second;
    if (models.size() == kMostWatchedModels) {
      const auto idle = std::ranges::min_element(
          models, {}, [](const auto& entry) { return entry.second.last_use; });
      model_answers.Remove(idle->second.answers);
      uncertain.Remove(idle->second.uncertain);
      confidence.Remove(idle->second.confidence);
      for (const auto& [pair, counter] : idle->second.by_content_and_label) answers.Remove(counter);
      models.erase(idle);
    }
    const prometheus::Labels labels = {{"model", model}};
    return models[model] = {&model_answers.Add(labels), &uncertain.Add(labels),
                            &confidence.Add(labels, kBuckets)};
  }

  prometheus::Registry registry;
  prometheus::Family<prometheus::Counter>& calls =
      Counter("timbrel_calls_total", "Calls, or clips of a stream, by method and status code.");
  prometheus::Family<prometheus::Counter>& model_answers =
      Counter("timbrel_model_answers_total", "Answers by model and version.");
  prometheus::Family<prometheus::Counter>& answers =
      Counter("timbrel_answers_total", "Answers by model, content and label.");
  prometheus::Family<prometheus::Counter>& uncertain =
      Counter("timbrel_uncertain_answers_total", "Answers whose label is marked uncertain.");
  prometheus::Family<prometheus::Histogram>& confidence =
      Histogram("timbrel_answer_confidence", "The confidence of each answer that has a label.");
  prometheus::Counter& audio =
      Counter("timbrel_audio_seconds_total", "Audio that was analysed.").Add({});
  prometheus::Gauge& working = Gauge("timbrel_calls_working", "Calls that hold a worker.").Add({});
  prometheus::Gauge& waiting =
      Gauge("timbrel_queue_length", "Calls that wait for a worker.").Add({});
  prometheus::Family<prometheus::Histogram>& latency =
      Histogram("timbrel_call_seconds", "Time in the server, the queue included.");

  std::mutex mutex;
  std::map<std::string, SeriesOfModel> models;
  uint64_t uses = 0;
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

void Metrics::RecordAnswer(const AnswerSummary& answer) {
  const std::lock_guard lock(families_->mutex);
  Families::SeriesOfModel& series = families_->SeriesOf(answer.model);
  series.last_use = ++families_->uses;
  series.answers->Increment();
  auto& counters = series.by_content_and_label;
  std::pair pair(answer.content, ToUtf8(answer.label.substr(0, kLongestWatchedLabel)));
  if (counters.size() >= kMostPairsOfModel && !counters.contains(pair) && !answer.label.empty())
    pair.second = kOtherLabels;
  prometheus::Counter*& counter = counters[pair];
  if (counter == nullptr) {
    counter = &families_->answers.Add(
        {{"model", answer.model}, {"content", pair.first}, {"label", pair.second}});
  }
  counter->Increment();
  if (answer.label.empty()) return;
  series.confidence->Observe(answer.confidence);
  if (answer.uncertain) series.uncertain->Increment();
}

std::string Metrics::Text(int working, int waiting) {
  families_->working.Set(working);
  families_->waiting.Set(waiting);
  return prometheus::TextSerializer().Serialize(families_->registry.Collect());
}

}  // namespace timbrel
