#include "models/model_store.h"

#include <sys/stat.h>

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "models/model_file.h"

namespace timbrel {
namespace {

constexpr size_t kMaxLoadedModels = 16;
constexpr int kMaxVersion = 1'000'000'000;
// A deleted version keeps its file, with this in it, so that its number is never given out again.
constexpr absl::string_view kTombstone = "deleted\n";

struct Reference {
  std::string name;
  int version = 0;
};

absl::StatusOr<Reference> ParseReference(absl::string_view text) {
  const size_t at = text.find('@');
  Reference reference{std::string(text.substr(0, at))};
  TIMBREL_RETURN_IF_ERROR(CheckModelName(reference.name));
  if (at != absl::string_view::npos &&
      (!absl::SimpleAtoi(text.substr(at + 1), &reference.version) || reference.version < 1)) {
    return absl::InvalidArgumentError("a model's version is a number from 1, as in NAME@3");
  }
  return reference;
}

std::vector<std::filesystem::path> EntriesOf(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error))
    paths.push_back(entry->path());
  std::ranges::sort(paths);
  return paths;
}

// What tells a file from one that replaced it; empty for one that is absent or deleted.
std::string IdentityOf(const std::filesystem::path& path) {
  struct stat info = {};
  if (stat(path.c_str(), &info) != 0 || !S_ISREG(info.st_mode)) return "";
  if (info.st_size == std::ssize(kTombstone) &&
      ReadFile(path, info.st_size).value_or("") == kTombstone)
    return "";
  return absl::StrCat(path.string(), " ", info.st_ino, " ", info.st_size, " ", info.st_mtim.tv_sec,
                      " ", info.st_mtim.tv_nsec);
}

// Removes the temporary files that a killed publisher left behind.
void RemoveStaleTemporaries(const std::filesystem::path& folder) {
  for (const std::filesystem::path& path : EntriesOf(folder)) {
    std::error_code error;
    const auto age = std::filesystem::file_time_type::clock::now() -
                     std::filesystem::last_write_time(path, error);
    if (!error && path.filename().string().starts_with(".timbrel-") && age > std::chrono::hours(1))
      std::filesystem::remove(path, error);
  }
}

absl::Status NoSuchModel(absl::string_view reference) {
  return absl::NotFoundError(
      absl::StrCat("there is no model \"", reference, "\"; `timbrel models list` shows them"));
}

}  // namespace

struct ModelStore::Loaded {
  std::once_flag once;
  absl::StatusOr<std::shared_ptr<const Model>> model;
  uint64_t last_use = 0;
};

std::string NamedModel::Reference() const {
  return version > 0 ? absl::StrCat(name, "@", version) : name;
}

v1::ModelInfo NamedModel::Info() const {
  v1::ModelInfo info = model->info();
  info.set_name(name);
  info.set_version(version);
  return info;
}

absl::Status CheckModelName(absl::string_view name) {
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '-' || c == '_';
  };
  if (name.empty() || name.size() > 64 || !absl::ascii_isalnum(name[0]) ||
      !std::ranges::all_of(name, allowed)) {
    return absl::InvalidArgumentError(
        "a model's name has up to 64 letters, digits, dots, dashes and underscores, and starts "
        "with a letter or a digit");
  }
  if (name == "default" || std::string(name).ends_with(".tmbl")) {
    return absl::InvalidArgumentError(
        "\"default\" is the built-in model, and a name that ends in .tmbl is a file; choose "
        "another name");
  }
  return absl::OkStatus();
}

std::filesystem::path ModelStore::PathOf(const std::string& name, int version) const {
  return folder_ / name / absl::StrCat(version, ".tmbl");
}

std::vector<int> ModelStore::NumbersInUse(const std::string& name) const {
  std::set<int> numbers;
  for (const std::filesystem::path& path : EntriesOf(folder_ / name)) {
    int number = 0;
    if (path.extension() == ".tmbl" && absl::SimpleAtoi(path.stem().string(), &number) &&
        number > 0 && number < kMaxVersion)
      numbers.insert(number);
  }
  return {numbers.begin(), numbers.end()};
}

