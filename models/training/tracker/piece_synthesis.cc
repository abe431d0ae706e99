#include "models/training/tracker/piece_synthesis.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "features/math/vector_math.h"
#include "features/pitch/notes.h"
#include "features/tonal/chord_names.h"
#include "models/training/tracker/strokes.h"

namespace timbrel {
namespace {

constexpr std::array kGuitarStrings = {40, 45, 50, 55, 59, 64};
constexpr size_t kMostVoices = kGuitarStrings.size();

struct Harmony {
  int root;
  const ChordQuality* quality;

  int ToneFrom(int key) const {
    while (!quality->HasTone(root, key)) ++key;
    return key;
  }
};

// Half of the draws are of major and minor triads. The others take every quality alike, so that the
// rare ones are learned too.
Harmony DrawHarmony(Random& random) {
  const std::span<const ChordQuality> qualities = ChordQualities();
  return {random.Below(12), &qualities[random.Below(random.Chance(0.5) ? 2 : qualities.size())]};
}

// On each string, the chord's first tone from one position of the hand. Strings under the root are
// mostly left out.
std::vector<int> GuitarVoicing(const Harmony& harmony, Random& random) {
  const int position = random.Chance(0.4) ? 0 : random.Below(10);
  std::vector<int> keys;
  for (const int open : kGuitarStrings) {
    const int key = harmony.ToneFrom(open + position);
    const bool muted = keys.empty() && key % 12 != harmony.root && open < kGuitarStrings[3]
                           ? random.Chance(0.8)
                           : random.Chance(0.08);
    if (!muted && (keys.empty() || key > keys.back())) keys.push_back(key);
  }
  return keys.empty() ? GuitarVoicing(harmony, random) : keys;
}

std::vector<int> PowerChord(int root, Random& random) {
  const int bass = 36 + root + 12 * random.Below(2);
  return random.Chance(0.6) ? std::vector{bass, bass + 7, bass + 12} : std::vector{bass, bass + 7};
}

// A close chord in the right hand, perhaps over a bass note or its octave.
std::vector<int> KeyboardVoicing(const Harmony& harmony, Random& random) {
  std::vector<int> keys;
  if (random.Chance(0.6)) keys.push_back(36 + harmony.root + 12 * random.Below(2));
  if (!keys.empty() && random.Chance(0.3)) keys.push_back(keys[0] + 12);
  int key = std::max(keys.empty() ? 0 : keys.back() + 1, 50 + random.Below(22));
  for (int finger = 3 + random.Below(2); finger > 0; --finger)
    key = keys.emplace_back(harmony.ToneFrom(key)) + 1;
  return keys;
}

// Writes a few seconds of chords, a line of notes for each voice.
class ChordWriter {
 public:
  ChordWriter(ChordPlaying playing, size_t num_voices, const Manner& manner, Random& random)
      : playing_(playing),
        manner_(manner),
        random_(random),
        on_guitar_(random.Chance(playing == ChordPlaying::kInParts ? 0.3 : 0.65)),
        num_voices_(num_voices > 0                      ? num_voices
                    : playing == ChordPlaying::kInParts ? 2 + random.Below(3)
                                                        : kMostVoices),
        beat_s_(LogUniform(random, 0.11, playing == ChordPlaying::kBroken ? 0.5 : 1)),
        change_chance_(playing == ChordPlaying::kInParts ? 0.8
                                                         : random.Uniform(0.1, 0.25 + beat_s_ / 2)),
        spread_s_(LogUniform(random, 0.001, std::min(0.07, beat_s_ / 8))),
        damped_chance_(playing == ChordPlaying::kBroken || random.Chance(0.5) ? 0
                                                                              : random.Uniform()),
        pedal_(playing == ChordPlaying::kBroken && random.Chance(0.4)),
        tilt_(random.Uniform(-0.3, 0.15)),
        lines_(num_voices_) {}

  std::vector<std::vector<WrittenNote>> Write() {
    constexpr std::array kBeats = {1, 1, 1, 1, 2, 2, 3};
    for (double time_s = random_.Uniform(0.01, 0.7); time_s < kPhraseS - 0.6;) {
      if (keys_.empty() || random_.Chance(change_chance_)) ChangeChord(time_s);
      const double seconds =
          beat_s_ * kBeats[random_.Below(kBeats.size())] * random_.Uniform(0.92, 1.1);
      const double held_s = random_.Chance(damped_chance_)
                                ? std::max(0.08, seconds * random_.Uniform(0.3, 0.9))
                                : kPhraseS;
      const double accent = std::exp2(random_.Uniform(-0.7, 0.3));
      double start_s = time_s;
      for (const size_t voice : StruckVoices()) {
        Strike(voice, start_s, held_s, accent);
        start_s += spread_s_ * random_.Uniform(0.3, 1.5);
      }
      time_s += seconds;
    }
    return std::move(lines_);
  }

 private:
  void Damp(size_t voice, double time_s) {
    if (!lines_[voice].empty())
      lines_[voice].back().end_s = std::min(lines_[voice].back().end_s, time_s);
  }

  void ChangeChord(double time_s) {
    const Harmony harmony = DrawHarmony(random_);
    keys_ = playing_ == ChordPlaying::kPowerChords ? PowerChord(harmony.root, random_)
            : on_guitar_                           ? GuitarVoicing(harmony, random_)
                                                   : KeyboardVoicing(harmony, random_);
    while (keys_.size() > num_voices_) keys_.erase(keys_.begin() + random_.Below(keys_.size()));
    for (size_t voice = 0; voice < num_voices_ && !pedal_; ++voice) {
      if (playing_ != ChordPlaying::kInParts || random_.Chance(0.7)) Damp(voice, time_s);
    }
  }

