#ifndef TIMBREL_TIMBREL_TIMBREL_H_
#define TIMBREL_TIMBREL_TIMBREL_H_

#include <memory>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "timbrel/v1/classifier.pb.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

class Api;

// Timbrel for C++ programs; link the CMake target timbrel::timbrel.
//
//   const absl::StatusOr<timbrel::Client> client = timbrel::Client::Create();
//   if (!client.ok()) return client.status();
//   const auto answer = client->Classify("note.wav");
//   if (!answer.ok()) return answer.status();
//   std::cout << answer->note().name() << " " << answer->family().label() << "\n";
//
// The answers are the messages of proto/timbrel/v1, the same here and from a server. Copies share
// one model or connection, and every call is thread-safe.
class Client {
 public:
  struct Options {
    // HOST:PORT of a timbrel-server. When empty, the work is done in this process.
    std::string server;
    // A model file or, with `server`, NAME or NAME@VERSION. The built-in model when empty.
    std::string model;
    // For a server: its bearer token, whether it speaks TLS, and the authority to trust in place
    // of the system's.
    std::string token;
    bool tls = false;
    std::string tls_ca_file;
  };

  // Interleaved samples, with full scale at 1.
  struct Samples {
    std::span<const float> values;
    int rate_hz = 0;
    int channels = 1;
  };

  // Fails if the model cannot be loaded, or the server does not answer.
  static absl::StatusOr<Client> Create(const Options& options);
  static absl::StatusOr<Client> Create();

  // The note and the family of one clip. `request` may narrow the answer; its audio and model are
  // filled in. An error about a file names it.
  absl::StatusOr<v1::ClassifyResponse> Classify(const std::string& path,
                                                v1::ClassifyRequest request = {}) const;
  absl::StatusOr<v1::ClassifyResponse> Classify(const Samples& samples,
                                                v1::ClassifyRequest request = {}) const;

  // The notes of a melody, likewise.
  absl::StatusOr<v1::TranscribeResponse> Transcribe(const std::string& path,
                                                    v1::TranscribeRequest request = {}) const;
  absl::StatusOr<v1::TranscribeResponse> Transcribe(const Samples& samples,
                                                    v1::TranscribeRequest request = {}) const;

 private:
  Client() = default;

  template <typename Source, typename Request, typename Response>
  absl::StatusOr<Response> Ask(absl::StatusOr<Response> (Api::*call)(const Request&),
                               const Source& source, Request request) const;

  std::shared_ptr<Api> api_;
  std::string model_;
  int64_t max_bytes_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_TIMBREL_TIMBREL_H_
