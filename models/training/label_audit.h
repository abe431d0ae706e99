#ifndef TIMBREL_MODELS_TRAINING_LABEL_AUDIT_H_
#define TIMBREL_MODELS_TRAINING_LABEL_AUDIT_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/training/training.h"

namespace timbrel {

// What the other clips say of one clip's label.
struct LabelDoubt {
  // Positive where another label is likelier than its own.
  double doubt = 0;
  std::string rival;
};

// A doubt for each example; 0 for a silent one. It finds wrong labels, and measures no accuracy: a
// clip is held out alone and not with its group, because its own instrument's other notes are the
// best witnesses, by their sound and by their labels. Each round leaves the suspects of the one
// before out of the training, as confident learning does (Northcutt, Jiang and Chuang, 2021).
absl::StatusOr<std::vector<LabelDoubt>> AuditLabels(const Analyzer& analyzer, Examples examples,
                                                    TrainingOptions options);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_LABEL_AUDIT_H_
