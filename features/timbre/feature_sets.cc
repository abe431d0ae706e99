#include "features/timbre/feature_sets.h"

#include <algorithm>
#include <array>

#include "features/timbre/columns.h"

namespace timbrel {

// Each pair is defined in the file of its name.
Matrix DescribeCqtSec(const NoteSound& sound);
Columns CqtSecColumns();
Matrix DescribeMfcc(const NoteSound& sound);
Columns MfccColumns();
Matrix DescribeBarkPlanes(const NoteSound& sound);
Columns BarkPlaneColumns();
Matrix DescribeShape(const NoteSound& sound);
Columns ShapeSetColumns();
Matrix DescribeEnvelope(const NoteSound& sound);
Columns EnvelopeColumns();
Matrix DescribeAttack(const NoteSound& sound);
Columns AttackColumns();
Matrix DescribeHarmonics(const NoteSound& sound);
Columns HarmonicColumns();
Matrix DescribePitch(const NoteSound& sound);
Columns PitchColumns();
Matrix DescribeResidual(const NoteSound& sound);
Columns ResidualColumns();
Matrix DescribeWaveform(const NoteSound& sound);
Columns WaveformColumns();
Matrix DescribeResonances(const NoteSound& sound);
Columns ResonanceColumns();
Matrix DescribePartials(const NoteSound& sound);
Columns PartialColumns();
Matrix DescribeCourse(const NoteSound& sound);
Columns CourseColumns();
Matrix DescribeNoise(const NoteSound& sound);
Columns NoiseColumns();
Matrix DescribeTreble(const NoteSound& sound);
Columns TrebleColumns();

namespace {

// Each version has all sets of the one before it.
constexpr std::array kFeatureSets = {
    FeatureSet{"cqt-sec", DescribeCqtSec, CqtSecColumns},
    FeatureSet{"mfcc", DescribeMfcc, MfccColumns},
    FeatureSet{"bark", DescribeBarkPlanes, BarkPlaneColumns},
    FeatureSet{"shape", DescribeShape, ShapeSetColumns},
    FeatureSet{"envelope", DescribeEnvelope, EnvelopeColumns},
    FeatureSet{"attack", DescribeAttack, AttackColumns},
    FeatureSet{"harmonics", DescribeHarmonics, HarmonicColumns},
    FeatureSet{"pitch", DescribePitch, PitchColumns},
    FeatureSet{"residual", DescribeResidual, ResidualColumns},
    FeatureSet{"waveform", DescribeWaveform, WaveformColumns},
    FeatureSet{"resonances", DescribeResonances, ResonanceColumns},
    FeatureSet{"partials", DescribePartials, PartialColumns},
    FeatureSet{"course", DescribeCourse, CourseColumns},
    FeatureSet{"noise", DescribeNoise, NoiseColumns},
    FeatureSet{"treble", DescribeTreble, TrebleColumns},

};

std::span<const FeatureSet> SetsUpTo(absl::string_view last) {
  return {kFeatureSets.data(), FindFeatureSet(last, kFeatureSets) + 1};
}

}  // namespace

std::span<const FeatureSet> FeatureSetsOfVersion1() { return SetsUpTo("resonances"); }
std::span<const FeatureSet> FeatureSetsOfVersion2() { return SetsUpTo("noise"); }
std::span<const FeatureSet> FeatureSetsOfVersion3() { return SetsUpTo("treble"); }
std::span<const FeatureSet> AllFeatureSets() { return FeatureSetsOfVersion3(); }

Matrix DescribeBySets(const NoteSound& sound, std::span<const FeatureSet* const> sets) {
  std::vector<Matrix> parts;
  int width = 0;
  for (const FeatureSet* set : sets) width += parts.emplace_back(set->describe(sound)).cols();
  Matrix vectors(static_cast<int>(sound.windows.size()), width);
  for (int w = 0; w < vectors.rows(); ++w) {
    auto next = vectors.row(w).begin();
    for (const Matrix& part : parts) next = std::ranges::copy(part.row(w), next).out;
  }
  return vectors;
}

const FeatureSet* FindFeatureSet(absl::string_view name, std::span<const FeatureSet> sets) {
  const auto found = std::ranges::find(sets, name, &FeatureSet::name);
  return found == sets.end() ? nullptr : &*found;
}

}  // namespace timbrel
