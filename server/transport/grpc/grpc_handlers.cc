#include "server/transport/grpc/grpc_handlers.h"

#include <grpcpp/support/method_handler.h>

#include <chrono>
#include <list>
#include <mutex>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "api/grpc_status.h"
#include "base/text.h"
#include "server/transport/grpc/grpc_call.h"
#include "server/transport/grpc/reflection.h"

namespace timbrel {
namespace {

// A call whose caller may not make it is refused before anything is read.
absl::Status Admitted(GrpcCall& rpc, absl::FunctionRef<absl::Status()> work) {
  return rpc.gateway().Admit(rpc.call(), work);
}

// One request and one response, which work(request, response) makes.
template <typename Request, typename Response, typename Work>
absl::Status AnswerOnce(GrpcCall& rpc, const Work& work) {
  Response response;
  TIMBREL_RETURN_IF_ERROR(Admitted(rpc, [&] {
    Request request;
    TIMBREL_RETURN_IF_ERROR(rpc.ReadOnly(request));
    return work(request, response);
  }));
  return rpc.Write(response);
}

template <typename Request, typename Response>
auto OnWorker(absl::StatusOr<Response> (Service::*method)(const Request&, const Interrupt&)) {
  return [method](GrpcCall& rpc) {
    return AnswerOnce<Request, Response>(rpc, [&](const Request& request, Response& response) {
      return rpc.gateway().WorkInTurn(rpc.call(), method, request, response);
    });
  };
}

template <typename Request, typename Response>
auto AtOnce(absl::StatusOr<Response> (Service::*method)(const Request&)) {
  return [method](GrpcCall& rpc) {
    return AnswerOnce<Request, Response>(rpc, [&](const Request& request, Response& response) {
      TIMBREL_ASSIGN_OR_RETURN(response, (rpc.gateway().service().*method)(request));
      return absl::OkStatus();
    });
  };
}

// Each request is made anew, or it would keep the room of the largest.
template <typename Request, typename Use>
absl::Status ForEachRequest(GrpcCall& rpc, const Use& use) {
  while (true) {
    Request request;
    TIMBREL_ASSIGN_OR_RETURN(const bool read, rpc.Read(request));
    if (!read) return absl::OkStatus();
    TIMBREL_RETURN_IF_ERROR(use(request));
  }
}

// Each clip counts as a call.
absl::Status ServeClassifyMany(GrpcCall& rpc) {
  if (!rpc.gateway().Authorize(rpc.call()).ok()) return Admitted(rpc, absl::OkStatus);
  return ForEachRequest<v1::ClassifyManyRequest>(rpc, [&](const v1::ClassifyManyRequest& request) {
    v1::ClassifyManyResponse response;
    response.set_id(request.id());
    const absl::Status status = rpc.gateway().Answer<v1::ClassifyRequest>(
        rpc.call(), &Service::Classify, request.request(), *response.mutable_response());
    if (!status.ok()) {
      response.mutable_error()->set_code(static_cast<int>(status.code()));
      response.mutable_error()->set_message(ToUtf8(status.message()));
    }
    return rpc.Write(response);
  });
}

absl::Status PoolClips(GrpcCall& rpc) {
  Gateway& gateway = rpc.gateway();
  const Interrupt& interrupt = rpc.call().interrupt;
  std::unique_ptr<ClassifyTogetherCall> gathering;
  TIMBREL_RETURN_IF_ERROR(ForEachRequest<v1::ClassifyTogetherRequest>(rpc, [&](const auto& clip) {
    const auto add = [&] {
      TIMBREL_ASSIGN_OR_RETURN(const double seconds, gathering->Add(clip, interrupt));
      gateway.metrics().RecordAudio(seconds);
      return absl::OkStatus();
    };
    const WorkGate::Demand demand{.request_bytes = static_cast<int64_t>(clip.ByteSizeLong()),
                                  .under_way = gathering != nullptr,
                                  .repeatable = true};
    if (!gathering) {
      TIMBREL_ASSIGN_OR_RETURN(gathering, gateway.service().StartGathering(clip.request()));
    }
    return gateway.gate().Submit(demand, interrupt, add);
  }));
  if (!gathering) return NoClipsToPool();
  TIMBREL_ASSIGN_OR_RETURN(const v1::ClassifyTogetherResponse response, gathering->Finish());
  gateway.RecordAnswer(rpc.call(), response);
  return rpc.Write(response);
}

absl::Status RunListening(GrpcCall& rpc) {
  // A worker is taken for a piece at a time, so that one large request cannot hold it.
  constexpr size_t kPieceBytes = 1 << 16;
  Gateway& gateway = rpc.gateway();
  const auto began = std::chrono::steady_clock::now();
  std::unique_ptr<Listener> listener;
  std::vector<v1::ListenResponse> events;
  const auto deliver = [&](const absl::Status& status) {
    for (const v1::ListenResponse& event : std::exchange(events, {}))
      TIMBREL_RETURN_IF_ERROR(rpc.Write(event));
    return status;
  };
  TIMBREL_RETURN_IF_ERROR(
      ForEachRequest<v1::ListenRequest>(rpc, [&](const v1::ListenRequest& request) {
        if (!listener) {
          TIMBREL_ASSIGN_OR_RETURN(listener, gateway.service().StartListening(request));
        }
        const absl::string_view data = request.pcm().data();
        for (size_t start = 0; start < data.size(); start += kPieceBytes) {
          const double before_s = listener->heard_s();
          // A stream that runs far ahead of the clock is a recording, and makes way for live ones.
          const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - began;
          const WorkGate::Demand demand{
              .seconds = std::min(before_s - elapsed.count(), WorkGate::kLongestMiddlingS),
              .under_way = true};
          TIMBREL_RETURN_IF_ERROR(deliver(gateway.gate().Submit(demand, rpc.call().interrupt, [&] {
            return listener->Push(data.substr(start, kPieceBytes), events);
          })));
          gateway.metrics().RecordAudio(listener->heard_s() - before_s);
        }
        return absl::OkStatus();
      }));
  return listener ? deliver(listener->Finish(events)) : absl::OkStatus();
}

// Sends each step, and the same one again as a sign of life.
absl::Status FinishTraining(GrpcCall& rpc, TrainingJob& job) {
  constexpr auto kSignOfLife = std::chrono::milliseconds(250);
  std::mutex mutex;
  v1::TrainResponse response;
  auto sent = std::chrono::steady_clock::now();
  const auto report = [&](absl::string_view stage, size_t done, size_t total) {
    const std::lock_guard lock(mutex);
    TIMBREL_RETURN_IF_ERROR(rpc.call().interrupt());
    v1::TrainingProgress& progress = *response.mutable_progress();
    const auto now = std::chrono::steady_clock::now();
    if (progress.stage() == stage && progress.done() == static_cast<int64_t>(done) &&
        now - sent < kSignOfLife)
      return absl::OkStatus();
    sent = now;
    progress.set_stage(std::string(stage));
    progress.set_done(static_cast<int64_t>(done));
    progress.set_total(static_cast<int64_t>(total));
    return rpc.Write(response);
  };
  TIMBREL_ASSIGN_OR_RETURN(*response.mutable_model(), job.Finish(report));
  return rpc.Write(response);
}

absl::Status RunTraining(GrpcCall& rpc) {
  std::unique_ptr<TrainingJob> job;
  while (true) {
    v1::TrainRequest request;
    TIMBREL_RETURN_IF_ERROR(rpc.Read(request).status());
    v1::TrainResponse response;
    if (!job) {
      if (!request.has_start()) return absl::InvalidArgumentError("a training begins with `start`");
      TIMBREL_ASSIGN_OR_RETURN(job, rpc.gateway().service().Train(request.start()));
      response.mutable_receipt()->set_heeds_min_accuracy(true);
    } else if (request.has_clip()) {
      TIMBREL_ASSIGN_OR_RETURN(*response.mutable_receipt(), job->Add(request.clip()));
    } else if (request.has_finish()) {
      return FinishTraining(rpc, *job);
    } else {
      return absl::InvalidArgumentError("a training ends with `finish`; nothing was stored");
    }
    TIMBREL_RETURN_IF_ERROR(rpc.Write(response));
  }
}

constexpr std::array kReflectionServices = {"grpc.reflection.v1.ServerReflection",
                                            "grpc.reflection.v1alpha.ServerReflection"};

// Needs no token.
absl::Status ServeReflection(GrpcCall& rpc) {
  std::vector<std::string> services = ServiceNames();
  services.emplace_back("grpc.health.v1.Health");
  services.insert(services.end(), kReflectionServices.begin(), kReflectionServices.end());
  return ForEachRequest<google::protobuf::Empty>(rpc, [&](const google::protobuf::Empty& request) {
    return rpc.Write(AnswerReflection(request, services));
  });
}

// The whole stream counts as one call.
auto AsOneCall(absl::Status (*run)(GrpcCall&)) {
  return [run](GrpcCall& rpc) { return Admitted(rpc, [&] { return run(rpc); }); };
}

class Handlers final : public grpc::Service {
 public:
  Handlers(Gateway& gateway, StreamWatch& watch) : gateway_(gateway), watch_(watch) {}

