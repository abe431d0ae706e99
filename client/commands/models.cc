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
#include "client/report/text_table.h"
#include "models/model_file.h"

namespace timbrel {
namespace {

struct ModelsFlags {
  ServiceFlags service;
  std::string format = "table";
  std::string file;
  std::string name;
  bool yes = false;
};

std::string VersionText(const v1::ModelInfo& model) {
  return model.version() > 0 ? absl::StrCat(model.version()) : "-";
}

absl::Status ListModels(ModelsFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  TIMBREL_ASSIGN_OR_RETURN(const v1::ListModelsResponse response, api->ListModels({}));
  TextTable table = {{"NAME", "VERSION", "RECIPE", "LABELS", "CLIPS", "BYTES", "CHECKSUM"}};
  for (const v1::ModelInfo& model : response.models()) {
    table.push_back({model.name(), VersionText(model), model.recipe().name(),
                     absl::StrCat(model.labels_size()),
                     absl::StrCat(model.provenance().num_clips()), absl::StrCat(model.size_bytes()),
                     model.checksum()});
  }
  if (flags.format == "json") return PrintAsJson(response);
  Print(TableAsText(table));
  return absl::OkStatus();
}

absl::Status ShowModel(ModelsFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  v1::GetModelRequest request;
  request.set_model(flags.service.model);
  TIMBREL_ASSIGN_OR_RETURN(const v1::GetModelResponse response, api->GetModel(request));
  const v1::ModelInfo& model = response.model();
  const v1::Provenance& provenance = model.provenance();
  const TextTable table = {
      {"name", model.name()},
      {"version", VersionText(model)},
      {"description", provenance.description()},
      {"labels", absl::StrJoin(model.labels(), " ")},
      {"instruments", absl::StrJoin(model.instruments(), " ")},
      {"recipe", absl::StrCat(model.recipe().name(), ", C=", model.recipe().c(),
                              ", gamma=", model.recipe().gamma())},
      {"features", absl::StrJoin(model.recipe().features(), " ")},
      {"trained on", absl::StrCat(provenance.num_clips(), " clips, with seed ", provenance.seed(),
                                  ", by Timbrel ", provenance.timbrel_version())},
      {"taught since", absl::StrCat(provenance.num_taught_clips(), " clips")},
      {"support vectors", absl::StrCat(model.num_support_vectors())},
      {"file",
       absl::StrCat(model.size_bytes(), " bytes, format ", model.format_version(), ", features ",
                    model.feature_version(), ", checksum ", model.checksum())}};
  if (flags.format == "json") return PrintAsJson(response);
  Print(TableAsText(table));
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
      program.Command("models", "List, show, push, pull or delete named models",
                      "  timbrel models list --server 127.0.0.1:50051\n"
                      "  timbrel models push mine.tmbl --name drums --server 127.0.0.1:50051\n"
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
           "NAME, NAME@VERSION or a file (default: the built-in one)");
  Flags push = add("push", "Store a model file as the next version of a name", PushModel);
  push.Add("FILE", "", &flags->file, "A model file").Required();
  push.Add("--name", "NAME", &flags->name, "Its name (default: the file's)");
  Flags pull = add("pull", "Fetch a model as a file", PullModel);
  pull.Add("MODEL", "", &flags->service.model, "NAME or NAME@VERSION").Required();
  pull.Add("--out", "FILE", &flags->file, "Where it goes").Required();
  Flags erase = add("delete", "Delete one version of a model, or all", DeleteModel);
  erase.Add("MODEL", "", &flags->name, "NAME@VERSION, or NAME for all").Required();
  erase.Add("--yes", "", &flags->yes, "Do not ask on a terminal before deleting all versions");
}

}  // namespace timbrel
