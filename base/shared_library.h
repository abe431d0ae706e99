#ifndef TIMBREL_BASE_SHARED_LIBRARY_H_
#define TIMBREL_BASE_SHARED_LIBRARY_H_

#include <dlfcn.h>

#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"

namespace timbrel {

// A library that is loaded on first need and then stays, so that other work pays no start-up time.
class SharedLibrary {
 public:
  // `package` is what the user should install if the library is missing.
  SharedLibrary(const std::string& file, const std::string& package)
      : handle_(dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL)) {
    if (handle_ == nullptr) {
      status_ = absl::FailedPreconditionError(
          absl::StrCat("cannot load ", file, " (", dlerror(), "); install ", package));
    }
  }

  template <typename Function>
  Function* Find(const char* name) {
    void* address = handle_ == nullptr ? nullptr : dlsym(handle_, name);
    if (address == nullptr)
      status_.Update(absl::FailedPreconditionError(absl::StrCat("cannot find ", name)));
    return reinterpret_cast<Function*>(address);
  }

  // OK if the library and every function asked for were found.
  const absl::Status& status() const { return status_; }

 private:
  void* handle_;
  absl::Status status_;
};

// Declares a member that points to `function` in `library`, under the function's own name.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define TIMBREL_IMPORT(library, function) \
  decltype(&::function) function = (library).Find<decltype(::function)>(#function)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace timbrel

#endif  // TIMBREL_BASE_SHARED_LIBRARY_H_