  // On the wire, every kind of call is a stream in both directions.
  void Add(absl::string_view service, const GrpcCall::Rules& rules,
           std::function<absl::Status(GrpcCall&)> serve) {
    const auto handle = [rules, serve = std::move(serve)](Handlers* self,
                                                          grpc::ServerContext* context,
                                                          GrpcCall::Stream* stream) {
      ++self->watch_.open_calls;
      const absl::Cleanup leave = [self] { --self->watch_.open_calls; };
      GrpcCall rpc(self->gateway_, self->watch_, *context, *stream, rules);
      return ToGrpc(serve(rpc));
    };
    AddMethod(new grpc::internal::RpcServiceMethod(
        paths_.emplace_back(absl::StrCat("/", service, "/", rules.method)).c_str(),
        grpc::internal::RpcMethod::BIDI_STREAMING,
        new grpc::internal::BidiStreamingHandler<Handlers, grpc::ByteBuffer, grpc::ByteBuffer>(
            handle, this)));
  }

 private:
  Gateway& gateway_;
  StreamWatch& watch_;
  std::list<std::string> paths_;
};

constexpr char kClassifier[] = "timbrel.v1.ClassifierService";
constexpr char kFeatures[] = "timbrel.v1.FeatureService";
constexpr char kModels[] = "timbrel.v1.ModelService";
constexpr char kTranscription[] = "timbrel.v1.TranscriptionService";

}  // namespace

std::vector<std::string> ServiceNames() {
  return {kClassifier, kFeatures, kModels, kTranscription};
}

std::vector<std::shared_ptr<grpc::Service>> MakeGrpcHandlers(Gateway& gateway, StreamWatch& watch) {
  constexpr int64_t kLargestQuestion = 1 << 14;
  constexpr Access kAdmin = Access::kChangeModels;
  const auto all = std::make_shared<Handlers>(gateway, watch);
  all->Add(kClassifier, {"Classify"}, OnWorker<v1::ClassifyRequest>(&Service::Classify));
  all->Add(kClassifier, {.method = "ClassifyMany", .ends_on_drain = true}, ServeClassifyMany);
  all->Add(kClassifier, {"ClassifyTogether"}, AsOneCall(PoolClips));
  all->Add(kFeatures, {"ExtractFeatures"},
           OnWorker<v1::ExtractFeaturesRequest>(&Service::ExtractFeatures));
  all->Add(kFeatures, {"TrackPartials"},
           OnWorker<v1::TrackPartialsRequest>(&Service::TrackPartials));
  all->Add(kTranscription, {"Transcribe"}, OnWorker<v1::TranscribeRequest>(&Service::Transcribe));
  all->Add(kTranscription, {"Check"}, OnWorker<v1::CheckRequest>(&Service::Check));
  all->Add(kTranscription, {.method = "Listen", .ends_on_drain = true}, AsOneCall(RunListening));
  all->Add(kModels, {"GetModel"}, AtOnce(&Service::GetModel));
  all->Add(kModels, {"ListModels"}, AtOnce(&Service::ListModels));
  all->Add(kModels, {"PullModel"}, AtOnce(&Service::PullModel));
  all->Add(kModels, {"PushModel", kAdmin}, AtOnce(&Service::PushModel));
  all->Add(kModels, {"DeleteModel", kAdmin}, AtOnce(&Service::DeleteModel));
  all->Add(kModels, {"SetAlias", kAdmin}, AtOnce(&Service::SetAlias));
  all->Add(kModels, {"Train", kAdmin}, AsOneCall(RunTraining));
  for (const char* service : kReflectionServices) {
    all->Add(
        service,
        {.method = "ServerReflectionInfo", .ends_on_drain = true, .most_bytes = kLargestQuestion},
        ServeReflection);
  }
  return {all};
}

}  // namespace timbrel
