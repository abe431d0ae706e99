#ifndef TIMBREL_SERVER_FEATURE_KINDS_H_
#define TIMBREL_SERVER_FEATURE_KINDS_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "audio/codecs/mono_sink.h"
#include "timbrel/v1/features.pb.h"

// FeatureService's requests, mapped onto the units in features/.
namespace timbrel {

std::vector<std::string> FeatureKindNames();

absl::StatusOr<v1::ExtractFeaturesResponse> ComputeFeatures(std::span<const float> samples,
                                                            const std::string& kind,
                                                            const v1::FeatureOptions& options,
                                                            const Interrupt& interrupt = {});

absl::StatusOr<v1::TrackPartialsResponse> ComputePartials(std::span<const float> samples,
                                                          const v1::FeatureOptions& options,
                                                          bool include_audio,
                                                          const Interrupt& interrupt = {});

}  // namespace timbrel

#endif  // TIMBREL_SERVER_FEATURE_KINDS_H_
