#include "client/report/model_report.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/text.h"
#include "client/report/text_table.h"
#include "models/training/held_out.h"

namespace timbrel {
namespace {

std::string VersionText(const v1::ModelInfo& model) {
  return model.version() > 0 ? absl::StrCat(model.version()) : "-";
}

std::string OrDash(const std::string& text) { return text.empty() ? "-" : text; }

}  // namespace

std::string ModelsAsText(const v1::ListModelsResponse& models) {
  TextTable table = {{"NAME", "VERSION", "RECIPE", "LABELS", "CLIPS", "BYTES", "CHECKSUM",
                      "ACCURACY", "DATE", "DATA", "ALIASES", "FLAGS"}};
  for (const v1::ModelInfo& model : models.models()) {
    const v1::Provenance& provenance = model.provenance();
    table.push_back({model.name(), VersionText(model), model.recipe().name(),
                     absl::StrCat(model.labels_size()), absl::StrCat(provenance.num_clips()),
                     absl::StrCat(model.size_bytes()), model.checksum(),
                     provenance.has_held_out() ? Percent(provenance.held_out().accuracy()) : "-",
                     OrDash(provenance.date()), OrDash(provenance.data_hash()),
                     OrDash(absl::StrJoin(model.aliases(), ",")), provenance.flags()});
  }
  return TableAsText(table);
}

std::string ModelAsText(const v1::ModelInfo& model) {
  const v1::Provenance& provenance = model.provenance();
  const v1::Recipe& recipe = model.recipe();
  TextTable table = {
      {"name", model.name()},
      {"version", VersionText(model)},
      {"aliases", OrDash(absl::StrJoin(model.aliases(), " "))},
      {"description", provenance.description()},
      {"labels", absl::StrJoin(model.labels(), " ")},
      {"instruments", absl::StrJoin(model.instruments(), " ")},
      {"recipe", absl::StrCat(recipe.name(), ", C=", recipe.c(), ", gamma=", recipe.gamma())},
      {"features", absl::StrJoin(recipe.features(), " ") + (recipe.gesture() ? " gesture" : "")},
      {"trained on", absl::StrCat(provenance.num_clips(), " clips, with seed ", provenance.seed(),
                                  ", by Timbrel ", provenance.timbrel_version())},
      {"taught since", absl::StrCat(provenance.num_taught_clips(), " clips")},
      {"date", OrDash(provenance.date())},
      {"flags", OrDash(provenance.flags())},
      {"data hash", OrDash(provenance.data_hash())},
      {"support vectors", absl::StrCat(model.num_support_vectors())},
      {"file",
       absl::StrCat(model.size_bytes(), " bytes, format ", model.format_version(), ", features ",
                    model.feature_version(), ", checksum ", model.checksum())}};
  return TableAsText(table) + (provenance.has_held_out() ? "\n" + HeldOutAsText(provenance) : "");
}

std::string HeldOutAsText(const v1::Provenance& provenance) {
  if (!provenance.has_held_out()) return "";
  const v1::HeldOutScores& scores = provenance.held_out();
  TextTable recalls = {{"LABEL", "CLIPS", "RECALL"}};
  for (const v1::HeldOutScores::Recall& recall : scores.recalls())
    recalls.push_back({recall.label(), absl::StrCat(recall.num_clips()), Percent(recall.recall())});
  return absl::StrCat("held-out accuracy: ", Percent(scores.accuracy()), " of ", scores.num_clips(),
                      provenance.num_taught_clips() > 0 ? " taught" : "",
                      " clips\nsplit: ", TerminalText(scores.split()), "\n", TableAsText(recalls),
                      "worst confusions: ",
                      scores.confusions().empty() ? "none" : TerminalText(ShowConfusions(scores)),
                      "\n");
}

}  // namespace timbrel
