#include "server/transport/http/http_routes.h"

#include <httplib.h>

#include <thread>

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

// A program's own cpp-httplib server, with Timbrel's routes added.
class OwnHttpServerTest : public testing::Test {
 protected:
  static constexpr int kMostBytes = 100000;

  void SetUp() override {
    AddApiRoutes(gateway_, server_);
    client_ = std::make_unique<httplib::Client>("127.0.0.1", server_.bind_to_any_port("127.0.0.1"));
    client_->set_read_timeout(60);
    listener_ = std::jthread([this] { server_.listen_after_bind(); });
    ASSERT_EQ(client_->Get("/healthz")->status, 200);
  }
  void TearDown() override { server_.stop(); }

  std::unique_ptr<Service> service_ = *Service::Create({.limits = {.max_bytes = kMostBytes}});
  Gateway gateway_{*service_, {}, {.workers = 1, .queue = 1}};
  httplib::Server server_;
  std::unique_ptr<httplib::Client> client_;
  std::jthread listener_;
  const std::string clip_ = WavBytes(Tone(440, 0.5));
};

TEST_F(OwnHttpServerTest, AnswersABodyAndAForm) {
  const std::string answer = client_->Post("/v1/classify", clip_, "audio/wav")->body;
  EXPECT_THAT(answer, HasSubstr("\"A4\""));
  const httplib::MultipartFormDataItems form = {{"audio", clip_, "a.wav", "audio/wav"}};
  EXPECT_EQ(client_->Post("/v1/classify", form)->body, answer);
}

TEST_F(OwnHttpServerTest, BoundsAllPartsOfAFormOfUnknownLength) {
  const auto part = [](const std::string& parameters, const std::string& content) {
    return "--edge\r\nContent-Disposition: form-data; " + parameters + "\r\n\r\n" + content +
           "\r\n";
  };
  const std::string form = part("name=\"padding\"", std::string(size_t{2} * kMostBytes, 'x')) +
                           part(R"(name="audio"; filename="a.wav")", clip_) + "--edge--\r\n";
  const auto send = [&](size_t, httplib::DataSink& sink) {
    sink.write(form.data(), form.size());
    sink.done();
    return true;
  };
  // The server may hang up before the client has read the refusal.
  client_->Post("/v1/classify", send, "multipart/form-data; boundary=edge");
  server_.stop();
  listener_.join();
  // Newer versions of the library give up by themselves.
  EXPECT_THAT(gateway_.MetricsText(),
              testing::ContainsRegex("code=.(OUT_OF_RANGE|INVALID_ARGUMENT)"));
}

}  // namespace
}  // namespace timbrel