  // In the order in which they sound.
  std::vector<size_t> StruckVoices() {
    if (playing_ == ChordPlaying::kBroken) {
      last_voice_ =
          random_.Chance(0.6) ? (last_voice_ + 1) % keys_.size() : random_.Below(keys_.size());
      return {last_voice_};
    }
    std::vector<size_t> voices(keys_.size());
    std::iota(voices.begin(), voices.end(), 0);
    if (playing_ == ChordPlaying::kInParts) {
      std::erase_if(voices, [&](size_t) { return random_.Chance(0.3); });
      random_.Shuffle(voices);
      return voices;
    }
    // A stroke may touch only the strings at which it starts.
    if (random_.Chance(0.35)) std::ranges::reverse(voices);
    if (random_.Chance(0.4)) voices.resize(1 + random_.Below(voices.size()));
    return voices;
  }

  void Strike(size_t voice, double start_s, double held_s, double accent) {
    constexpr double kLeastNoteS = 0.07;
    constexpr double kMistuningSemitones = 0.06;
    std::vector<WrittenNote>& line = lines_[voice];
    if (!line.empty() && start_s < line.back().start_s + kLeastNoteS) return;
    WrittenNote note{
        start_s, std::min(start_s + held_s, kPhraseS),
        keys_[voice] + kMistuningSemitones * random_.Noise(),
        accent * std::exp2(tilt_ * static_cast<double>(voice) + random_.Uniform(-0.8, 0.4))};
    // A strum only brushes some strings.
    if (playing_ == ChordPlaying::kStrummed && random_.Chance(0.25))
      note.gain *= random_.Uniform(0.15, 0.6);
    if (playing_ == ChordPlaying::kInParts && !line.empty() &&
        line.back().end_s >= start_s - kLeastNoteS)
      PerhapsSlur(manner_, std::abs(note.midi - line.back().midi) < 0.5, random_, note);
    Damp(voice, start_s);
    line.push_back(note);
  }

  ChordPlaying playing_;
  const Manner& manner_;
  Random& random_;
  bool on_guitar_;
  size_t num_voices_;
  double beat_s_;
  double change_chance_;
  double spread_s_;  // Between two strings of a strum.
  double damped_chance_;
  bool pedal_;   // Notes ring on into the next chord.
  double tilt_;  // The level's change from one voice to the next, in doublings.
  std::vector<std::vector<WrittenNote>> lines_;
  std::vector<int> keys_;
  size_t last_voice_ = 0;
};

// The number of whole octaves that brings the most of `notes` into the instrument's range, as
// semitones.
double ShiftIntoRange(std::span<const WrittenNote> notes, const StockInstrument& instrument) {
  const auto [lowest, highest] = std::ranges::minmax_element(instrument, {}, &StockNote::midi);
  const auto outside = [&, low = lowest->midi, high = highest->midi](double shift) {
    double semitones = std::abs(shift) / 4 * static_cast<double>(notes.size());
    for (const WrittenNote& note : notes)
      semitones += std::abs(note.midi + shift - std::clamp(note.midi + shift, low, high));
    return semitones;
  };
  return std::ranges::min({0.0, 12.0, -12.0, 24.0}, {}, outside);
}

}  // namespace

void Piece::Add(Phrase voice, float gain) {
  samples.resize(voice.samples.size());
  AddScaled(voice.samples.data(), gain, samples);
  voices.push_back({.onsets = std::move(voice.onsets), .pitches = std::move(voice.pitches)});
}

std::vector<Phrase> PlayVoices(std::span<const StockInstrument* const> players,
                               ChordPlaying playing, Manner manner, Random& random,
                               size_t num_voices) {
  if (playing != ChordPlaying::kInParts) manner = {.release_s = manner.release_s};
  std::vector<std::vector<WrittenNote>> lines =
      ChordWriter(playing, num_voices, manner, random).Write();
  std::vector<WrittenNote> all;
  for (const std::vector<WrittenNote>& line : lines)
    all.insert(all.end(), line.begin(), line.end());
  const double tuning = random.Uniform(-0.5, 0.5);
  std::vector<Phrase> voices;
  for (size_t voice = 0; voice < lines.size(); ++voice) {
    const StockInstrument& player = *players[voice % players.size()];
    const double shift = ShiftIntoRange(players.size() == 1 ? all : lines[voice], player);
    for (WrittenNote& note : lines[voice]) note.midi += shift + tuning;
    voices.push_back(PlayNotes(player, lines[voice], manner, random));
  }
  return voices;
}

Piece PlayChords(std::span<const StockInstrument* const> players, ChordPlaying playing,
                 Random& random) {
  Piece piece;
  for (Phrase& voice : PlayVoices(players, playing, DrawManner(/*held=*/true, random), random))
    piece.Add(std::move(voice));
  return piece;
}

Phrase AsOneLine(std::span<const Phrase> voices) {
  std::vector<std::pair<Phrase::Onset, const Phrase*>> strikes;
  for (const Phrase& voice : voices) {
    for (const Phrase::Onset& onset : voice.onsets) strikes.emplace_back(onset, &voice);
  }
  std::ranges::sort(strikes, {}, [](const auto& strike) { return strike.first.time_s; });
  Phrase line{.pitches = voices[0].pitches};
  for (const auto& [onset, voice] : strikes) {
    line.onsets.push_back(onset);
    for (auto tick =
             static_cast<size_t>(onset.time_s * Phrase::kSampleRateHz / Phrase::kSamplesPerTick);
         tick < line.pitches.size(); ++tick) {
      // Older notes may outlast the latest.
      line.pitches[tick] =
          voice->pitches[tick] == Phrase::kSilent ? Phrase::kUnsure : voice->pitches[tick];
    }
  }
  return line;
}

}  // namespace timbrel
