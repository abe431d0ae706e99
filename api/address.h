#ifndef TIMBREL_API_ADDRESS_H_
#define TIMBREL_API_ADDRESS_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace timbrel {

// HOST:PORT, where an IPv6 host stands in brackets.
struct Address {
  static absl::StatusOr<Address> Parse(absl::string_view text);

  std::string ToString() const;
  // Whether the host can only be this machine.
  bool IsLoopback() const;

  std::string host;  // Without the brackets.
  int port = 0;
};

// Whether `address` names a Unix socket, as gRPC writes one.
bool IsSocketFile(absl::string_view address);
}  // namespace timbrel

#endif  // TIMBREL_API_ADDRESS_H_
