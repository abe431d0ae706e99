#ifndef TIMBREL_CLIENT_REPORT_FEATURE_PICTURES_H_
#define TIMBREL_CLIENT_REPORT_FEATURE_PICTURES_H_

#include <span>
#include <string>

#include "timbrel/v1/features.pb.h"

// SVG pictures of FeatureService's results.
namespace timbrel {

struct NamedFeatures {
  std::string kind;
  v1::ExtractFeaturesResponse features;
};

// The features one under another, over a common time axis.
std::string DrawFeatures(const std::string& title, std::span<const NamedFeatures> all);

// The tracks, and the waves of the resynthesis and the residual. `partials` must include its audio.
std::string DrawPartials(const std::string& title, const v1::TrackPartialsResponse& partials);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_FEATURE_PICTURES_H_
