#include "api/credentials.h"

#include <algorithm>
#include <cstdlib>

#include "absl/strings/ascii.h"
#include "base/files.h"
#include "base/status_macros.h"

namespace timbrel {

absl::StatusOr<std::string> ReadSecretFile(const std::string& path) {
  if (path.empty()) return "";
  const absl::StatusOr<std::string> bytes = ReadFile(path, 1 << 22);
  TIMBREL_RETURN_IF_ERROR(About(path, bytes.status()));
  const absl::string_view secret = absl::StripAsciiWhitespace(*bytes);
  if (secret.empty()) return absl::InvalidArgumentError(path + ": the file is empty");
  return std::string(secret);
}

absl::Status CheckToken(const std::string& token) {
  constexpr size_t kLongestTokenBytes = 4096;
  if (token.size() <= kLongestTokenBytes && std::ranges::all_of(token, absl::ascii_isgraph))
    return absl::OkStatus();
  return absl::InvalidArgumentError("a token is one line of ASCII without spaces");
}

absl::StatusOr<std::string> ReadToken(const std::string& path, const char* variable) {
  TIMBREL_ASSIGN_OR_RETURN(std::string token, ReadSecretFile(path));
  const char* value = std::getenv(variable);
  if (path.empty() && value != nullptr) token = std::string(absl::StripAsciiWhitespace(value));
  TIMBREL_RETURN_IF_ERROR(About(path.empty() ? variable : path, CheckToken(token)));
  return token;
}

}  // namespace timbrel
