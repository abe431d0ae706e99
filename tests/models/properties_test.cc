#include "tests/support/properties.h"

#include "features/pitch/notes.h"
#include "models/model_file.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(AnswerPropertyTest, GainPolarityAndLeadingSilenceChangeNothing) {
  CheckProperty(40, [] {
    const Samples clip =
        *rc::gen::arbitrary<bool>()
            ? ExampleClip(*rc::gen::element<std::string>("piano-c4.flac", "flute-a5.flac",
                                                         "cello-d3.flac", "bass-a1.flac",
                                                         "marimba-g4.flac", "snare.flac"))
            : Mixed(Tone(MidiToHz(AnyFrom(30, 96)), 0.8, {.decay_per_s = 1.0 * AnyFrom(0, 8)}),
                    WhiteNoise(0.8, 1e-3));
    const auto gain =
        static_cast<float>(std::pow(10, AnyFrom(-30, 10) / 20.0) * *rc::gen::element(-1, 1));
    const v1::ClassifyResponse plain = Hear(clip);
    const v1::ClassifyResponse altered =
        Hear(Scaled(Joined({Samples(AnyFrom(0, 40000)), clip}), gain));
    RC_ASSERT(altered.family().label() == plain.family().label());
    RC_ASSERT(std::abs(altered.family().confidence() - plain.family().confidence()) < 0.01);
    RC_ASSERT(altered.note().name() == plain.note().name());
    RC_ASSERT(std::abs(altered.note().cents() - plain.note().cents()) < 0.21);
  });
}

TEST(ModelFilePropertyTest, RoundTripsAndRefusesAnyCutOrFlippedBit) {
  CheckProperty(100, [] {
    v1::ModelFile model;
    model.set_feature_version(*rc::gen::arbitrary<int>());
    model.mutable_provenance()->set_seed(*rc::gen::arbitrary<uint64_t>());
    const auto values = *rc::gen::arbitrary<std::vector<float>>();
    model.mutable_family()->mutable_svm()->mutable_support_vectors()->Assign(values.begin(),
                                                                             values.end());
    std::string bytes = SerializeModel(model);
    RC_ASSERT(ParseModel(bytes).value().contents.SerializeAsString() == model.SerializeAsString());
    const int size = static_cast<int>(bytes.size());
    RC_ASSERT(!ParseModel(bytes.substr(0, AnyFrom(0, size))).ok());
    constexpr int kChecksumOffset = 12;  // The format version before it may flip to another one.
    char& byte = bytes[AnyFrom(kChecksumOffset, size)];
    byte = static_cast<char>(byte ^ 1 << AnyFrom(0, 8));
    RC_ASSERT(!ParseModel(bytes).ok());
  });
}

}  // namespace
}  // namespace timbrel
