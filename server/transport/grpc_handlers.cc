#include "server/transport/grpc_handlers.h"

#include "api/grpc_status.h"
#include "base/text.h"
#include "timbrel/v1/classifier.grpc.pb.h"
#include "timbrel/v1/features.grpc.pb.h"
#include "timbrel/v1/models.grpc.pb.h"
#include "timbrel/v1/transcription.grpc.pb.h"

namespace timbrel {
namespace {

using Context = grpc::ServerContext;
using Core = timbrel::Service;

Gateway::Call CallOf(Context* context, const char* method, Access access = Access::kUse) {
  Gateway::Call call{.method = method, .access = access};
  const auto header = context->client_metadata().find("authorization");
  if (header != context->client_metadata().end())
    call.authorization.assign(header->second.data(), header->second.size());
  // Asking gRPC costs a poll, so a call that is young and in time is not asked.
  call.interrupt = [context, next = std::chrono::system_clock::now() +
                                    std::chrono::milliseconds(10)]() mutable {
    const auto now = std::chrono::system_clock::now();
    if (now > context->deadline())
      return absl::DeadlineExceededError("the call's deadline has passed");
    if (now < next) return absl::OkStatus();
    next = now + std::chrono::milliseconds(10);
    return context->IsCancelled() ? absl::CancelledError("the call was cancelled")
                                  : absl::OkStatus();
  };
  return call;
}

// A stream whose reads and writes are watched.
template <typename Stream>
class WatchedStream {
 public:
  WatchedStream(Context* context, Stream* stream, StreamWatch& watch, bool ends_on_drain)
      : context_(context), stream_(stream), watch_(watch), ends_on_drain_(ends_on_drain) {}

  template <typename Request>
  bool Read(Request& request) {
    return watch_.Await([&] { return stream_->Read(&request); }, [this] { context_->TryCancel(); },
                        ends_on_drain_);
  }

  template <typename Response>
  absl::Status Write(const Response& response) {
    const bool written = watch_.Await([&] { return stream_->Write(response); },
                                      [this] { context_->TryCancel(); }, false);
    return written ? absl::OkStatus() : absl::CancelledError("the caller has gone");
  }

  // Why the last read failed.
  absl::Status End() const {
    if (ends_on_drain_ && watch_.draining())
      return absl::UnavailableError("the server is shutting down");
    return context_->IsCancelled() ? absl::CancelledError("the call was cancelled")
                                   : absl::OkStatus();
  }

 private:
  Context* context_;
  Stream* stream_;
  StreamWatch& watch_;
  bool ends_on_drain_;
};

class ClassifierHandlers final : public v1::ClassifierService::Service {
 public:
  ClassifierHandlers(Gateway& gateway, StreamWatch& watch) : gateway_(gateway), watch_(watch) {}

  grpc::Status Classify(Context* context, const v1::ClassifyRequest* request,
                        v1::ClassifyResponse* response) override {
    return ToGrpc(gateway_.Answer<v1::ClassifyRequest>(CallOf(context, "Classify"), &Core::Classify,
                                                       *request, *response));
  }

  grpc::Status ClassifyMany(
      Context* context,
      grpc::ServerReaderWriter<v1::ClassifyManyResponse, v1::ClassifyManyRequest>* raw) override {
    const Gateway::Call call = CallOf(context, "ClassifyMany");
    if (!gateway_.Authorize(call).ok()) return ToGrpc(gateway_.Admit(call, absl::OkStatus));
    WatchedStream stream(context, raw, watch_, /*ends_on_drain=*/true);
    while (true) {
      v1::ClassifyManyRequest
          request;  // Anew each time, or it would keep the room of its largest clip.
      if (!stream.Read(request)) return ToGrpc(stream.End());
      v1::ClassifyManyResponse response;
      response.set_id(request.id());
      const absl::Status status = gateway_.Answer<v1::ClassifyRequest>(
          call, &Core::Classify, request.request(), *response.mutable_response());
      if (!status.ok()) {
        response.mutable_error()->set_code(static_cast<int>(status.code()));
        response.mutable_error()->set_message(ToUtf8(status.message()));
      }
      if (const absl::Status written = stream.Write(response); !written.ok())
        return ToGrpc(written);
    }
  }

