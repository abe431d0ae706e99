#ifndef TIMBREL_API_CREDENTIALS_H_
#define TIMBREL_API_CREDENTIALS_H_

#include <string>

#include "absl/status/statusor.h"

namespace timbrel {

// A file of keys, certificates or a token, without outer white space. Empty for an empty path.
absl::StatusOr<std::string> ReadSecretFile(const std::string& path);

// Refuses what a header cannot carry, and never shows it.
absl::Status CheckToken(const std::string& token);

// The token in `path` if that is given, or else in the environment variable; empty for none.
// There is no flag for a token itself, because every user of a machine can read command lines.
absl::StatusOr<std::string> ReadToken(const std::string& path, const char* variable);

// PEM files. Without a certificate there is no TLS; with `client_ca`, callers need a certificate
// too.
struct ServerTls {
  std::string certificate;
  std::string key;
  std::string client_ca;
};

}  // namespace timbrel

#endif  // TIMBREL_API_CREDENTIALS_H_
