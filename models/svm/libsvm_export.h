#ifndef TIMBREL_MODELS_SVM_LIBSVM_EXPORT_H_
#define TIMBREL_MODELS_SVM_LIBSVM_EXPORT_H_

#include <span>
#include <string>

#include "timbrel/v1/model_file.pb.h"

// libsvm's text formats, written here because its own writer changes the process's locale.
namespace timbrel {

// For svm-predict. Class i has the label i. `svm` must have passed Head::Create().
std::string LibsvmModelText(const v1::SupportVectorMachine& svm);

// One line of a data file.
std::string LibsvmDataLine(int label, std::span<const float> vector);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_SVM_LIBSVM_EXPORT_H_
