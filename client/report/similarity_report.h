#ifndef TIMBREL_CLIENT_REPORT_SIMILARITY_REPORT_H_
#define TIMBREL_CLIENT_REPORT_SIMILARITY_REPORT_H_

#include <string>
#include <vector>

#include "features/math/matrix.h"

namespace timbrel {

struct SimilarityReport {
  struct Feature {
    std::string name;
    Matrix means;
  };

  std::vector<std::string> labels;
  std::vector<Feature> features;
};

// `format` is "table", "csv", "json", "npy" or "svg".
std::string FormatSimilarity(const SimilarityReport& report, const std::string& format);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_SIMILARITY_REPORT_H_
