#ifndef TIMBREL_MODELS_ANSWERS_EXPECTATION_H_
#define TIMBREL_MODELS_ANSWERS_EXPECTATION_H_

#include <optional>
#include <span>
#include <string>

#include "models/heads/head.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

struct NamedTimbre {
  v1::Family family;
  std::optional<v1::Instrument> instrument;
};

// A request may allow only some families or `instruments`. The best of those, `restricted`, says
// nothing of whether the sound is any of them; the answer without the restriction, `free`, does.
// This keeps the labels of `restricted`, and lowers its confidences to what `free` leaves them.
void WeighExpectation(const Head& head, const NamedTimbre& free,
                      std::span<const std::string> instruments, NamedTimbre& restricted);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_EXPECTATION_H_
