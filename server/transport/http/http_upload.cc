#include "server/transport/http/http_upload.h"

#include <google/protobuf/util/json_util.h>

#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "api/json_value.h"
#include "audio/limits.h"
#include "base/text.h"
#include "features/pitch/notes.h"
#include "server/transport/http/form.h"
#include "server/transport/inflate.h"

namespace timbrel {
namespace {

constexpr size_t kFormOverheadBytes = 1 << 14;
constexpr size_t kLongestFieldBytes = 1 << 16;

// Turns "lowest_note":"G3" into "lowest_note":55. It works in place, because the text may hold a
// large clip; no number is longer than a name with its quotes.
absl::Status NumberTheNotes(std::string& json) {
  constexpr char kBlanks[] = " \t\r\n";
  constexpr size_t kLongestName = 16;
  for (const std::string key :
       {R"("lowest_note")", R"("lowestNote")", R"("highest_note")", R"("highestNote")"}) {
    for (size_t at = json.find(key); at != std::string::npos; at = json.find(key, at + 1)) {
      const size_t colon = json.find_first_not_of(kBlanks, at + key.size());
      if (colon == std::string::npos || json[colon] != ':') continue;
      const size_t quote = json.find_first_not_of(kBlanks, colon + 1);
      if (quote == std::string::npos || json[quote] != '"') continue;
      const std::string rest = json.substr(quote + 1, kLongestName);
      const std::string name = rest.substr(0, rest.find('"'));
      TIMBREL_ASSIGN_OR_RETURN(const int note, ParseNote(ToUtf8(name)));
      json.replace(quote, name.size() + 2,
                   absl::StrFormat("%*d", static_cast<int>(name.size()) + 2, note));
    }
  }
  return absl::OkStatus();
}

absl::Status MergeJson(std::string json, google::protobuf::Message& message) {
  TIMBREL_RETURN_IF_ERROR(NumberTheNotes(json));
  const std::unique_ptr<google::protobuf::Message> part(message.New());
  const auto status = google::protobuf::util::JsonStringToMessage(json, part.get());
  if (!status.ok())
    return absl::InvalidArgumentError(
        absl::StrCat("bad request field: ", status.message().ToString().substr(0, 200)));
  message.MergeFrom(*part);
  return absl::OkStatus();
}

const google::protobuf::FieldDescriptor* FieldOf(const std::string& key,
                                                 const google::protobuf::Descriptor& message) {
  const std::string name = key.substr(0, key.find('.'));
  const auto* field = message.FindFieldByName(name);
  return field != nullptr ? field : message.FindFieldByCamelcaseName(name);
}

bool IsJson(const HttpRequest& http) {
  return absl::StartsWithIgnoreCase(http.Header("content-type"), "application/json");
}

// "options.KEY" if only the request's `options` have such a field, and else the key itself.
std::string FullKey(const std::string& key, const google::protobuf::Descriptor& request) {
  const auto* options = request.FindFieldByName("options");
  const bool is_option = FieldOf(key, request) == nullptr && options != nullptr &&
                         FieldOf(key, *options->message_type()) != nullptr;
  return is_option ? "options." + key : key;
}

// A parameter is a field of the request, such as a4_hz=442, families=brass,reed or
// options.hop_length=256.
absl::Status MergeParameter(const std::string& key, absl::string_view value,
                            google::protobuf::Message& message) {
  const auto* field = FieldOf(key, *message.GetDescriptor());
  if (field == nullptr)
    return absl::InvalidArgumentError(
        absl::StrCat("there is no parameter \"", key.substr(0, 100), "\""));
  if (value.size() > kLongestFieldBytes)
    return absl::InvalidArgumentError(
        absl::StrCat("the parameter \"", key.substr(0, 100), "\" is too long"));
  const std::pair<std::string, std::string> names = absl::StrSplit(key, absl::MaxSplits('.', 1));
  const std::string text = ToUtf8(value);
  const std::vector<std::string> items = absl::StrSplit(text, ',');
  const auto* leaf =
      field->message_type() == nullptr ? field : FieldOf(names.second, *field->message_type());
  Json json = leaf != nullptr && leaf->is_repeated() ? Json(items) : Json(text);
  // A form's checkbox sends "on".
  if (leaf != nullptr && leaf->type() == google::protobuf::FieldDescriptor::TYPE_BOOL &&
      (text == "on" || text == "off"))
    json = text == "on";
  if (!names.second.empty()) json = Json::object({{ToUtf8(names.second), json}});
  return MergeJson(JsonLine(Json::object({{names.first, json}})), message);
}

absl::Status InflateBody(HttpRequest& http, const AudioLimits& limits, BodyBudget::Lease& lease) {
  const std::string encoding = absl::AsciiStrToLower(http.Header("content-encoding"));
  if (encoding.empty() || encoding == "identity") return absl::OkStatus();
  if (encoding != "gzip" && encoding != "x-gzip" && encoding != "deflate" && encoding != "br")
    return absl::InvalidArgumentError("the Content-Encoding must be gzip, deflate or br");
  const size_t packed = http.body.size();
  size_t total = 0;
  const auto admit = [&](size_t piece) {
    if (http.interrupt) TIMBREL_RETURN_IF_ERROR(http.interrupt());
    TIMBREL_RETURN_IF_ERROR(CheckBodySize(total += piece, http, limits));
    return lease.Grow(piece);
  };
  TIMBREL_ASSIGN_OR_RETURN(
      http.body,
      Inflate(http.body, encoding == "br" ? Compression::kBrotli : Compression::kZlibOrGzip,
              LargestBodyBytes(limits), admit));
  lease.Shrink(packed);
  return absl::OkStatus();
}

// Leaves the form's clip as the body. A file named `score` goes to the field `score_file`. Fields
// that the request lacks, such as a button's, or that were left empty, are passed over.
absl::Status TakeForm(HttpRequest& http, google::protobuf::Message& message) {
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<FormPart> parts,
                           ParseForm(http.body, http.Header("content-type")));
  absl::string_view file;
  bool has_file = false;
  for (const FormPart& part : parts) {
    const auto* own_field = FieldOf(absl::StrCat(absl::StripSuffix(part.name, "_file"), "_file"),
                                    *message.GetDescriptor());
    if (part.has_file_name && own_field != nullptr) {
      if (!part.content.empty())
        message.GetReflection()->SetString(&message, own_field, std::string(part.content));
    } else if (part.has_file_name || part.name == "audio" || part.name == "file") {
      if (!file.empty() && !part.content.empty())
        return absl::InvalidArgumentError("the form has several files; send one a call");
      if (file.empty()) file = part.content;
      has_file = true;
    } else if (const std::string key = FullKey(part.name, *message.GetDescriptor());
               FieldOf(key, *message.GetDescriptor()) != nullptr && !part.content.empty()) {
      TIMBREL_RETURN_IF_ERROR(MergeParameter(key, part.content, message));
    }
  }
  if (!has_file)
    return absl::InvalidArgumentError("the form has no file; send one as the field `audio`");
  const size_t start = file.data() - http.body.data();
  http.body.resize(start + file.size());
  http.body.erase(0, start);
  return absl::OkStatus();
}

}  // namespace

