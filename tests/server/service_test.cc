#include <grpcpp/grpcpp.h>

#include <future>
#include <thread>

#include "client/remote/remote_api.h"
#include "server/transport/grpc/grpc_server.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"
#include "timbrel/v1/classifier.grpc.pb.h"

namespace timbrel {
namespace {

v1::ClassifyRequest RequestFor(const Samples& samples) {
  v1::ClassifyRequest request;
  request.set_audio(WavBytes(samples));
  return request;
}

template <typename Condition>
void WaitUntil(const Condition& condition) {
  for (int i = 0; i < 30000 && !condition(); ++i)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  ASSERT_TRUE(condition());
}

class ServedTest : public testing::Test {
 protected:
  // Keeps the only worker busy until the result is destroyed.
  std::jthread OccupyWorker() {
    std::jthread holder([this](const std::stop_token& stop) {
      gateway_.gate()
          .Run(0, {},
               [&] {
                 WaitUntil([&] { return stop.stop_requested(); });
                 return absl::OkStatus();
               })
          .IgnoreError();
    });
    WaitUntil([&] { return gateway_.gate().working() == 1; });
    return holder;
  }

  std::unique_ptr<TrainingJob> StartTraining(int clips_per_label) {
    v1::TrainingStart start;
    start.set_name("tones");
    std::unique_ptr<TrainingJob> job = remote_->Train(start).value();
    for (int i = 0; i < 2 * clips_per_label; ++i) {
      v1::TrainingClip clip;
      clip.set_audio(WavBytes(Tone(200 + 10 * i, 0.5, {.decay_per_s = 8.0 * (i % 2)})));
      clip.set_label(i % 2 == 0 ? "held" : "plucked");
      EXPECT_EQ(job->Add(clip).value().skipped(), "");
    }
    return job;
  }