  grpc::Status ClassifyTogether(Context* context,
                                grpc::ServerReader<v1::ClassifyTogetherRequest>* raw,
                                v1::ClassifyTogetherResponse* response) override {
    WatchedStream stream(context, raw, watch_, /*ends_on_drain=*/false);
    const Gateway::Call call = CallOf(context, "ClassifyTogether");
    return ToGrpc(gateway_.Admit(call, [&] {
      std::unique_ptr<Gathering> gathering;
      for (v1::ClassifyTogetherRequest clip; stream.Read(clip);) {
        if (!gathering) {
          TIMBREL_ASSIGN_OR_RETURN(gathering, gateway_.service().StartGathering(clip.request()));
        }
        TIMBREL_RETURN_IF_ERROR(
            gateway_.gate().Run(static_cast<int64_t>(clip.ByteSizeLong()), call.interrupt, [&] {
              TIMBREL_ASSIGN_OR_RETURN(const double seconds, gathering->Add(clip, call.interrupt));
              gateway_.metrics().RecordAudio(seconds);
              return absl::OkStatus();
            }));
      }
      TIMBREL_RETURN_IF_ERROR(stream.End());
      if (!gathering) return NoClipsToPool();
      TIMBREL_ASSIGN_OR_RETURN(*response, gathering->Finish());
      gateway_.metrics().RecordModel(response->model());
      return absl::OkStatus();
    }));
  }

 private:
  Gateway& gateway_;
  StreamWatch& watch_;
};

class FeatureHandlers final : public v1::FeatureService::Service {
 public:
  explicit FeatureHandlers(Gateway& gateway) : gateway_(gateway) {}

  grpc::Status ExtractFeatures(Context* context, const v1::ExtractFeaturesRequest* request,
                               v1::ExtractFeaturesResponse* response) override {
    return ToGrpc(gateway_.Answer<v1::ExtractFeaturesRequest>(
        CallOf(context, "ExtractFeatures"), &Core::ExtractFeatures, *request, *response));
  }

  grpc::Status TrackPartials(Context* context, const v1::TrackPartialsRequest* request,
                             v1::TrackPartialsResponse* response) override {
    return ToGrpc(gateway_.Answer<v1::TrackPartialsRequest>(
        CallOf(context, "TrackPartials"), &Core::TrackPartials, *request, *response));
  }

 private:
  Gateway& gateway_;
};

class TranscriptionHandlers final : public v1::TranscriptionService::Service {
 public:
  TranscriptionHandlers(Gateway& gateway, StreamWatch& watch) : gateway_(gateway), watch_(watch) {}

  grpc::Status Transcribe(Context* context, const v1::TranscribeRequest* request,
                          v1::TranscribeResponse* response) override {
    return ToGrpc(gateway_.Answer<v1::TranscribeRequest>(CallOf(context, "Transcribe"),
                                                         &Core::Transcribe, *request, *response));
  }

  grpc::Status Listen(
      Context* context,
      grpc::ServerReaderWriter<v1::ListenResponse, v1::ListenRequest>* raw) override {
    ListenStream stream(context, raw, watch_, /*ends_on_drain=*/true);
    const Gateway::Call call = CallOf(context, "Listen");
    return ToGrpc(gateway_.Admit(call, [&] { return RunListening(stream, call.interrupt); }));
  }

 private:
  using ListenStream =
      WatchedStream<grpc::ServerReaderWriter<v1::ListenResponse, v1::ListenRequest>>;

  absl::Status RunListening(ListenStream& stream, const Interrupt& interrupt) {
    // A worker is taken for a piece at a time, so that one large request cannot hold it.
    constexpr size_t kPieceBytes = 1 << 16;
    v1::ListenRequest request;
    if (!stream.Read(request)) return stream.End();
    TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Listener> listener,
                             gateway_.service().StartListening(request));
    std::vector<v1::ListenResponse> events;
    const auto deliver = [&](const absl::Status& status) {
      for (const v1::ListenResponse& event : std::exchange(events, {}))
        TIMBREL_RETURN_IF_ERROR(stream.Write(event));
      return status;
    };
    do {
      const absl::string_view data = request.pcm().data();
      for (size_t start = 0; start < data.size(); start += kPieceBytes) {
        const double before_s = listener->heard_s();
        TIMBREL_RETURN_IF_ERROR(deliver(gateway_.gate().Run(std::ssize(data), interrupt, [&] {
          return listener->Push(data.substr(start, kPieceBytes), events);
        })));
        gateway_.metrics().RecordAudio(listener->heard_s() - before_s);
      }
    } while (stream.Read(request));
    TIMBREL_RETURN_IF_ERROR(stream.End());
    return deliver(listener->Finish(events));
  }

