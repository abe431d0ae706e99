#include "features/onset/attack_detector.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

std::vector<double> AttackTimes(const Samples& clip) {
  AttackDetector detector;
  std::vector<double> times;
  for (size_t end = AttackDetector::kFrameLength; end <= clip.size();
       end += AttackDetector::kHopLength) {
    const int hops_ago =
        detector.Next(std::span(clip).first(end).last(AttackDetector::kFrameLength))
            .attack_hops_ago;
    if (hops_ago >= 0)
      times.push_back((static_cast<double>(end) - hops_ago * AttackDetector::kHopLength) / 16000);
  }
  return times;
}

TEST(AttackDetectorTest, NoticesEachPluckOfOneNote) {
  const Samples pluck = Tone(220, 0.5, {.decay_per_s = 6});
  EXPECT_THAT(AttackTimes(Joined({Silence(0.3), pluck, pluck})),
              ElementsAre(testing::DoubleNear(0.3, 0.04), testing::DoubleNear(0.8, 0.04)));
}

TEST(AttackDetectorTest, AVibratoIsNoAttack) {
  EXPECT_THAT(AttackTimes(Joined({Silence(0.3), Tone(440, 2, {.vibrato_cents = 60})})), SizeIs(1));
}

}  // namespace
}  // namespace timbrel
