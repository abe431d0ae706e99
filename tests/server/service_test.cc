#include "server/service.h"

#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>

#include <future>

#include "client/remote_api.h"
#include "server/grpc_server.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

v1::ClassifyRequest RequestFor(const Samples& samples) {
  v1::ClassifyRequest request;
  request.set_audio(WavBytes(samples));
  return request;
}

class ServedTest : public testing::Test {
 protected:
  std::unique_ptr<Service> service_ = *Service::Create({});
  std::unique_ptr<GrpcServer> server_ = *GrpcServer::Start(*service_, {.address = "127.0.0.1:0"});
  std::unique_ptr<Api> remote_ = *Connect({.address = server_->address()});
};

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

// One message each way, as bytes, which spares the tests the protos of these standard services.
std::string CallRaw(const std::string& address, const std::string& method,
                    const std::string& request) {
  grpc::GenericStub stub(grpc::CreateChannel(address, grpc::InsecureChannelCredentials()));
  grpc::ClientContext context;
  const grpc::Slice slice(request);
  const grpc::ByteBuffer in(&slice, 1);
  grpc::ByteBuffer out;
  grpc::CompletionQueue queue;
  grpc::Status status;
  const auto call = stub.PrepareUnaryCall(&context, method, in, &queue);
  call->StartCall();
  call->Finish(&out, &status, &status);
  void* tag = nullptr;
  bool ok = false;
  grpc::Slice reply;
  if (!queue.Next(&tag, &ok) || !status.ok() || !out.DumpToSingleSlice(&reply).ok())
    return status.error_message();
  return {reply.begin(), reply.end()};
}

TEST_F(ServedTest, HasStandardHealthAndReflection) {
  EXPECT_EQ(CallRaw(server_->address(), "/grpc.health.v1.Health/Check", ""),
            "\x08\x01");  // SERVING
  const std::string list_services = "\x3A\x01*";
  EXPECT_THAT(
      CallRaw(server_->address(), "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
              list_services),
      HasSubstr("timbrel.v1.ClassifierService"));
}

}  // namespace
}  // namespace timbrel
