#ifndef TIMBREL_MODELS_MODEL_STORE_H_
#define TIMBREL_MODELS_MODEL_STORE_H_

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/model.h"

namespace timbrel {

struct NamedModel {
  std::string name;
  int version = 0;  // 0 for one that is not stored.
  std::shared_ptr<const Model> model;

  // "NAME@3", or "NAME" without a version.
  std::string Reference() const;
  v1::ModelInfo Info() const;
};

absl::Status CheckModelName(absl::string_view name);

// Named models in a folder, as NAME/VERSION.tmbl, and their aliases, as NAME/ALIAS.alias with a
// version's number in it. The folder is the only state, so any number of processes may share it. A
// reference is "NAME", "NAME@VERSION" or "NAME@ALIAS". Thread-safe.
class ModelStore {
 public:
  // Told once of each file that cannot be loaded.
  using DamageReport = std::function<void(const absl::Status&)>;

  ModelStore(std::filesystem::path folder, DamageReport report)
      : folder_(std::move(folder)), report_(std::move(report)) {}

  // Finds a model. A reference without a version means the latest one that is not damaged.
  absl::StatusOr<NamedModel> Find(absl::string_view reference);
  std::vector<v1::ModelInfo> List();
  // Its Info(), with its aliases.
  v1::ModelInfo Describe(const NamedModel& found) const;
  absl::StatusOr<std::string> Read(const NamedModel& found) const;

  // The model is on the disk, whole, when this returns OK.
  absl::StatusOr<NamedModel> Publish(const std::string& name, absl::string_view bytes);
  // Returns the versions that were deleted. If one has an alias, none is.
  absl::StatusOr<std::vector<int>> Delete(absl::string_view reference);
  // After any crash the alias is as it was, or as it was asked to be.
  absl::StatusOr<v1::SetAliasResponse> SetAlias(const v1::SetAliasRequest& request);

 private:
  struct Loaded;

  std::filesystem::path PathOf(const std::string& name, int version) const;
  std::vector<int> NumbersInUse(const std::string& name) const;
  absl::StatusOr<int> VersionOf(const std::string& name, const std::string& alias) const;
  std::vector<std::string> AliasesOf(const std::string& name, int version) const;
  absl::StatusOr<NamedModel> Load(const std::string& name, int version);

  std::filesystem::path folder_;
  DamageReport report_;
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Loaded>> loaded_;
  uint64_t uses_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_MODEL_STORE_H_
