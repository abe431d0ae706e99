#include "client/remote/remote_api.h"

#include <grpcpp/grpcpp.h>

#include <atomic>
#include <deque>
#include <future>
#include <random>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "api/credentials.h"
#include "api/grpc_status.h"
#include "base/status_macros.h"
#include "timbrel/v1/classifier.grpc.pb.h"
#include "timbrel/v1/features.grpc.pb.h"
#include "timbrel/v1/models.grpc.pb.h"
#include "timbrel/v1/transcription.grpc.pb.h"

namespace timbrel {
namespace {

using Clock = std::chrono::system_clock;

// A stream takes new clips for this long. The next one then goes to the next server.
constexpr auto kStreamLife = std::chrono::seconds(1);
constexpr auto kOutageLimit = std::chrono::seconds(3);

Clock::time_point DeadlineOf(const ConnectionOptions& options) {
  return Clock::now() + std::chrono::milliseconds(static_cast<int64_t>(1000 * options.timeout_s));
}

void AddToken(const ConnectionOptions& options, grpc::ClientContext& context) {
  if (!options.token.empty()) context.AddMetadata("authorization", "Bearer " + options.token);
}

// A replica that dies or drains shows as any of these, depending on the moment and on proxies.
bool IsOutage(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsCancelled(status) || absl::IsUnknown(status) ||
         absl::IsInternal(status);
}

bool IsBusy(const absl::Status& status) {
  return absl::IsResourceExhausted(status) &&
         !absl::StrContains(status.message(), "larger than max");
}

template <typename Attempt>
std::invoke_result_t<Attempt, Clock::time_point> WithRetries(const ConnectionOptions& options,
                                                             const Attempt& attempt) {
  const Clock::time_point deadline = DeadlineOf(options);
  Clock::duration outage{};
  for (std::chrono::microseconds limit(10000);;
       limit = std::min(2 * limit, std::chrono::microseconds(500000))) {
    auto result = attempt(deadline);
    if (!options.retry || !(IsBusy(result.status()) || IsOutage(result.status()))) return result;
    std::random_device random;
    const std::chrono::microseconds pause(random() % limit.count());
    if (IsOutage(result.status())) outage += pause;
    if (outage > kOutageLimit || Clock::now() + pause > deadline)
      return absl::IsUnavailable(result.status()) ? Unreachable(options) : result.status();
    std::this_thread::sleep_for(pause);
  }
}

// A bidirectional stream that is used one exchange at a time.
template <typename Request, typename Response>
class Conversation {
 public:
  template <typename Stub>
  Conversation(const ConnectionOptions& options, Stub& stub,
               std::unique_ptr<grpc::ClientReaderWriter<Request, Response>> (Stub::*method)(
                   grpc::ClientContext*),
               Clock::time_point deadline = Clock::time_point::max()) {
    AddToken(options, context_);
    context_.set_deadline(deadline);
    stream_ = (stub.*method)(&context_);
  }

  ~Conversation() {
    if (!open()) return;
    context_.TryCancel();
    stream_->Finish();
  }

  // From any thread.
  void Cancel() { context_.TryCancel(); }
  bool open() const { return end_.ok(); }
  Clock::time_point opened() const { return opened_; }

  absl::StatusOr<Response> Ask(const Request& request) {
    if (open()) stream_->Write(request);  // If it fails, so does the read, with the reason.
    return Next();
  }

  absl::StatusOr<Response> Next() {
    Response response;
    if (open() && stream_->Read(&response)) return response;
    if (open()) end_ = FromGrpc(stream_->Finish());
    end_.Update(absl::UnavailableError("the server ended the stream early"));
    return end_;
  }

 private:
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReaderWriter<Request, Response>> stream_;
  Clock::time_point opened_ = Clock::now();
  absl::Status end_;
};

class RemoteTrainingJob final : public TrainingJob {
 public:
  RemoteTrainingJob(const ConnectionOptions& options, v1::ModelService::Stub& stub)
      : timeout_(options.timeout_s), talk_(options, stub, &v1::ModelService::Stub::Train) {}

  absl::Status Start(const v1::TrainingStart& start) {
    *request_.mutable_start() = start;
    TIMBREL_ASSIGN_OR_RETURN(const v1::TrainResponse response, Ask());
    if (start.min_accuracy() == 0 || response.receipt().heeds_min_accuracy())
      return absl::OkStatus();
    return absl::UnimplementedError(
        "this server is too old to know --min-accuracy; upgrade it, or train with --out");
  }

  absl::StatusOr<v1::TrainingReceipt> Add(const v1::TrainingClip& clip) override {
    *request_.mutable_clip() = clip;
    TIMBREL_ASSIGN_OR_RETURN(const v1::TrainResponse response, Ask());
    return response.receipt();
  }

