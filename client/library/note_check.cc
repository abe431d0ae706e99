#include "client/library/note_check.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>

namespace timbrel {
namespace {

// A note near the quarter tone may go by either name.
constexpr double kAgreeingSemitones = 0.65;
constexpr double kLeastShareOfConvention = 0.6;
constexpr int kLeastFilesOfConvention = 2;

bool Agrees(const NoteClaim& claim, int octaves) {
  return std::abs(claim.claimed - 12 * octaves - claim.heard) < kAgreeingSemitones;
}

void CheckFolder(const std::string& folder, const std::vector<NoteClaim>& claims,
                 std::vector<Disagreement>& found) {
  Disagreement convention{folder, claims[0].source, std::nullopt, 0, 0};
  for (const int octaves : {-2, -1, 1, 2}) {
    const int files = static_cast<int>(std::ranges::count_if(
        claims, [&](const NoteClaim& claim) { return Agrees(claim, octaves); }));
    if (files < kLeastFilesOfConvention ||
        files < kLeastShareOfConvention * static_cast<double>(claims.size()))
      continue;
    convention.folder_octaves = octaves;
    convention.files = files;
    found.push_back(convention);
  }
  for (const NoteClaim& claim : claims) {
    if (!Agrees(claim, convention.folder_octaves))
      found.push_back({claim.path, claim.source, claim, convention.folder_octaves});
  }
}

}  // namespace

std::vector<Disagreement> FindDisagreements(std::span<const NoteClaim> claims) {
  std::map<std::pair<std::string, std::string>, std::vector<NoteClaim>> groups;
  for (const NoteClaim& claim : claims) {
    const std::string folder = std::filesystem::path(claim.path).parent_path();
    groups[{folder.empty() ? "." : folder, claim.source}].push_back(claim);
  }
  std::vector<Disagreement> found;
  for (const auto& [key, group] : groups) CheckFolder(key.first, group, found);
  return found;
}

}  // namespace timbrel