// Base64 takes a third more, and some writers add line breaks or escape its slashes.
size_t LargestBodyBytes(const AudioLimits& limits) {
  return limits.max_bytes + limits.max_bytes * 2 / 5 + kFormOverheadBytes;
}

absl::Status CheckBodySize(uint64_t bytes, const HttpRequest& request, const AudioLimits& limits) {
  return bytes <= (IsJson(request) ? LargestBodyBytes(limits)
                                   : limits.max_bytes + kFormOverheadBytes)
             ? absl::OkStatus()
             : CheckSize(std::numeric_limits<int64_t>::max(), limits);
}

absl::Status ReadUpload(HttpRequest& http, const AudioLimits& limits, BodyBudget::Lease& lease,
                        google::protobuf::Message& message) {
  TIMBREL_RETURN_IF_ERROR(InflateBody(http, limits, lease));
  if (IsJson(http)) {
    TIMBREL_RETURN_IF_ERROR(MergeJson(std::exchange(http.body, {}), message));
  } else {
    if (absl::StartsWithIgnoreCase(http.Header("content-type"), "multipart/form-data"))
      TIMBREL_RETURN_IF_ERROR(TakeForm(http, message));
    message.GetReflection()->SetString(&message, FieldOf("audio", *message.GetDescriptor()),
                                       std::move(http.body));
  }
  for (const auto& [key, value] : http.query)
    TIMBREL_RETURN_IF_ERROR(MergeParameter(FullKey(key, *message.GetDescriptor()), value, message));
  return absl::OkStatus();
}

}  // namespace timbrel
