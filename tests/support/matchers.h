#ifndef TIMBREL_TESTS_SUPPORT_MATCHERS_H_
#define TIMBREL_TESTS_SUPPORT_MATCHERS_H_

#include <gmock/gmock.h>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"

namespace timbrel {

inline absl::Status StatusOf(const absl::Status& status) { return status; }
template <typename T>
absl::Status StatusOf(const absl::StatusOr<T>& result) {
  return result.status();
}

MATCHER(IsOk, "is OK") {
  *result_listener << StatusOf(arg);
  return StatusOf(arg).ok();
}

MATCHER_P(FailsWith, words, "") {
  *result_listener << StatusOf(arg);
  return !StatusOf(arg).ok() && absl::StrContains(StatusOf(arg).message(), words);
}

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::SizeIs;
using ::testing::StartsWith;

}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_MATCHERS_H_
