#ifndef TIMBREL_MODELS_HEADS_TERM_WEIGHTS_H_
#define TIMBREL_MODELS_HEADS_TERM_WEIGHTS_H_

#include <span>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

// The text files of weights that are built in. A line has a term and its weight, or is a comment.
namespace timbrel {

// A term that the file lacks has no weight yet.
std::vector<float> ParseWeights(absl::string_view file, std::span<const char* const> terms);

std::string FormatWeights(std::span<const char* const> terms, std::span<const float> weights);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_TERM_WEIGHTS_H_
