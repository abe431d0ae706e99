#ifndef TIMBREL_TESTS_SUPPORT_INSTRUCTION_SETS_H_
#define TIMBREL_TESTS_SUPPORT_INSTRUCTION_SETS_H_

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace timbrel {

// Runs `check` with the vector code held to each instruction set that this processor has.
template <typename Check>
void ForEachInstructionSet(const Check& check) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    hwy::GetChosenTarget().Update(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
  hwy::GetChosenTarget().Update(hwy::SupportedTargets());
}
}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_INSTRUCTION_SETS_H_
