#include "base/output_claim.h"

#include <algorithm>
#include <mutex>
#include <vector>

#include "base/posix_io.h"

namespace timbrel {
namespace {

std::mutex claims_mutex;
std::vector<OutputClaim*> claims;

}  // namespace

OutputClaim::OutputClaim(const std::filesystem::path& path) : file_(StatusOfFile(path)) {
  std::error_code error;
  real_path_ = std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
}

absl::StatusOr<std::unique_ptr<OutputClaim>> OutputClaim::Make(const std::filesystem::path& path) {
  std::unique_ptr<OutputClaim> claim(new OutputClaim(path));
  const std::lock_guard lock(claims_mutex);
  if (std::ranges::count(claims, claim->real_path_, &OutputClaim::real_path_) > 0)
    return absl::FailedPreconditionError("it is named for two outputs; give each its own file");
  claims.push_back(claim.get());
  return claim;
}

OutputClaim::~OutputClaim() {
  const std::lock_guard lock(claims_mutex);
  std::erase(claims, this);
}

absl::Status OutputClaim::CheckInput(const struct stat& file) {
  const std::lock_guard lock(claims_mutex);
  for (OutputClaim* claim : claims) {
    if (!claim->file_ || !IsSameFile(*claim->file_, file)) continue;
    claim->read_ = true;
    return claim->CheckUnread();
  }
  return absl::OkStatus();
}

absl::Status OutputClaim::CheckUnread() const {
  if (!read_) return absl::OkStatus();
  return absl::FailedPreconditionError(
      "it is an input of this run, and the output would replace it; write to another file");
}

}  // namespace timbrel
