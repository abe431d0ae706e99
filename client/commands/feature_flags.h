#ifndef TIMBREL_CLIENT_COMMANDS_FEATURE_FLAGS_H_
#define TIMBREL_CLIENT_COMMANDS_FEATURE_FLAGS_H_

#include <string>

#include "cli/flags.h"
#include "timbrel/v1/features.pb.h"

namespace timbrel {

// The fields of FeatureOptions. Those left at 0 have the papers' values.
struct FeatureOptionFlags {
  int hop = 0;
  double min_hz = 0;
  int bins_per_octave = 0;
  int levels = 0;
  double threshold_db = 0;
  int bins = 0;
  int fft = 0;
  int coefficients = 0;
  double max_hz = 0;
  std::string style;
  double frequency_resolution = 0;
  double time_resolution = 0;
  int time_slots = 0;
  double fraction = 0;
  double beta = 0;

  // Those of the hierarchical transform.
  void AddTransformFlagsTo(Flags& command);
  void AddOtherFlagsTo(Flags& command);
  v1::FeatureOptions ToMessage() const;
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_FEATURE_FLAGS_H_
