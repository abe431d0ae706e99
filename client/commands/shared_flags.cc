#include "client/commands/shared_flags.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "base/parallel.h"
#include "base/status_macros.h"
#include "cli/console.h"

namespace timbrel {

void AddJobsFlag(Flags& command, int& jobs) {
  command.Add("--jobs", "N", &(jobs = 0), "How many clips at once (default: the cores)")
      .Within(1, 1024);
  jobs = AvailableCores();
}

void AddReferencePitchFlag(Flags& command, double& a4_hz) {
  command.Add("--a4", "HZ", &a4_hz, "The reference pitch").Within(300, 600);
}

void AddSeedFlag(Flags& command, int64_t& seed) {
  command.Add("--seed", "N", &seed, "The same seed gives the same result").Within(0, 9e15);
}

void OutputFlags::AddTo(Flags& command, std::vector<std::string> formats) {
  formats_ = std::move(formats);
  command.Add("--format", "FORMAT", &format_, "By default the ending of --out, or the first of")
      .OneOf(formats_);
  command.Add("--out", "FILE", &out_, "Write here in place of standard output");
}

std::string OutputFlags::Format() const {
  if (!format_.empty()) return format_;
  for (const std::string& format : formats_) {
    if (absl::EndsWithIgnoreCase(out_, "." + format) ||
        (format == "midi" && absl::EndsWithIgnoreCase(out_, ".mid")))
      return format;
  }
  return formats_[0];
}

absl::StatusOr<std::pair<int, int>> ParseRange(absl::string_view text,
                                               absl::StatusOr<int> (*parse)(absl::string_view)) {
  if (const absl::StatusOr<int> only = parse(text); only.ok()) return std::pair(*only, *only);
  const size_t dash = text.rfind('-');
  const absl::StatusOr<int> low = parse(text.substr(0, dash));
  const absl::StatusOr<int> high = parse(text.substr(dash + 1));
  if (!low.ok() || !high.ok()) return UsageError((low.ok() ? high : low).status().message());
  if (*low > *high) return UsageError(absl::StrCat("the range ", text, " runs downwards"));
  return std::pair(*low, *high);
}

absl::Status PrintAsJson(const google::protobuf::Message& message) {
  TIMBREL_ASSIGN_OR_RETURN(const std::string line, MessageToJsonLine(message));
  Print(line);
  return absl::OkStatus();
}

}  // namespace timbrel
