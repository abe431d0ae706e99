#include "timbrel/timbrel.h"

#include "base/files.h"
#include "base/status_macros.h"
#include "client/datasets/clip_reader.h"
#include "client/remote/remote_api.h"
#include "server/service.h"

namespace timbrel {
namespace {

absl::StatusOr<std::unique_ptr<Api>> OpenApi(const Client::Options& options) {
  if (options.server.empty()) return Service::Create({.model_file = options.model});
  return Connect({.address = options.server,
                  .token = options.token,
                  .tls = options.tls,
                  .tls_ca_file = options.tls_ca_file});
}

}  // namespace

absl::StatusOr<Client> Client::Create() { return Create({}); }

absl::StatusOr<Client> Client::Create(const Options& options) {
  Client client;
  TIMBREL_ASSIGN_OR_RETURN(client.api_, OpenApi(options));
  if (!options.server.empty()) client.model_ = options.model;
  v1::GetModelRequest which;
  which.set_model(client.model_);
  TIMBREL_ASSIGN_OR_RETURN(const v1::GetModelResponse found, client.api_->GetModel(which));
  client.max_bytes_ = found.limits().max_bytes();
  return client;
}

template <typename Source, typename Request, typename Response>
absl::StatusOr<Response> Client::Ask(absl::StatusOr<Response> (Api::*call)(const Request&),
                                     const Source& source, Request request) const {
  request.set_model(model_);
  if constexpr (std::is_same_v<Source, Samples>) {
    v1::RawPcm& pcm = *request.mutable_pcm();
    pcm.mutable_data()->assign(reinterpret_cast<const char*>(source.values.data()),
                               source.values.size_bytes());
    pcm.set_sample_rate_hz(source.rate_hz);
    pcm.set_channels(source.channels);
    pcm.set_encoding(v1::PCM_ENCODING_F32LE);
    return (*api_.*call)(request);
  } else {
    absl::StatusOr<std::string> bytes = ReadAudioBytes(source, {.max_bytes = max_bytes_});
    TIMBREL_RETURN_IF_ERROR(About(source, bytes.status()));
    request.set_audio(*std::move(bytes));
    absl::StatusOr<Response> response = (*api_.*call)(request);
    TIMBREL_RETURN_IF_ERROR(About(source, response.status()));
    return response;
  }
}

absl::StatusOr<v1::ClassifyResponse> Client::Classify(const std::string& path,
                                                      v1::ClassifyRequest request) const {
  return Ask(&Api::Classify, path, std::move(request));
}

absl::StatusOr<v1::ClassifyResponse> Client::Classify(const Samples& samples,
                                                      v1::ClassifyRequest request) const {
  return Ask(&Api::Classify, samples, std::move(request));
}

absl::StatusOr<v1::TranscribeResponse> Client::Transcribe(const std::string& path,
                                                          v1::TranscribeRequest request) const {
  return Ask(&Api::Transcribe, path, std::move(request));
}

absl::StatusOr<v1::TranscribeResponse> Client::Transcribe(const Samples& samples,
                                                          v1::TranscribeRequest request) const {
  return Ask(&Api::Transcribe, samples, std::move(request));
}

}  // namespace timbrel
