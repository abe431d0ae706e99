#include "server/transport/authorizer.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <array>

#include "absl/strings/match.h"
#include "api/address.h"

namespace timbrel {
namespace {

// Through digests, so that the time tells neither where the two differ nor how long the token is.
bool MatchesToken(absl::string_view given, absl::string_view token) {
  std::array<std::array<unsigned char, SHA256_DIGEST_LENGTH>, 2> digests{};
  SHA256(reinterpret_cast<const unsigned char*>(given.data()), given.size(), digests[0].data());
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digests[1].data());
  return CRYPTO_memcmp(digests[0].data(), digests[1].data(), SHA256_DIGEST_LENGTH) == 0 &&
         !token.empty();
}

}  // namespace

absl::Status Authorizer::Check(Access access, absl::string_view authorization) const {
  if (access == Access::kUse && classify_token.empty()) return absl::OkStatus();
  if (access == Access::kChangeModels && admin_token.empty()) {
    if (loopback_only && classify_token.empty()) return absl::OkStatus();
    return absl::PermissionDeniedError(
        "this server changes no models until it has an admin token; start it with "
        "--admin-token-file");
  }
  constexpr absl::string_view kScheme = "Bearer ";
  const absl::string_view given = absl::StartsWithIgnoreCase(authorization, kScheme)
                                      ? authorization.substr(kScheme.size())
                                      : "";
  const bool admin = MatchesToken(given, admin_token);
  const bool user = MatchesToken(given, classify_token);
  if (admin || (user && access == Access::kUse)) return absl::OkStatus();
  if (user)
    return absl::PermissionDeniedError(
        "this token may classify but not change models; use the admin token");
  return absl::UnauthenticatedError(
      "the token is missing or wrong; give it with --token-file or TIMBREL_TOKEN");
}

bool IsLoopback(absl::string_view address) {
  return IsSocketFile(address) || Address::Parse(address).value_or(Address()).IsLoopback();
}

}  // namespace timbrel
