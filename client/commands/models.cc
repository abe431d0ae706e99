#include <unistd.h>

#include <iostream>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/commands/commands.h"
#include "client/commands/service_flags.h"
#include "client/commands/shared_flags.h"
#include "client/report/model_report.h"
#include "models/model_file.h"

namespace timbrel {
namespace {

struct ModelsFlags {
  ServiceFlags service;
  std::string format = "table";
  std::string file;
  std::string name;
  std::string alias;
  bool yes = false;
  bool remove = false;
};

absl::Status ListModels(ModelsFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  TIMBREL_ASSIGN_OR_RETURN(const v1::ListModelsResponse response, api->ListModels({}));
  if (flags.format == "json") return PrintAsJson(response);
  Print(ModelsAsText(response));
  return absl::OkStatus();
}

absl::Status ShowModel(ModelsFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  v1::GetModelRequest request;
  request.set_model(flags.service.model);
  TIMBREL_ASSIGN_OR_RETURN(const v1::GetModelResponse response, api->GetModel(request));
  if (flags.format == "json") return PrintAsJson(response);
  Print(ModelAsText(response.model()));
  return absl::OkStatus();
}

absl::Status PushModel(ModelsFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  absl::StatusOr<std::string> bytes = ReadFile(flags.file, kMaxModelBytes);
  TIMBREL_RETURN_IF_ERROR(
      About(flags.file, bytes.ok() ? ParseModel(*bytes).status() : bytes.status()));
  v1::PushModelRequest request;
  request.set_name(
      ToUtf8(flags.name.empty() ? std::filesystem::path(flags.file).stem().string() : flags.name));
  request.set_file(*std::move(bytes));
  TIMBREL_ASSIGN_OR_RETURN(const v1::PushModelResponse response, api->PushModel(request));
  Print(absl::StrCat(response.model().name(), "@", response.model().version(), "\n"));
  return absl::OkStatus();
}

absl::Status PullModel(ModelsFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const auto out, OutputFile::Open(flags.file, OutputFile::Holds::kModel));
  TIMBREL_ASSIGN_OR_RETURN(const std::string bytes, flags.service.FetchModel());
  return out.Write(bytes);
}

absl::Status SetAlias(ModelsFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  v1::SetAliasRequest request;
  request.set_model(ToUtf8(flags.name));
  request.set_alias(ToUtf8(flags.alias));
  request.set_remove(flags.remove);
  TIMBREL_ASSIGN_OR_RETURN(const v1::SetAliasResponse response, api->SetAlias(request));
  const std::string stem = flags.name.substr(0, flags.name.find('@')) + "@";
  const int before = response.previous_version();
  Say(absl::StrCat(stem, flags.alias, " is ",
                   flags.remove ? "removed" : absl::StrCat(stem, response.version()),
                   before > 0 ? absl::StrCat("; it was ", stem, before) : ""));
  return absl::OkStatus();
}

// A job in the background could not read the answer.
bool CanAsk() {
  const pid_t foreground = tcgetpgrp(STDIN_FILENO);
  return isatty(STDIN_FILENO) != 0 && isatty(STDERR_FILENO) != 0 &&
         (foreground < 0 || foreground == getpgrp());
}

absl::Status ConfirmDeletingAll(Api& api, const std::string& name) {
  TIMBREL_ASSIGN_OR_RETURN(const v1::ListModelsResponse stored, api.ListModels({}));
  std::vector<int> versions;
  for (const v1::ModelInfo& model : stored.models()) {
    if (model.name() == name && model.version() > 0) versions.push_back(model.version());
  }
  if (versions.empty()) return absl::OkStatus();
  std::cerr << "Delete every version of " << name << " (" << absl::StrJoin(versions, ", ")
            << ")? This cannot be undone. [y/N] ";
  std::string answer;
  std::getline(std::cin, answer);
  answer = absl::AsciiStrToLower(absl::StripAsciiWhitespace(answer));
  return answer == "y" || answer == "yes" ? absl::OkStatus()
                                          : absl::CancelledError("nothing was deleted");
}

absl::Status DeleteModel(ModelsFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  if (!flags.yes && flags.name.find('@') == std::string::npos && CanAsk())
    TIMBREL_RETURN_IF_ERROR(ConfirmDeletingAll(*api, flags.name));
  v1::DeleteModelRequest request;
  request.set_model(ToUtf8(flags.name));
  TIMBREL_ASSIGN_OR_RETURN(const v1::DeleteModelResponse response, api->DeleteModel(request));
  Say(absl::StrCat("deleted ", flags.name.substr(0, flags.name.find('@')), ", version ",
                   absl::StrJoin(response.versions(), ", ")));
  return absl::OkStatus();
}

}  // namespace

void AddModelsCommand(Flags& program) {
  const auto flags = std::make_shared<ModelsFlags>();
  Flags models =
      program.Command("models", "List, show, push, pull, alias or delete named models",
                      "  timbrel models list --server 127.0.0.1:50051\n"
                      "  timbrel models push mine.tmbl --name drums --server 127.0.0.1:50051\n"
                      "  timbrel models alias drums@2 prod --server 127.0.0.1:50051\n"
                      "  timbrel models pull drums@2 --out drums.tmbl --models models/");
  const auto add = [&](const char* name, const char* summary, absl::Status (*run)(ModelsFlags&)) {
    Flags command = models.Command(name, summary);
    flags->service.AddFolderFlagTo(command);
    flags->service.AddConnectionFlagsTo(command);
    if (run == ListModels || run == ShowModel)
      command.Add("--format", "FORMAT", &flags->format, "The output").OneOf({"table", "json"});
    command.OnRun([flags, run] { return Conclude(run(*flags)); });
    return command;
  };
  add("list", "List every version of every model", ListModels);
  add("show", "Describe one model", ShowModel)
      .Add("MODEL", "", &flags->service.model,
           "NAME, NAME@VERSION, NAME@ALIAS or a file (default: the built-in one)");
  Flags push = add("push", "Store a model file as the next version of a name", PushModel);
  push.Add("FILE", "", &flags->file, "A model file").Required();
  push.Add("--name", "NAME", &flags->name, "Its name (default: the file's)");
  Flags pull = add("pull", "Fetch a model as a file", PullModel);
  pull.Add("MODEL", "", &flags->service.model, "NAME, NAME@VERSION or NAME@ALIAS").Required();
  pull.Add("--out", "FILE", &flags->file, "Where it goes").Required();
  Flags alias =
      add("alias", "Make NAME@ALIAS name one version: publish it, or roll back", SetAlias);
  alias.Add("MODEL", "", &flags->name, "NAME@VERSION, or another alias").Required();
  alias.Add("ALIAS", "", &flags->alias, "Such as prod").Required();
  alias.Add("--remove", "", &flags->remove, "Take the alias away from this model");
  Flags erase = add("delete", "Delete one version of a model, or all", DeleteModel);
  erase.Add("MODEL", "", &flags->name, "NAME@VERSION, or NAME for all").Required();
  erase.Add("--yes", "", &flags->yes, "Do not ask on a terminal before deleting all versions");
}

}  // namespace timbrel
