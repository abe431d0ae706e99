#ifndef TIMBREL_SERVER_TRANSPORT_AUTHORIZER_H_
#define TIMBREL_SERVER_TRANSPORT_AUTHORIZER_H_

#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace timbrel {

enum class Access { kUse, kChangeModels };

// Decides by bearer tokens who may do what.
struct Authorizer {
  std::string classify_token;  // Without one, anyone may use the models.
  std::string admin_token;     // Also allows all that the other does.
  bool loopback_only = true;

  // `authorization` is the header: "Bearer TOKEN".
  absl::Status Check(Access access, absl::string_view authorization) const;
};

// Whether only this machine can reach "HOST:PORT".
bool IsLoopback(absl::string_view address);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_AUTHORIZER_H_
