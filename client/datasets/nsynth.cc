#include "client/datasets/nsynth.h"

#include <algorithm>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "api/json_value.h"

namespace timbrel {
namespace {

// The fields that end in "_str" spell out what the others number.
std::string NsynthField(const Json& example, const std::string& name) {
  for (const std::string& key : {name + "_str", "instrument_" + name + "_str", name}) {
    const auto found = example.find(key);
    if (found != example.end() && found->is_primitive())
      return found->is_string() ? found->get<std::string>() : found->dump();
  }
  return "";
}

}  // namespace

absl::StatusOr<Dataset> ReadNsynth(const std::filesystem::path& examples_json,
                                   const DatasetOptions& options) {
  const std::string label_field = options.label_column.empty() ? "family" : options.label_column;
  Dataset clips;
  std::string name;
  // Each example is dropped once it is read: all 300,000 as a tree would take a gigabyte.
  const auto take = [&](int depth, Json::parse_event_t event, const Json& value) {
    if (depth == 1 && event == Json::parse_event_t::key) name = value.get<std::string>();
    if (depth != 1 || event != Json::parse_event_t::object_end) return depth < 8;
    DatasetClip clip{
        .path = (examples_json.parent_path() / "audio" / (name + ".wav")).string(),
        .labels = {NsynthField(value, label_field), NsynthField(value, "instrument"),
                   NsynthField(
                       value, options.group_column.empty() ? "instrument" : options.group_column)}};
    if (const auto pitch = value.find("pitch");
        pitch != value.end() && pitch->is_number_unsigned() && *pitch < 128)
      clip.labels.note = pitch->get<int>();
    clips.push_back(std::move(clip));
    return false;
  };
  std::ifstream file(examples_json);
  if (!file) return absl::NotFoundError("cannot open examples.json");
  if (!Json::parse(file, take, /*allow_exceptions=*/false).is_object() || clips.empty()) {
    return absl::InvalidArgumentError(
        "examples.json is not valid JSON with an object for each clip");
  }
  const auto unlabelled = std::ranges::find_if(
      clips, [](const DatasetClip& clip) { return clip.labels.label.empty(); });
  if (unlabelled != clips.end())
    return absl::InvalidArgumentError(
        absl::StrCat(unlabelled->path, " has no field \"", label_field, "\" in examples.json"));
  std::ranges::sort(clips, {}, &DatasetClip::path);
  return clips;
}

}  // namespace timbrel
