#include "models/answers/uncertainty.h"

#include <cmath>
#include <numbers>

namespace timbrel {

void AddUncertaintyReasons(const ClipFeatures& features, const Circumstances& circumstances,
                           bool unfamiliar, v1::Family& family) {
  // Noise within 9 dB of the sound's peak is louder than any in training.
  constexpr float kDrowningNoiseShare = 0.125F;
  // Noise and shortness past these two bounds only explain an answer that is uncertain already.
  constexpr float kNotableNoiseShare = 1e-3F;
  constexpr double kNotablyShortS = 0.25;
  const Conditions& conditions = features.conditions;
  if ((circumstances.chord && !circumstances.knows_chords) || circumstances.several_notes ||
      circumstances.beyond_notes || conditions.cut_short ||
      conditions.noise_share > kDrowningNoiseShare)
    family.set_uncertain(true);
  if (!family.uncertain()) return;
  if (circumstances.several_notes) family.add_reasons(kReasonSeveralNotes);
  if (circumstances.chord) family.add_reasons(kReasonChord);
  if (conditions.noise_share > kNotableNoiseShare) family.add_reasons(kReasonNoisy);
  if (features.sound.end_s - features.sound.start_s < kNotablyShortS)
    family.add_reasons(kReasonVeryShort);
  if (unfamiliar || circumstances.beyond_notes) family.add_reasons(kReasonUnfamiliar);
}

const char* ReasonOfDoubt(const Head& head, const v1::Family& family) {
  const double rival = family.ranking_size() > 1 ? family.ranking(1).confidence() : 0;
  return rival >= head.calibration().near_rival() * family.confidence() ? kReasonCloseCall
                                                                        : kReasonWeakMatch;
}

bool IsOnlyInDoubt(const v1::Family& family) {
  return family.reasons_size() == 1 &&
         (family.reasons(0) == kReasonCloseCall || family.reasons(0) == kReasonWeakMatch);
}

double ChanceOfNearestNote(double cents, double spread_cents) {
  constexpr double kQuarterToneCents = 50;
  if (spread_cents == 0) return 1;
  return std::erfc((std::abs(cents) - kQuarterToneCents) / (spread_cents * std::numbers::sqrt2)) /
         2;
}

}  // namespace timbrel
