#ifndef TIMBREL_CLIENT_REPORT_SPACE_REPORT_H_
#define TIMBREL_CLIENT_REPORT_SPACE_REPORT_H_

#include <string>

#include "client/datasets/dataset.h"
#include "models/studies/timbre_space.h"

namespace timbrel {

// `clips` are the space's sounds, in order. `format` is "table", "csv", "json", "npy" or "svg".
std::string FormatSpace(const TimbreSpace& space, const Dataset& clips, const std::string& format);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_SPACE_REPORT_H_