  absl::StatusOr<v1::ModelInfo> Finish(const Progress& progress) override {
    request_.mutable_finish();
    TIMBREL_ASSIGN_OR_RETURN(v1::TrainResponse response, Ask());
    while (!response.has_model()) {
      if (progress)
        TIMBREL_RETURN_IF_ERROR(progress(response.progress().stage(), response.progress().done(),
                                         response.progress().total()));
      TIMBREL_ASSIGN_OR_RETURN(response, Next());
    }
    Next().IgnoreError();  // Waits for the end, so that the server is free for the next job.
    return response.model();
  }

 private:
  using Reply = absl::StatusOr<v1::TrainResponse>;

  Reply Ask() {
    return InTime([&] { return talk_.Ask(request_); });
  }
  Reply Next() {
    return InTime([&] { return talk_.Next(); });
  }

  // A training may take any time, but none of its exchanges. A proxy answers pings for a server
  // that has frozen, so those do not suffice.
  Reply InTime(const std::function<Reply()>& exchange) {
    std::future<Reply> reply = std::async(std::launch::async, exchange);
    if (reply.wait_for(timeout_) == std::future_status::ready) return reply.get();
    talk_.Cancel();
    return absl::DeadlineExceededError(absl::StrCat(
        "the server has not answered for ", timeout_.count(), " s; check it, or raise --timeout"));
  }

  std::chrono::duration<double> timeout_;
  Conversation<v1::TrainRequest, v1::TrainResponse> talk_;
  v1::TrainRequest request_;
};

class RemoteApi final : public Api {
 public:
  RemoteApi(const std::vector<std::shared_ptr<grpc::Channel>>& channels, ConnectionOptions options)
      : options_(std::move(options)) {
    for (const auto& channel : channels) stubs_.emplace_back(channel);
  }

  absl::StatusOr<v1::ClassifyResponse> Classify(const v1::ClassifyRequest& request) override {
    if (!options_.stream)
      return Read(&Stubs::classifier, &v1::ClassifierService::Stub::Classify, request);
    v1::ClassifyManyRequest item;
    *item.mutable_request() = request;
    return WithRetries(
        options_, [&](Clock::time_point deadline) { return ClassifyOnStream(item, deadline); });
  }

  absl::StatusOr<v1::ClassifyTogetherResponse> ClassifyTogether(size_t count,
                                                                const PooledClip& clip) override {
    return WithRetries(
        options_, [&](Clock::time_point deadline) -> absl::StatusOr<v1::ClassifyTogetherResponse> {
          grpc::ClientContext context;
          AddToken(options_, context);
          context.set_deadline(deadline);
          v1::ClassifyTogetherResponse response;
          const auto stream = Next().classifier.ClassifyTogether(&context, &response);
          for (size_t i = 0; i < count; ++i) {
            const std::optional<v1::ClassifyTogetherRequest> request = clip(i);
            if (request && !stream->Write(*request)) break;
          }
          stream->WritesDone();
          TIMBREL_RETURN_IF_ERROR(FromGrpc(stream->Finish()));
          return response;
        });
  }

  absl::StatusOr<v1::ExtractFeaturesResponse> ExtractFeatures(
      const v1::ExtractFeaturesRequest& request) override {
    return Read(&Stubs::features, &v1::FeatureService::Stub::ExtractFeatures, request);
  }

  absl::StatusOr<v1::TrackPartialsResponse> TrackPartials(
      const v1::TrackPartialsRequest& request) override {
    return Read(&Stubs::features, &v1::FeatureService::Stub::TrackPartials, request);
  }

  absl::StatusOr<v1::TranscribeResponse> Transcribe(const v1::TranscribeRequest& request) override {
    return Read(&Stubs::transcription, &v1::TranscriptionService::Stub::Transcribe, request);
  }

  absl::StatusOr<v1::CheckResponse> Check(const v1::CheckRequest& request) override {
    return Read(&Stubs::transcription, &v1::TranscriptionService::Stub::Check, request);
  }

  absl::Status Listen(const v1::ListenRequest& first, const std::function<std::string()>& read,
                      const std::function<void(const v1::ListenResponse&)>& on_event) override {
    grpc::ClientContext context;
    AddToken(options_, context);
    const auto stream = Next().transcription.Listen(&context);
    std::thread sender([&] {
      for (v1::ListenRequest request = first; stream->Write(request);) {
        request.Clear();
        request.mutable_pcm()->set_data(read());
        if (request.pcm().data().empty()) break;
      }
      stream->WritesDone();
    });
    for (v1::ListenResponse event; stream->Read(&event);) on_event(event);
    if (options_.stop_reading) options_.stop_reading();
    sender.join();
    absl::Status status = FromGrpc(stream->Finish());
    if (!absl::IsUnavailable(status)) return status;
    return absl::UnavailableError(
        absl::StrCat("lost the server at ", options_.address, ": ", status.message()));
  }

  absl::StatusOr<v1::GetModelResponse> GetModel(const v1::GetModelRequest& request) override {
    return Read(&Stubs::models, &v1::ModelService::Stub::GetModel, request);
  }
  absl::StatusOr<v1::ListModelsResponse> ListModels(const v1::ListModelsRequest& request) override {
    return Read(&Stubs::models, &v1::ModelService::Stub::ListModels, request);
  }
  absl::StatusOr<v1::PullModelResponse> PullModel(const v1::PullModelRequest& request) override {
    return Read(&Stubs::models, &v1::ModelService::Stub::PullModel, request);
  }

