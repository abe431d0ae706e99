#ifndef TIMBREL_TESTS_SUPPORT_PROPERTIES_H_
#define TIMBREL_TESTS_SUPPORT_PROPERTIES_H_

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <sstream>

namespace timbrel {

// Tries `property` on seeded inputs, the same in every run, and reports the smallest that fails.
template <typename Property>
void CheckProperty(int trials, const Property& property) {
  const rc::detail::TestParams parameters{.seed = 1, .maxSuccess = trials};
  const rc::detail::TestResult result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << message.str();
}

// A number from `low` up to `high`, at every size of test.
inline int AnyFrom(int low, int high) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high));
}

}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_PROPERTIES_H_
