#ifndef TIMBREL_SERVER_LOG_H_
#define TIMBREL_SERVER_LOG_H_

#include <initializer_list>
#include <string>
#include <utility>

#include "absl/strings/string_view.h"

namespace timbrel {

enum class Severity { kDebug, kInfo, kWarning, kError };

// Nothing is logged before this is called, so that an embedded service stays quiet.
void StartLogging(Severity least);

// One line of JSON on standard error: time, level, event and the fields.
void Log(Severity severity, absl::string_view event,
         std::initializer_list<std::pair<const char*, std::string>> fields = {});

}  // namespace timbrel

#endif  // TIMBREL_SERVER_LOG_H_
