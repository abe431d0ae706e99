#ifndef TIMBREL_MODELS_TRAINING_TRACKER_PHRASE_SYNTHESIS_H_
#define TIMBREL_MODELS_TRAINING_TRACKER_PHRASE_SYNTHESIS_H_

#include <span>
#include <string>
#include <vector>

#include "base/random.h"
#include "features/pitch/pitch_frames.h"
#include "models/training/augment/augment.h"

// Melodies joined from single notes, for which every boundary is known.
namespace timbrel {

struct StockNote {
  std::vector<float> samples;  // At a peak RMS level of 1.
  double midi;                 // The measured pitch, as a fractional MIDI number.
  size_t onset = 0;
};

// The notes of one instrument.
using StockInstrument = std::vector<StockNote>;

// One instrument in one recording, with its single notes or else its real phrases.
struct Player {
  std::string family;
  std::string instrument;
  std::string group;
  StockInstrument notes;
  std::vector<std::vector<float>> phrases;
  double weight = 0;  // How often it plays in ensembles.
};

struct Phrase {
  static constexpr int kSampleRateHz = PitchFrames::kSampleRateHz;
  static constexpr int kSamplesPerTick = 16;
  static constexpr double kTickS = static_cast<double>(kSamplesPerTick) / kSampleRateHz;
  static constexpr float kSilent = 0;
  static constexpr float kUnsure = -1;  // A note is fading, or on its way to another.

  struct Onset {
    double time_s;
    double midi;
    double end_s = 0;  // Until when the note surely sounds.
  };

  std::vector<float> samples;
  std::vector<Onset> onsets;
  std::vector<float> pitches;  // For each tick: a fractional MIDI number, or one of the above.
};

enum class PhraseKind {
  kAny,
  kDetached,  // Slow, with rests between the notes in which an echo would stand alone.
};

// A few seconds of held notes or of a melody, played or as if sung: with slurs, slides, vibrato,
// trills, repeats and fast runs. Its notes lie `tuning` semitones from whole MIDI numbers.
Phrase PlayPhrase(const StockInstrument& instrument, double tuning, PhraseKind kind,
                  Random& random);

// A melody whose notes ring on, as on open strings or under a pedal. Each string is a voice.
std::vector<Phrase> PlayRinging(const StockInstrument& instrument, Random& random);

// A tone whose spectrum is drawn at random.
StockNote DrawTone(double midi, double seconds, double decay_per_s, Random& random);

// An instrument of three such tones.
StockInstrument DrawOscillator(Random& random);

// Adds one of `sounds`, repeated from a random place and a little faster or slower, from
// `least_under_db` to 15 dB more under the phrase.
void AddBehind(std::span<const std::vector<float>> sounds, double least_under_db, Random& random,
               std::vector<float>& samples);

// A wall's echo, or a delay effect's fading repeats.
void AddEcho(Random& random, std::vector<float>& samples);

// An amplifier's overdrive, which adds the sums and differences of the partials.
void Overdrive(Random& random, std::vector<float>& samples);

// Alters a phrase as a microphone would record it: at any level, and perhaps in a room or on a
// phone, with an echo, noise, hum or knocks.
void RecordPhrase(const Surroundings& surroundings, Random& random, std::vector<float>& samples);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRACKER_PHRASE_SYNTHESIS_H_
