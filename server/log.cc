#include "server/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <array>

#include "absl/time/clock.h"
#include "api/json_value.h"
#include "base/text.h"

namespace timbrel {
namespace {

spdlog::level::level_enum LevelOf(Severity severity) {
  constexpr std::array kLevels = {spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                  spdlog::level::err};
  return kLevels[static_cast<size_t>(severity)];
}

spdlog::logger& Logger() {
  static auto* const kLogger = [] {
    auto* logger = new spdlog::logger("timbrel", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    logger->set_pattern("%v");
    logger->set_level(spdlog::level::off);
    return logger;
  }();
  return *kLogger;
}

}  // namespace

void StartLogging(Severity least) { Logger().set_level(LevelOf(least)); }

void Log(Severity severity, absl::string_view event,
         std::initializer_list<std::pair<const char*, std::string>> fields) {
  if (!Logger().should_log(LevelOf(severity))) return;
  const spdlog::string_view_t level = spdlog::level::to_string_view(LevelOf(severity));
  Json entry = {
      {"time", absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::Now(), absl::UTCTimeZone())},
      {"level", std::string(level.data(), level.size())},
      {"event", std::string(event)}};
  for (const auto& [key, value] : fields) entry[key] = ToUtf8(value);
  std::string line = JsonLine(entry);
  line.pop_back();  // The logger ends the line.
  Logger().log(LevelOf(severity), spdlog::string_view_t(line));
}

}  // namespace timbrel