  Gateway& gateway_;
  StreamWatch& watch_;
};

class ModelHandlers final : public v1::ModelService::Service {
 public:
  ModelHandlers(Gateway& gateway, StreamWatch& watch) : gateway_(gateway), watch_(watch) {}

  grpc::Status GetModel(Context* context, const v1::GetModelRequest* request,
                        v1::GetModelResponse* response) override {
    return Forward(CallOf(context, "GetModel"), &Core::GetModel, *request, *response);
  }

  grpc::Status ListModels(Context* context, const v1::ListModelsRequest* request,
                          v1::ListModelsResponse* response) override {
    return Forward(CallOf(context, "ListModels"), &Core::ListModels, *request, *response);
  }

  grpc::Status PushModel(Context* context, const v1::PushModelRequest* request,
                         v1::PushModelResponse* response) override {
    return Forward(CallOf(context, "PushModel", Access::kChangeModels), &Core::PushModel, *request,
                   *response);
  }

  grpc::Status PullModel(Context* context, const v1::PullModelRequest* request,
                         v1::PullModelResponse* response) override {
    return Forward(CallOf(context, "PullModel"), &Core::PullModel, *request, *response);
  }

  grpc::Status DeleteModel(Context* context, const v1::DeleteModelRequest* request,
                           v1::DeleteModelResponse* response) override {
    return Forward(CallOf(context, "DeleteModel", Access::kChangeModels), &Core::DeleteModel,
                   *request, *response);
  }

  grpc::Status Train(Context* context,
                     grpc::ServerReaderWriter<v1::TrainResponse, v1::TrainRequest>* raw) override {
    TrainStream stream(context, raw, watch_, /*ends_on_drain=*/false);
    const Gateway::Call call = CallOf(context, "Train", Access::kChangeModels);
    return ToGrpc(gateway_.Admit(call, [&] { return RunTraining(stream, call.interrupt); }));
  }

 private:
  using TrainStream = WatchedStream<grpc::ServerReaderWriter<v1::TrainResponse, v1::TrainRequest>>;

  template <typename Request, typename Response>
  grpc::Status Forward(const Gateway::Call& call,
                       absl::StatusOr<Response> (Core::*method)(const Request&),
                       const Request& request, Response& response) {
    return ToGrpc(gateway_.Admit(call, [&] {
      TIMBREL_ASSIGN_OR_RETURN(response, (gateway_.service().*method)(request));
      return absl::OkStatus();
    }));
  }

  absl::Status RunTraining(TrainStream& stream, const Interrupt& interrupt) {
    v1::TrainRequest request;
    if (!stream.Read(request) || !request.has_start())
      return absl::InvalidArgumentError("a training begins with `start`");
    TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<TrainingJob> job,
                             gateway_.service().Train(request.start()));
    v1::TrainResponse response;
    response.mutable_receipt();
    TIMBREL_RETURN_IF_ERROR(stream.Write(response));
    while (stream.Read(request) && request.has_clip()) {
      TIMBREL_ASSIGN_OR_RETURN(*response.mutable_receipt(), job->Add(request.clip()));
      TIMBREL_RETURN_IF_ERROR(stream.Write(response));
    }
    TIMBREL_RETURN_IF_ERROR(stream.End());
    if (!request.has_finish())
      return absl::InvalidArgumentError("a training ends with `finish`; nothing was stored");
    std::mutex mutex;
    const auto report = [&](absl::string_view stage, size_t done, size_t total) {
      const std::lock_guard lock(mutex);
      TIMBREL_RETURN_IF_ERROR(interrupt());
      v1::TrainingProgress& progress = *response.mutable_progress();
      if (progress.stage() == stage && progress.done() == static_cast<int64_t>(done))
        return absl::OkStatus();
      progress.set_stage(std::string(stage));
      progress.set_done(static_cast<int64_t>(done));
      progress.set_total(static_cast<int64_t>(total));
      return stream.Write(response);
    };
    TIMBREL_ASSIGN_OR_RETURN(*response.mutable_model(), job->Finish(report));
    return stream.Write(response);
  }

  Gateway& gateway_;
  StreamWatch& watch_;
};

}  // namespace

std::vector<std::shared_ptr<grpc::Service>> MakeGrpcHandlers(Gateway& gateway, StreamWatch& watch) {
  return {std::make_shared<ClassifierHandlers>(gateway, watch),
          std::make_shared<FeatureHandlers>(gateway),
          std::make_shared<TranscriptionHandlers>(gateway, watch),
          std::make_shared<ModelHandlers>(gateway, watch)};
}

}  // namespace timbrel
