#include "server/log.h"

#include <array>
#include <atomic>
#include <cstdio>

#include "absl/time/clock.h"
#include "api/json_value.h"
#include "base/text.h"

namespace timbrel {
namespace {

constexpr std::array kSeverityNames = {"debug", "info", "warning", "error"};

// A position in kSeverityNames; past its end, nothing is logged.
std::atomic<size_t> least_logged = kSeverityNames.size();

}  // namespace

void StartLogging(Severity least) { least_logged = static_cast<size_t>(least); }

void Log(Severity severity, absl::string_view event,
         std::initializer_list<std::pair<const char*, std::string>> fields) {
  const auto level = static_cast<size_t>(severity);
  if (level < least_logged) return;
  Json entry = {
      {"time", absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::Now(), absl::UTCTimeZone())},
      {"level", kSeverityNames[level]},
      {"event", std::string(event)}};
  for (const auto& [key, value] : fields) entry[key] = ToUtf8(value);
  const std::string line = JsonLine(entry);
  // One call, so that the lines of two threads do not mix.
  std::fwrite(line.data(), 1, line.size(), stderr);
  std::fflush(stderr);
}

}  // namespace timbrel
