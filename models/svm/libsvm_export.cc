#include "models/svm/libsvm_export.h"

#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "features/math/matrix.h"

namespace timbrel {
namespace {

std::string SparseVectorText(std::span<const float> vector) {
  std::string text;
  for (size_t d = 0; d < vector.size(); ++d)
    absl::StrAppendFormat(&text, " %d:%.9g", d + 1, vector[d]);
  return text + "\n";
}

}  // namespace

std::string LibsvmModelText(const v1::SupportVectorMachine& svm) {
  const int num_classes = svm.class_sizes_size();
  const Matrix vectors(svm.dimensions(),
                       {svm.support_vectors().begin(), svm.support_vectors().end()});
  std::vector<int> labels(num_classes);
  std::iota(labels.begin(), labels.end(), 0);
  std::vector<int> class_ends(num_classes);
  std::partial_sum(svm.class_sizes().begin(), svm.class_sizes().end(), class_ends.begin());

  // A vector has a coefficient against each other class, in their order.
  Matrix coefficients(vectors.rows(), num_classes - 1);
  std::string rho;
  auto machine = svm.machines().begin();
  for (int a = 0; a < num_classes; ++a) {
    for (int b = a + 1; b < num_classes; ++b, ++machine) {
      absl::StrAppendFormat(&rho, " %.17g", machine->rho());
      for (int i = 0; i < machine->indices_size(); ++i) {
        coefficients(machine->indices(i), machine->indices(i) < class_ends[a] ? b - 1 : a) =
            machine->coefficients(i);
      }
    }
  }
  std::string text = absl::StrFormat(
      "svm_type c_svc\nkernel_type rbf\ngamma %.9g\nnr_class %d\ntotal_sv %d\nrho%s\nlabel "
      "%s\nnr_sv %s\nSV\n",
      svm.gamma(), num_classes, vectors.rows(), rho, absl::StrJoin(labels, " "),
      absl::StrJoin(svm.class_sizes(), " "));
  const auto add_number = [](std::string* out, float value) {
    absl::StrAppendFormat(out, "%.9g", value);
  };
  for (int r = 0; r < vectors.rows(); ++r)
    absl::StrAppend(&text, absl::StrJoin(coefficients.row(r), " ", add_number),
                    SparseVectorText(vectors.row(r)));
  return text;
}

std::string LibsvmDataLine(int label, std::span<const float> vector) {
  return absl::StrCat(label, SparseVectorText(vector));
}

}  // namespace timbrel
