#include "models/model_store.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/files.h"
#include "base/posix_io.h"
#include "base/status_macros.h"
#include "models/model_file.h"

namespace timbrel {
namespace {

constexpr size_t kMaxLoadedModels = 16;
constexpr int kMaxVersion = 1'000'000'000;
// A deleted version keeps its file, with this in it, so that its number is never given out again.
constexpr absl::string_view kTombstone = "deleted\n";

constexpr char kAliasExtension[] = ".alias";

struct Reference {
  std::string name;
  int version = 0;
  std::string alias;
};

bool IsAlias(absl::string_view text) {
  return !text.empty() && text.size() <= 64 && absl::ascii_isalpha(text[0]) &&
         std::ranges::all_of(text,
                             [](char c) { return absl::ascii_isalnum(c) || c == '-' || c == '_'; });
}

absl::StatusOr<Reference> ParseReference(absl::string_view text) {
  const size_t at = text.find('@');
  Reference reference{std::string(text.substr(0, at))};
  TIMBREL_RETURN_IF_ERROR(CheckModelName(reference.name));
  if (at == absl::string_view::npos) return reference;
  if (IsAlias(text.substr(at + 1))) {
    reference.alias = std::string(text.substr(at + 1));
  } else if (!absl::SimpleAtoi(text.substr(at + 1), &reference.version) || reference.version < 1) {
    return absl::InvalidArgumentError(
        "a model's version is a number from 1, as in NAME@3, or an alias, as in NAME@prod");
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

absl::StatusOr<int> ModelStore::VersionOf(const std::string& name, const std::string& alias) const {
  constexpr int kLongestAliasFile = 16;
  const std::string reference = absl::StrCat(name, "@", alias);
  const absl::StatusOr<std::string> text =
      ReadFile(folder_ / name / (alias + kAliasExtension), kLongestAliasFile);
  if (absl::IsNotFound(text.status())) return NoSuchModel(reference);
  TIMBREL_RETURN_IF_ERROR(About(reference, text.status()));
  if (int version = 0; absl::SimpleAtoi(*text, &version) && version > 0) return version;
  return absl::DataLossError(reference + " is damaged; set it again with `timbrel models alias`");
}

std::vector<std::string> ModelStore::AliasesOf(const std::string& name, int version) const {
  std::vector<std::string> aliases;
  for (const std::filesystem::path& path : EntriesOf(folder_ / name)) {
    const std::string alias = path.stem().string();
    if (path.extension() == kAliasExtension && IsAlias(alias) &&
        VersionOf(name, alias).value_or(0) == version)
      aliases.push_back(alias);
  }
  return aliases;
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
  if (!wanted.alias.empty()) {
    TIMBREL_ASSIGN_OR_RETURN(const int version, VersionOf(wanted.name, wanted.alias));
    return Load(wanted.name, version);
  }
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
        models.push_back(Describe(*found));
    }
  }
  return models;
}

v1::ModelInfo ModelStore::Describe(const NamedModel& found) const {
  v1::ModelInfo info = found.Info();
  for (const std::string& alias : AliasesOf(found.name, found.version)) info.add_aliases(alias);
  return info;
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
  if (!wanted.alias.empty()) {
    return absl::InvalidArgumentError(absl::StrCat(
        reference, " is an alias; delete a version by its number, or take the alias away with ",
        "`timbrel models alias ", wanted.name, " ", wanted.alias, " --remove`"));
  }
  std::vector<int> versions = NumbersInUse(wanted.name);
  std::erase_if(versions, [&](int version) {
    return (wanted.version > 0 && version != wanted.version) ||
           IdentityOf(PathOf(wanted.name, version)).empty();
  });
  if (versions.empty()) return NoSuchModel(reference);
  TIMBREL_ASSIGN_OR_RETURN(const auto lock, LockFolder(folder_ / wanted.name));
  for (const int version : versions) {
    const std::vector<std::string> aliases = AliasesOf(wanted.name, version);
    if (aliases.empty()) continue;
    return absl::FailedPreconditionError(absl::StrCat(
        wanted.name, "@", version, " has the alias ", aliases[0], ", so nothing was deleted; move ",
        "the alias, or take it away with `timbrel models alias ", wanted.name, " ", aliases[0],
        " --remove`"));
  }
  for (const int version : versions)
    TIMBREL_RETURN_IF_ERROR(WriteFileAtomically(PathOf(wanted.name, version), kTombstone));
  return versions;
}

absl::StatusOr<v1::SetAliasResponse> ModelStore::SetAlias(const v1::SetAliasRequest& request) {
  TIMBREL_ASSIGN_OR_RETURN(const Reference wanted, ParseReference(request.model()));
  if (!IsAlias(request.alias())) {
    return absl::InvalidArgumentError(
        "an alias has up to 64 letters, digits, dashes and underscores, and starts with a letter");
  }
  if (NumbersInUse(wanted.name).empty()) return NoSuchModel(request.model());
  // Under the lock, no version is deleted between being found and getting its alias.
  TIMBREL_ASSIGN_OR_RETURN(const auto lock, LockFolder(folder_ / wanted.name));
  const std::filesystem::path path = folder_ / wanted.name / (request.alias() + kAliasExtension);
  v1::SetAliasResponse response;
  response.set_version(0);
  response.set_previous_version(VersionOf(wanted.name, request.alias()).value_or(0));
  if (request.remove()) {
    if (unlink(path.c_str()) != 0) {
      return errno == ENOENT ? NoSuchModel(absl::StrCat(wanted.name, "@", request.alias()))
                             : LastError("remove the alias");
    }
    SyncFolder(folder_ / wanted.name);
    return response;
  }
  TIMBREL_ASSIGN_OR_RETURN(const NamedModel found, Find(request.model()));
  TIMBREL_RETURN_IF_ERROR(WriteFileAtomically(path, absl::StrCat(found.version, "\n")));
  response.set_version(found.version);
  return response;
}

}  // namespace timbrel
