#ifndef TIMBREL_CLIENT_DATASETS_INSTRUMENT_NAMES_H_
#define TIMBREL_CLIENT_DATASETS_INSTRUMENT_NAMES_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// Reads a CSV file with the header `instrument,name`.
absl::StatusOr<std::vector<v1::InstrumentName>> ReadInstrumentNames(const std::string& path);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_INSTRUMENT_NAMES_H_
