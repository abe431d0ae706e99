#ifndef TIMBREL_BASE_STATUS_MACROS_H_
#define TIMBREL_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

#define TIMBREL_JOIN_TOKENS(a, b) a##b
#define TIMBREL_JOIN(a, b) TIMBREL_JOIN_TOKENS(a, b)

// NOLINTBEGIN(bugprone-macro-parentheses): these arguments are declarations.
#define TIMBREL_RETURN_IF_ERROR_AS(name, expression)               \
  do {                                                             \
    if (absl::Status name = (expression); !name.ok()) return name; \
  } while (false)
#define TIMBREL_RETURN_IF_ERROR(expression) \
  TIMBREL_RETURN_IF_ERROR_AS(TIMBREL_JOIN(status_, __COUNTER__), expression)
#define TIMBREL_ASSIGN_OR_RETURN(target, expression)                                          \
  auto TIMBREL_JOIN(result_, __LINE__) = (expression);                                        \
  if (!TIMBREL_JOIN(result_, __LINE__).ok()) return TIMBREL_JOIN(result_, __LINE__).status(); \
  target = *std::move(TIMBREL_JOIN(result_, __LINE__))
// NOLINTEND(bugprone-macro-parentheses)

#endif  // TIMBREL_BASE_STATUS_MACROS_H_
