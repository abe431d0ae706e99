#include "features/timbre/feature_sets.h"

#include <algorithm>
#include <array>

namespace timbrel {

// Each is defined in the file of its name.
Matrix DescribeCqtSec(const NoteSound& sound);
Matrix DescribeMfcc(const NoteSound& sound);
Matrix DescribeBarkPlanes(const NoteSound& sound);
Matrix DescribeShape(const NoteSound& sound);
Matrix DescribeEnvelope(const NoteSound& sound);
Matrix DescribeAttack(const NoteSound& sound);
Matrix DescribeHarmonics(const NoteSound& sound);
Matrix DescribePitch(const NoteSound& sound);
Matrix DescribeResidual(const NoteSound& sound);
Matrix DescribeWaveform(const NoteSound& sound);
Matrix DescribeResonances(const NoteSound& sound);

std::span<const FeatureSet> AllFeatureSets() {
  static constexpr std::array kSets = {
      FeatureSet{"cqt-sec", DescribeCqtSec},        FeatureSet{"mfcc", DescribeMfcc},
      FeatureSet{"bark", DescribeBarkPlanes},       FeatureSet{"shape", DescribeShape},
      FeatureSet{"envelope", DescribeEnvelope},     FeatureSet{"attack", DescribeAttack},
      FeatureSet{"harmonics", DescribeHarmonics},   FeatureSet{"pitch", DescribePitch},
      FeatureSet{"residual", DescribeResidual},     FeatureSet{"waveform", DescribeWaveform},
      FeatureSet{"resonances", DescribeResonances},
  };
  return kSets;
}

const FeatureSet* FindFeatureSet(absl::string_view name) {
  const auto found = std::ranges::find(AllFeatureSets(), name, &FeatureSet::name);
  return found == AllFeatureSets().end() ? nullptr : &*found;
}

}  // namespace timbrel