  absl::StatusOr<v1::PushModelResponse> PushModel(const v1::PushModelRequest& request) override {
    return CallOnce(Next().models, &v1::ModelService::Stub::PushModel, request,
                    DeadlineOf(options_));
  }

  absl::StatusOr<v1::DeleteModelResponse> DeleteModel(
      const v1::DeleteModelRequest& request) override {
    return CallOnce(Next().models, &v1::ModelService::Stub::DeleteModel, request,
                    DeadlineOf(options_));
  }

  absl::StatusOr<v1::SetAliasResponse> SetAlias(const v1::SetAliasRequest& request) override {
    return CallOnce(Next().models, &v1::ModelService::Stub::SetAlias, request,
                    DeadlineOf(options_));
  }

  absl::StatusOr<std::unique_ptr<TrainingJob>> Train(const v1::TrainingStart& start) override {
    return WithRetries(options_,
                       [&](Clock::time_point) -> absl::StatusOr<std::unique_ptr<TrainingJob>> {
                         auto job = std::make_unique<RemoteTrainingJob>(options_, Next().models);
                         TIMBREL_RETURN_IF_ERROR(job->Start(start));
                         return job;
                       });
  }

 private:
  using ClipStream = Conversation<v1::ClassifyManyRequest, v1::ClassifyManyResponse>;
  struct Stubs {
    explicit Stubs(const std::shared_ptr<grpc::Channel>& shared)
        : channel(shared),
          classifier(shared),
          features(shared),
          transcription(shared),
          models(shared) {}

    std::shared_ptr<grpc::Channel> channel;
    v1::ClassifierService::Stub classifier;
    v1::FeatureService::Stub features;
    v1::TranscriptionService::Stub transcription;
    v1::ModelService::Stub models;
  };

  // Goes round the channels that are connected, if any is.
  Stubs& Next() {
    for (size_t left = stubs_.size();; --left) {
      Stubs& stubs = stubs_[turn_++ % stubs_.size()];
      if (left == 1 || stubs.channel->GetState(true) == GRPC_CHANNEL_READY) return stubs;
    }
  }

  template <typename Stub, typename Request, typename Response>
  using Unary = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> CallOnce(Stub& stub, Unary<Stub, Request, Response> method,
                                    const Request& request, Clock::time_point deadline) {
    grpc::ClientContext context;
    AddToken(options_, context);
    context.set_deadline(deadline);
    Response response;
    TIMBREL_RETURN_IF_ERROR(FromGrpc((stub.*method)(&context, request, &response)));
    return response;
  }

  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> Read(Stub Stubs::*service, Unary<Stub, Request, Response> method,
                                const Request& request) {
    return WithRetries(options_, [&](Clock::time_point deadline) {
      return CallOnce(Next().*service, method, request, deadline);
    });
  }

  std::unique_ptr<ClipStream> BorrowStream(Clock::time_point deadline) {
    const std::lock_guard lock(mutex_);
    std::erase_if(idle_,
                  [](const auto& stream) { return Clock::now() - stream->opened() > kStreamLife; });
    if (idle_.empty())
      return std::make_unique<ClipStream>(options_, Next().classifier,
                                          &v1::ClassifierService::Stub::ClassifyMany,
                                          deadline + kStreamLife);
    std::unique_ptr<ClipStream> stream = std::move(idle_.back());
    idle_.pop_back();
    return stream;
  }

  absl::StatusOr<v1::ClassifyResponse> ClassifyOnStream(const v1::ClassifyManyRequest& item,
                                                        Clock::time_point deadline) {
    std::unique_ptr<ClipStream> stream = BorrowStream(deadline);
    TIMBREL_ASSIGN_OR_RETURN(v1::ClassifyManyResponse reply, stream->Ask(item));
    const absl::Status status(static_cast<absl::StatusCode>(reply.error().code()),
                              reply.error().message());
    if (!IsBusy(status)) {  // After a busy server, try the next.
      const std::lock_guard lock(mutex_);
      idle_.push_back(std::move(stream));
    }
    TIMBREL_RETURN_IF_ERROR(status);
    return std::move(*reply.mutable_response());
  }

  ConnectionOptions options_;
  std::deque<Stubs> stubs_;
  std::atomic<size_t> turn_ = 0;
  std::mutex mutex_;
  std::vector<std::unique_ptr<ClipStream>> idle_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Api>> Connect(const ConnectionOptions& options) {
  ConnectionOptions checked = options;
  // A token that was read from a file ends in a newline.
  absl::StripTrailingAsciiWhitespace(&checked.token);
  TIMBREL_RETURN_IF_ERROR(CheckToken(checked.token));
  TIMBREL_ASSIGN_OR_RETURN(const auto channels, OpenChannels(checked));
  return std::make_unique<RemoteApi>(channels, checked);
}

}  // namespace timbrel
