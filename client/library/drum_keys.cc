#include "client/library/drum_keys.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "audio/excerpt.h"
#include "client/library/name_hints.h"
#include "features/spectral/stft.h"
#include "models/answers/general_midi.h"

namespace timbrel {
namespace {

constexpr int kSnareKey = 38;
constexpr int kSecondSnareKey = 40;
constexpr int kCrashKey = 49;
constexpr int kRideKey = 51;
constexpr int kRideBellKey = 53;
// Of the keys that General MIDI has for each kit piece, the one at which players expect it.
constexpr std::array kUsualDrumKeys = {36, 37, 38, 39, 42, 45, 49, 54, 56, 62, 70, 76, 81};

// Each alternative is a whole word or, with a star, the start or the end of one.
struct NamedDrum {
  const char* words;
  int key;
};
// The first that a name has decides.
constexpr NamedDrum kNamedDrums[] = {
    {"ohh|ohat*|openh*|ophat|hho|hhopen|oh", kOpenHiHatKey},
    {"chh|chat|closedh*|clhat|hhc|hhclosed|ch", kClosedHiHatKey},
    {"phh|hhp|pedalh*", kPedalHiHatKey},
    {"sidestick|side stick|xstick|cross stick|crossstick|rs", 37},
    {"*clap|claps|clp|cp", 39},
    {"kick*|kik|kck|bd|bassdrum|bass drum", 36},
    {"snare*|snr|sd|sn", kSnareKey},
    {"hat|hats|hihat*|*hihat|hh", kClosedHiHatKey},
    {"ride*|rd", kRideKey},
    {"china", 52},
    {"splash", 55},
    {"crash*|cr", kCrashKey},
    {"tom*|floortom|racktom|hitom|lotom|lowtom|midtom|hightom|floor|lt|mt|ht|ft", kTomKey},
    {"rim|rimshot|stick|sticks", 37},
    {"tamb|tambourine", 54},
    {"cowbell|cow bell|cb", 56},
    {"bongo*", 60},
    {"conga*", 63},
    {"timbale*", 65},
    {"agogo", 67},
    {"cabasa", 69},
    {"maraca*|shaker*", 70},
    {"guiro", 73},
    {"clave|claves", 75},
    {"woodblock|wood block", 76},
};

// `text` has a space before and after each of its words.
bool HasAnyWord(absl::string_view text, absl::string_view alternatives) {
  const std::vector<absl::string_view> words = absl::StrSplit(alternatives, '|');
  return std::ranges::any_of(words, [&](absl::string_view word) {
    const bool open_start = absl::ConsumePrefix(&word, "*");
    const bool open_end = absl::ConsumeSuffix(&word, "*");
    return absl::StrContains(text, absl::StrCat(open_start ? "" : " ", word, open_end ? "" : " "));
  });
}

std::string SpacedWords(absl::string_view path) {
  return absl::StrCat(" ", absl::StrJoin(WordsInPath(path), " "), " ");
}

int HiHatKeyOf(const HitShape& shape) {
  constexpr double kLongestClosedS = 0.3;
  return shape.decay_s > kLongestClosedS ? kOpenHiHatKey : kClosedHiHatKey;
}

// A ride's ping stands out of its wash, while a crash swells.
int CymbalKeyOf(const HitShape& shape) {
  constexpr double kLoudestWashOfRideDb = -6;
  return shape.wash_db < kLoudestWashOfRideDb ? kRideKey : kCrashKey;
}

const GeneralMidiDrum* FindKitPiece(absl::string_view instrument) {
  for (const GeneralMidiDrum& drum : GeneralMidiDrums()) {
    if (drum.instrument == instrument && std::ranges::count(kUsualDrumKeys, drum.key) > 0)
      return &drum;
  }
  return nullptr;
}

}  // namespace

HitShape MeasureHit(const Audio& audio, double start_s) {
  constexpr int kBlocksPerSecond = 50;
  constexpr float kDecayedShare = 1e-3F;
  constexpr size_t kWashBlock = kBlocksPerSecond / 5;
  constexpr double kLowestTomHz = 50;
  constexpr double kHighestTomHz = 500;
  const int rate_hz = audio.sample_rate_hz;
  const auto hit = SamplesBetween(audio.samples, rate_hz, start_s, audio.duration_s());
  std::vector<float> powers = BlockPowers(hit, rate_hz / kBlocksPerSecond);
  powers.resize(std::max(powers.size(), kWashBlock + 1));
  const auto peak = std::ranges::max_element(powers);
  const auto decayed =
      std::find_if(peak, powers.end(), [&](float power) { return power < kDecayedShare * *peak; });
  // The frame is centred past the attack, in which a tom's pitch is still falling.
  const FrameLayout layout{.fft_length = 8192, .window_length = 4096, .sample_rate_hz = rate_hz};
  const Stft stft = *Stft::Create(layout);
  RealFft::Buffer buffer(stft.fft());
  stft.Transform(hit, layout.window_length / 2, buffer);
  std::vector<float> spectrum(static_cast<size_t>(kHighestTomHz / layout.bin_hz()));
  buffer.Power(spectrum);
  const auto strongest = std::max_element(
      spectrum.begin() + std::lround(kLowestTomHz / layout.bin_hz()), spectrum.end());
  return {static_cast<double>(strongest - spectrum.begin()) * layout.bin_hz(),
          static_cast<double>(decayed - peak) / kBlocksPerSecond,
          10 * std::log10((powers[kWashBlock] + 1e-20) / (*peak + 1e-20))};
}

std::optional<int> DrumKeyByName(absl::string_view path, const HitShape& shape) {
  const std::string all = SpacedWords(path);
  for (const std::string& text : {SpacedWords(path.substr(path.rfind('/') + 1)), all}) {
    for (const auto& [words, key] : kNamedDrums) {
      if (!HasAnyWord(text, words)) continue;
      if (key == kSnareKey && HasAnyWord(all, "rim|rimshot")) return kSecondSnareKey;
      if (key == kRideKey && HasAnyWord(all, "bell|cup")) return kRideBellKey;
      if (key != kClosedHiHatKey ||
          HasAnyWord(all, "close*|cl|cls|clsd|c|ch|chh|hhc|chat|clhat|hhclosed"))
        return key;
      if (HasAnyWord(all, "open*|*open|op|opn|o")) return kOpenHiHatKey;
      return HasAnyWord(all, "pedal|ped|foot") ? kPedalHiHatKey : HiHatKeyOf(shape);
    }
  }
  if (HasAnyWord(all, "cymbal*|cym|cy")) return CymbalKeyOf(shape);
  return std::nullopt;
}

std::optional<int> DrumKeyBySound(const v1::ClassifyResponse& answer, const HitShape& shape) {
  // A user's own model may have the pieces for its labels.
  for (const auto* ranking : {&answer.instrument().ranking(), &answer.family().ranking()}) {
    for (const v1::RankedLabel& entry : *ranking) {
      const GeneralMidiDrum* piece = FindKitPiece(entry.label());
      if (piece == nullptr) continue;
      if (piece->key == kClosedHiHatKey) return HiHatKeyOf(shape);
      return piece->key == kCrashKey ? CymbalKeyOf(shape) : piece->key;
    }
  }
  return std::nullopt;
}

bool IsKitPiece(const v1::ClassifyResponse& answer) {
  return FindKitPiece(answer.instrument().label()) != nullptr;
}

std::vector<int> SpreadToms(std::span<const double> pitches_hz) {
  constexpr std::array kTomKeys = {41, 43, 45, 47, 48, 50};
  constexpr double kLeastRatioOfTwoDrums = 1.08;
  std::vector<double> lowest_of_drums(pitches_hz.begin(), pitches_hz.end());
  std::ranges::sort(lowest_of_drums);
  const auto strokes = std::ranges::unique(
      lowest_of_drums, [](double a, double b) { return b < kLeastRatioOfTwoDrums * a; });
  lowest_of_drums.erase(strokes.begin(), strokes.end());
  std::vector<int> keys;
  for (const double hz : pitches_hz) {
    const size_t drum = std::ranges::upper_bound(lowest_of_drums, hz) - lowest_of_drums.begin() - 1;
    keys.push_back(kTomKeys[((2 * drum + 1) * kTomKeys.size() - 1) / (2 * lowest_of_drums.size())]);
  }
  return keys;
}

}  // namespace timbrel
