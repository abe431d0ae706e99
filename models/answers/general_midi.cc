#include "models/answers/general_midi.h"

#include <algorithm>
#include <array>

namespace timbrel {
namespace {

using enum PitchLabel;

// clang-format off
constexpr std::array<GeneralMidiProgram, 128> kPrograms = {{
    {"piano", 21, 108}, {"piano", 21, 108}, {"piano", 21, 108}, {"piano", 21, 108},
    {"electric_piano", 28, 103}, {"fm_piano", 28, 103}, {"harpsichord", 29, 89}, {"clavinet", 29, 88},
    {"celesta", 60, 108}, {"glockenspiel", 72, 108}, {"music_box", 60, 100}, {"vibraphone", 53, 89},
    {"marimba", 36, 96}, {"xylophone", 65, 108}, {"tubular_bells", 60, 77, kUnknown}, {"dulcimer", 50, 88},
    {"drawbar_organ", 36, 96, kUnknown}, {"percussive_organ", 36, 96, kUnknown},
    {"rock_organ", 36, 96, kUnknown}, {"pipe_organ", 24, 96, kUnknown},
    {"harmonium", 36, 96}, {"accordion", 41, 93}, {"harmonica", 55, 96}, {"accordion", 41, 93},
    {"nylon_guitar", 40, 84}, {"acoustic_guitar", 40, 84}, {"electric_guitar", 40, 86},
    {"electric_guitar", 40, 86}, {"muted_guitar", 40, 80}, {"distorted_guitar", 40, 86},
    {"distorted_guitar", 40, 86}, {"guitar_harmonics", 52, 86, kUnknown},
    {"acoustic_bass", 28, 60}, {"electric_bass", 24, 62}, {"electric_bass", 24, 62},
    {"electric_bass", 24, 62}, {"slap_bass", 28, 60}, {"slap_bass", 28, 60},
    {"synth_bass", 24, 55}, {"synth_bass", 24, 55},
    {"violin", 55, 100}, {"viola", 48, 88}, {"cello", 36, 81}, {"contrabass", 24, 60},
    {"tremolo_strings", 36, 96}, {"pizzicato_strings", 28, 91}, {"harp", 24, 103}, {"timpani", 36, 57, kUnknown},
    {"string_section", 28, 96}, {"string_section", 28, 96}, {"synth_strings", 36, 96},
    {"synth_strings", 36, 96}, {"voice", 43, 81}, {"voice", 43, 81}, {"synth_voice", 48, 84},
    {"orchestra_hit", 48, 72, kUnknown},
    {"trumpet", 52, 86}, {"trombone", 34, 75}, {"tuba", 24, 62}, {"muted_trumpet", 54, 82},
    {"french_horn", 35, 77}, {"brass_section", 40, 84}, {"synth_brass", 36, 84}, {"synth_brass", 36, 84},
    {"saxophone", 56, 88}, {"saxophone", 49, 81}, {"saxophone", 44, 76}, {"saxophone", 36, 69},
    {"oboe", 58, 91}, {"english_horn", 52, 81}, {"bassoon", 34, 75}, {"clarinet", 50, 94},
    {"piccolo", 74, 108}, {"flute", 59, 98}, {"recorder", 60, 96}, {"pan_flute", 60, 96},
    {"blown_bottle", 55, 88}, {"shakuhachi", 55, 86}, {"whistle", 67, 100}, {"ocarina", 60, 91},
    {"square_lead", 36, 96}, {"sawtooth_lead", 36, 96}, {"calliope_lead", 48, 96}, {"chiff_lead", 48, 96},
    {"charang_lead", 40, 90}, {"voice_lead", 48, 90}, {"fifths_lead", 36, 90, kUnknown},
    {"bass_lead", 28, 84, kUnknown},
    {"new_age_pad", 40, 90, kUnknown}, {"warm_pad", 36, 90}, {"polysynth_pad", 36, 90}, {"choir_pad", 43, 84},
    {"bowed_pad", 40, 90, kUnknown}, {"metallic_pad", 40, 90, kUnknown}, {"halo_pad", 40, 90, kUnknown},
    {"sweep_pad", 40, 90, kUnknown},
    {"rain", 40, 90, kUnknown}, {"soundtrack", 40, 90, kUnknown}, {"crystal", 48, 96, kUnknown},
    {"atmosphere", 40, 90, kUnknown}, {"brightness", 40, 90, kUnknown}, {"goblins", 40, 90, kUnknown},
    {"echoes", 40, 90, kUnknown}, {"sci_fi", 40, 90, kUnknown},
    {"sitar", 43, 79}, {"banjo", 43, 86}, {"shamisen", 48, 81}, {"koto", 50, 86},
    {"kalimba", 48, 88}, {"bagpipe", 55, 81, kUnknown}, {"fiddle", 55, 96}, {"shanai", 55, 84},
    {"tinkle_bell", 72, 96, kUnknown}, {"agogo", 55, 79, kUnknown}, {"steel_drum", 50, 89},
    {"woodblock", 52, 79, kUnknown}, {"taiko", 40, 67, kUnknown}, {"tom", 48, 72, kUnknown},
    {"synth_drum", 43, 72, kUnknown}, {"reverse_cymbal", 52, 68, kNone},
    {"fret_noise", 52, 72, kUnknown}, {"breath_noise", 52, 72, kUnknown}, {"seashore", 48, 72, kNone},
    {"bird", 52, 72, kUnknown}, {"telephone", 52, 72, kUnknown}, {"helicopter", 52, 72, kUnknown},
    {"applause", 48, 72, kNone}, {"gunshot", 48, 72, kNone},
}};

constexpr std::array<GeneralMidiDrum, 37> kDrums = {{
    {"kick", 35}, {"kick", 36}, {"stick", 37}, {"snare", 38}, {"clap", 39}, {"snare", 40},
    {"tom", 41}, {"hi_hat", 42}, {"tom", 43}, {"hi_hat", 44}, {"tom", 45}, {"hi_hat", 46},
    {"tom", 47}, {"tom", 48}, {"cymbal", 49}, {"tom", 50}, {"cymbal", 51}, {"cymbal", 52},
    {"cymbal", 53}, {"tambourine", 54}, {"cymbal", 55}, {"cowbell", 56, kUnknown}, {"cymbal", 57},
    {"shaker", 58}, {"cymbal", 59}, {"hand_drum", 60, kUnknown}, {"hand_drum", 61, kUnknown},
    {"hand_drum", 62, kUnknown}, {"hand_drum", 64, kUnknown}, {"hand_drum", 65, kUnknown},
    {"shaker", 69}, {"shaker", 70}, {"guiro", 73}, {"guiro", 74}, {"woodblock", 75, kUnknown},
    {"woodblock", 76, kUnknown}, {"triangle", 81, kUnknown},
}};

constexpr std::array<absl::string_view, 16> kFamilies = {
    "piano", "chromatic_percussion", "organ", "guitar", "bass", "strings", "ensemble", "brass",
    "reed", "pipe", "synth_lead", "synth_pad", "synth_effects", "ethnic", "percussive", "sound_effects"};
// clang-format on

// The phrase's instrument, as GeneralMidiPrograms() calls it.
absl::string_view ProgramNameOf(const v1::TranscribeResponse& phrase) {
  const std::string& instrument = phrase.instrument().label();
  if (instrument == "double_bass")
    return phrase.family().label() == "bass" ? "acoustic_bass" : "contrabass";
  if (instrument == "organ") return "pipe_organ";
  if (instrument == "zither") return "koto";
  if (instrument == "mandolin" || instrument == "ukulele") return "acoustic_guitar";
  return instrument;
}

}  // namespace

std::span<const GeneralMidiProgram> GeneralMidiPrograms() { return kPrograms; }
std::span<const GeneralMidiDrum> GeneralMidiDrums() { return kDrums; }
std::span<const absl::string_view> GeneralMidiFamilies() { return kFamilies; }

bool IsSingleLineFamily(absl::string_view family) {
  constexpr std::array kSingleLine = {"strings", "ensemble", "brass", "reed", "pipe"};
  return std::ranges::count(kSingleLine, family) > 0;
}

int FittingProgram(const v1::TranscribeResponse& phrase) {
  const absl::string_view instrument = ProgramNameOf(phrase);
  int best = 0;
  // Whether it is the instrument, and then how many notes it can play.
  std::pair<bool, int64_t> best_fit;
  for (int number = 0; number < 128; ++number) {
    const GeneralMidiProgram& program = GeneralMidiPrograms()[number];
    const bool of_family = GeneralMidiFamilies()[number / 8] == phrase.family().label() ||
                           program.instrument == phrase.family().label();
    const std::pair<bool, int64_t> fit = {
        program.instrument == instrument,
        std::ranges::count_if(phrase.notes(), [&](const v1::TranscribedNote& note) {
          return note.note().midi() >= program.lowest_key &&
                 note.note().midi() <= program.highest_key;
        })};
    if (!(fit.first || (of_family && program.pitch == PitchLabel::kKey)) || fit <= best_fit)
      continue;
    best = number;
    best_fit = fit;
  }
  return best;
}

}  // namespace timbrel
