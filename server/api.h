#ifndef TIMBREL_SERVER_API_H_
#define TIMBREL_SERVER_API_H_

#include "absl/status/statusor.h"
#include "timbrel/v1/classifier.pb.h"
#include "timbrel/v1/features.pb.h"
#include "timbrel/v1/models.pb.h"

namespace timbrel {

// Timbrel's calls, as the protos define them. Service answers them in this process, and the
// client library through a server. Every call is thread-safe.
class Api {
 public:
  virtual ~Api() = default;

  virtual absl::StatusOr<v1::ClassifyResponse> Classify(const v1::ClassifyRequest& request) = 0;
  virtual absl::StatusOr<v1::ExtractFeaturesResponse> ExtractFeatures(
      const v1::ExtractFeaturesRequest& request) = 0;
  virtual absl::StatusOr<v1::TrackPartialsResponse> TrackPartials(
      const v1::TrackPartialsRequest& request) = 0;
  virtual absl::StatusOr<v1::GetModelResponse> GetModel(const v1::GetModelRequest& request) = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_API_H_