  Workspace workspace_;
  std::unique_ptr<Service> service_ =
      *Service::Create({.model_folder = workspace_.Path("models"), .max_training_clips = 20});
  Gateway gateway_{*service_, {}, {.workers = 1, .queue = 1}};
  std::unique_ptr<GrpcServer> server_ = *GrpcServer::Start(gateway_, {.address = "127.0.0.1:0"});
  std::unique_ptr<Api> remote_ = *Connect({.address = server_->address()});
};

// Eight callers on one worker and a queue of one: most are refused at first, and must retry.
TEST_F(ServedTest, ManyThreadsGetTheEmbeddedAnswer) {
  std::vector<std::future<void>> callers;
  for (int i = 1; i <= 8; ++i) {
    callers.push_back(std::async(std::launch::async, [&, i] {
      const v1::ClassifyRequest request = RequestFor(Tone(110.0 * i, 1));
      const std::string expected = service_->Classify(request).value().SerializeAsString();
      for (int call = 0; call < 5; ++call)
        EXPECT_EQ(remote_->Classify(request).value().SerializeAsString(), expected);
    }));
  }
  for (auto& caller : callers) caller.get();
}

TEST_F(ServedTest, AFullQueueRefusesAtOnceAndADeadlineLeavesIt) {
  const std::jthread holder = OccupyWorker();
  const v1::ClassifyRequest request = RequestFor(Tone(440, 0.1));
  const auto hurried =
      *Connect({.address = server_->address(), .timeout_s = 2, .retry = false, .stream = false});
  auto queued = std::async(std::launch::async, [&] { return hurried->Classify(request).status(); });
  WaitUntil([&] { return gateway_.gate().waiting() == 1; });
  EXPECT_TRUE(absl::IsResourceExhausted(hurried->Classify(request).status()));
  EXPECT_TRUE(absl::IsDeadlineExceeded(queued.get()));
  WaitUntil([&] { return gateway_.gate().waiting() == 0; });
  EXPECT_THAT(gateway_.MetricsText(),
              HasSubstr(R"(timbrel_calls_total{code="RESOURCE_EXHAUSTED",method="Classify"} 1)"));
}

TEST_F(ServedTest, ShutdownFinishesCallsUnderWay) {
  std::jthread holder = OccupyWorker();
  auto call =
      std::async(std::launch::async, [&] { return remote_->Classify(RequestFor(Tone(440, 0.2))); });
  WaitUntil([&] { return gateway_.gate().waiting() == 1; });
  const ConnectionOptions connection{.address = server_->address()};
  EXPECT_THAT(CheckHealth(connection), IsOk());
  server_->MarkNotServing();
  EXPECT_THAT(CheckHealth(connection), FailsWith("not serving"));
  const std::jthread stopper([&] { server_.reset(); });
  WaitUntil([&] { return !OpenChannel(connection).ok(); });
  holder = {};
  EXPECT_EQ(call.get().value().note().name(), "A4");
}

TEST_F(ServedTest, AnIdleStreamIsCancelled) {
  const auto strict =
      *GrpcServer::Start(gateway_, {.address = "127.0.0.1:0", .idle_limit_s = 0.05});
  v1::ClassifierService::Stub stub(*OpenChannel({.address = strict->address()}));
  grpc::ClientContext context;
  const auto stream = stub.ClassifyMany(&context);
  v1::ClassifyManyResponse response;
  EXPECT_FALSE(stream->Read(&response));
  EXPECT_EQ(stream->Finish().error_code(), grpc::CANCELLED);
}

TEST_F(ServedTest, TakesFiveMinutesInOver64MiBOfRawPcm) {
  const Samples tone = Tone(110, 3);
  v1::ClassifyRequest request;
  request.mutable_pcm()->set_sample_rate_hz(64000);
  request.mutable_pcm()->set_encoding(v1::PCM_ENCODING_F32LE);
  request.mutable_pcm()->set_data(tone.data(), tone.size() * sizeof(float));
  request.mutable_pcm()->mutable_data()->resize(size_t{300} * 64000 * sizeof(float));
  const absl::StatusOr<v1::ClassifyResponse> response = remote_->Classify(request);
  ASSERT_THAT(response, IsOk());
  EXPECT_EQ(response->note().name(), "A4");
  EXPECT_EQ(response->audio().duration_s(), 300);
}

TEST_F(ServedTest, BadRequestsGetTheirCause) {
  EXPECT_THAT(remote_->Classify({}), FailsWith("no audio"));
  v1::ClassifyRequest request = RequestFor(Tone(440, 0.2));
  request.set_model("absent");
  EXPECT_TRUE(absl::IsNotFound(remote_->Classify(request).status()));
  request.clear_model();
  request.set_a4_hz(NAN);
  EXPECT_THAT(remote_->Classify(request), FailsWith("reference pitch"));
  request.clear_a4_hz();
  request.add_families("kazoo");
  EXPECT_THAT(remote_->Classify(request), FailsWith("no label \"kazoo\""));
}

TEST_F(ServedTest, StatesItsModelAndLimits) {
  const v1::GetModelResponse response = remote_->GetModel({}).value();
  EXPECT_EQ(response.model().recipe().name(), "full");
  EXPECT_GE(response.limits().max_bytes(), 64 << 20);
  EXPECT_GE(response.limits().max_seconds(), 300);
}

TEST_F(ServedTest, ACancelledTrainingLeavesNothingAndFreesItsPlace) {
  StartTraining(4).reset();
  EXPECT_THAT(StartTraining(4)->Finish([&](absl::string_view, size_t, size_t) {
    return remote_->Classify(RequestFor(Tone(440, 0.1))).status();
  }),
              IsOk());
  EXPECT_THAT(workspace_.Run("find models -type f").lines(), ElementsAre("models/tones/1.tmbl"));
}

TEST_F(ServedTest, TrainingHasItsLimits) {
  const std::unique_ptr<TrainingJob> job = StartTraining(9);
  EXPECT_THAT(service_->Train({}), FailsWith("another training"));
  v1::TrainingClip clip;
  clip.set_label("held");
  clip.set_audio("junk");
  EXPECT_THAT(job->Add(clip).value().skipped(), HasSubstr("not audio"));
  clip.set_augment(5);
  EXPECT_THAT(job->Add(clip), FailsWith("--max-training-clips"));
}

TEST_F(ServedTest, TeachesAModelThatItHoldsItself) {
  v1::TrainingStart start;
  start.set_name("mine");
  start.set_base_model("absent");
  EXPECT_TRUE(absl::IsNotFound(remote_->Train(start).status()));
  start.set_base_model("default");
  const std::unique_ptr<TrainingJob> job = remote_->Train(start).value();
  v1::ClassifyRequest request = RequestFor(Tone(440, 0.5));
  v1::TrainingClip clip;
  clip.set_audio(request.audio());
  clip.set_label("buzzer");
  EXPECT_EQ(job->Add(clip).value().skipped(), "");
  EXPECT_EQ(job->Finish({}).value().labels_size(), 17);
  request.set_model("mine");
  EXPECT_EQ(remote_->Classify(request).value().instrument().label(), "buzzer");
}

TEST_F(ServedTest, HasReflection) {
  const std::string list_services = "\x3A\x01*";
  EXPECT_THAT(
      CallWithBytes({.address = server_->address()},
                    "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo", list_services)
          .value(),
      HasSubstr("timbrel.v1.ClassifierService"));
}

TEST(AuthorizerTest, OffLoopbackModelsChangeOnlyWithAToken) {
  EXPECT_THAT(Authorizer{}.Check(Access::kChangeModels, ""), IsOk());
  EXPECT_THAT(Authorizer{.loopback_only = false}.Check(Access::kUse, ""), IsOk());
  EXPECT_THAT(Authorizer{.loopback_only = false}.Check(Access::kChangeModels, "Bearer "),
              FailsWith("admin token"));
  const Authorizer guarded{.admin_token = "secret", .loopback_only = false};
  EXPECT_THAT(guarded.Check(Access::kChangeModels, "bearer secret"), IsOk());
  for (const char* header : {"", "Bearer ", "Bearer secre", "Bearer secrets", "secret"}) {
    EXPECT_TRUE(absl::IsUnauthenticated(guarded.Check(Access::kChangeModels, header))) << header;
  }
  for (const char* address : {"127.0.0.1:1", "localhost:1", "[::1]:1"})
    EXPECT_TRUE(IsLoopback(address));
  for (const char* address : {"0.0.0.0:1", "[::]:1", ":1", "127.example:1"})
    EXPECT_FALSE(IsLoopback(address));
}

}  // namespace
}  // namespace timbrel