absl::StatusOr<NamedModel> ModelStore::Load(const std::string& name, int version) {
  NamedModel named{name, version};
  const std::string identity = IdentityOf(PathOf(name, version));
  if (identity.empty()) return NoSuchModel(named.Reference());
  std::shared_ptr<Loaded> loaded;
  {
    const std::lock_guard lock(mutex_);
    loaded = loaded_.emplace(identity, std::make_shared<Loaded>()).first->second;
    loaded->last_use = ++uses_;
    if (loaded_.size() > kMaxLoadedModels) {
      loaded_.erase(std::ranges::min_element(
          loaded_, {}, [](const auto& entry) { return entry.second->last_use; }));
    }
  }
  std::call_once(loaded->once, [&] {
    const absl::StatusOr<std::string> bytes = Read(named);
    loaded->model = bytes.ok() ? Model::FromBytes(*bytes) : bytes.status();
    if (!loaded->model.ok()) report_(About(PathOf(name, version).string(), loaded->model.status()));
    if (bytes.ok()) return;
    const std::lock_guard lock(mutex_);  // A file that could not be read may be readable next time.
    loaded_.erase(identity);
  });
  TIMBREL_RETURN_IF_ERROR(About(named.Reference(), loaded->model.status()));
  named.model = *loaded->model;
  return named;
}

absl::StatusOr<NamedModel> ModelStore::Find(absl::string_view reference) {
  TIMBREL_ASSIGN_OR_RETURN(const Reference wanted, ParseReference(reference));
  if (wanted.version > 0) return Load(wanted.name, wanted.version);
  for (std::vector<int> numbers = NumbersInUse(wanted.name); !numbers.empty(); numbers.pop_back()) {
    if (absl::StatusOr<NamedModel> found = Load(wanted.name, numbers.back()); found.ok())
      return found;
  }
  return NoSuchModel(reference);
}

std::vector<v1::ModelInfo> ModelStore::List() {
  std::vector<v1::ModelInfo> models;
  for (const std::filesystem::path& path : EntriesOf(folder_)) {
    const std::string name = path.filename().string();
    if (!CheckModelName(name).ok()) continue;
    for (const int version : NumbersInUse(name)) {
      if (const absl::StatusOr<NamedModel> found = Load(name, version); found.ok())
        models.push_back(found->Info());
    }
  }
  return models;
}

absl::StatusOr<std::string> ModelStore::Read(const NamedModel& found) const {
  return ReadFile(PathOf(found.name, found.version), kMaxModelBytes);
}

absl::StatusOr<NamedModel> ModelStore::Publish(const std::string& name, absl::string_view bytes) {
  TIMBREL_RETURN_IF_ERROR(CheckModelName(name));
  TIMBREL_ASSIGN_OR_RETURN(auto model, Model::FromBytes(bytes));
  TIMBREL_RETURN_IF_ERROR(MakeFolder(folder_ / name));
  SyncFolder(folder_);
  RemoveStaleTemporaries(folder_ / name);
  const std::vector<int> numbers = NumbersInUse(name);
  // Creating a link fails if the name exists, so of two publishers one moves on to the next number.
  for (int version = numbers.empty() ? 1 : numbers.back() + 1; version < kMaxVersion; ++version) {
    absl::Status status = WriteFileAtomically(PathOf(name, version), bytes, IfExists::kFail);
    if (status.ok()) return NamedModel{name, version, std::move(model)};
    if (!absl::IsAlreadyExists(status)) return status;
  }
  return absl::OutOfRangeError("this name has no version numbers left");
}

absl::StatusOr<std::vector<int>> ModelStore::Delete(absl::string_view reference) {
  TIMBREL_ASSIGN_OR_RETURN(const Reference wanted, ParseReference(reference));
  std::vector<int> deleted;
  for (const int version : NumbersInUse(wanted.name)) {
    if ((wanted.version > 0 && version != wanted.version) ||
        IdentityOf(PathOf(wanted.name, version)).empty())
      continue;
    TIMBREL_RETURN_IF_ERROR(WriteFileAtomically(PathOf(wanted.name, version), kTombstone));
    deleted.push_back(version);
  }
  if (deleted.empty()) return NoSuchModel(reference);
  return deleted;
}

}  // namespace timbrel
