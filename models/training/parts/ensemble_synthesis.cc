#include "models/training/parts/ensemble_synthesis.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "audio/excerpt.h"
#include "features/math/vector_math.h"
#include "models/answers/general_midi.h"
#include "models/training/augment/noises.h"
#include "models/training/tracker/piece_synthesis.h"
#include "models/training/tracker/strokes.h"

namespace timbrel {
namespace {

constexpr size_t kPieceSamples = static_cast<size_t>((kPhraseS + 0.5) * Phrase::kSampleRateHz);

enum class Role { kLine, kChords, kBass, kRiff, kHeldNote };

// How often a player is drawn for a role, beside others of the same weight.
double FitnessFor(Role role, const Player& player) {
  constexpr double kUnusual = 0.02;
  const std::string& family = player.family;
  const std::string& name = player.instrument;
  if (role == Role::kBass) return family == "bass" ? 1 : 0;
  if (role == Role::kRiff) return name == "electric_guitar" ? 1 : family == "guitar" ? 0.1 : 0;
  if (role == Role::kHeldNote) return 1;
  if (role == Role::kLine)
    return IsSingleLineFamily(family) && name != "harp" && name != "timpani" ? 1 : 0.1;
  if (name == "piano") return 4;
  if (family == "guitar") return 1;
  return family == "piano" || family == "organ" || name == "harp" ? 0.7 : kUnusual;
}

const Player& DrawPlayer(const Orchestra& orchestra, Role role, std::optional<bool> real,
                         Random& random) {
  std::vector<double> sums;
  for (const Player* player : orchestra.players) {
    const double chance = real && *real == player->phrases.empty() ? 1e-9 : 1;
    sums.push_back((sums.empty() ? 0 : sums.back()) +
                   chance * player->weight * FitnessFor(role, *player));
  }
  return *orchestra.players[std::ranges::lower_bound(sums, random.Uniform(0, sums.back())) -
                            sums.begin()];
}

// Appends `sound` from the sample `from` on, transposed as a tape is, until a piece is full.
void AppendTransposed(std::span<const float> sound, double from, double semitones,
                      std::vector<float>& samples) {
  const double step = std::exp2(semitones / 12);
  while (from + 3 < static_cast<double>(sound.size()) && samples.size() < kPieceSamples) {
    samples.push_back(Interpolate(sound, from));
    from += step;
  }
}

// A stretch of one of the player's real phrases. A brief one is followed by more.
std::vector<float> Replay(const Player& player, double semitones, Random& random) {
  std::vector<float> samples;
  while (samples.size() < kPieceSamples) {
    const std::vector<float>& phrase = player.phrases[random.Below(player.phrases.size())];
    const double spare = static_cast<double>(phrase.size()) - kPieceSamples;
    AppendTransposed(phrase, random.Uniform(0, std::max(0.0, spare)), semitones, samples);
  }
  return samples;
}

// Only what the instrument can do, because a steady pitch or a scoop is part of its timbre.
Manner MannerOf(const Player& player, Random& random) {
  Manner manner = DrawManner(/*held=*/player.family != "ensemble", random);
  if (player.family == "ensemble") return manner;
  manner.sung = false;
  manner.drift_semitones = 0;
  manner.vibrato_semitones *= player.family == "strings" ? 0.3 : 0;
  manner.tremolo = 0;
  if (!IsSingleLineFamily(player.family)) manner.slur_chance = 0;
  return manner;
}

// A triad now and then, for a line that has no accompanist's notes to follow.
std::vector<Phrase::Onset> ImagineHarmony(Random& random) {
  const double tonic = random.Uniform(48, 60);
  std::vector<Phrase::Onset> onsets;
  double time_s = random.Uniform(0.05, 0.6);
  while (time_s < kPhraseS) {
    const double root = tonic + std::array{0, 5, 7}[random.Below(3)];
    for (const int interval : {0, 4, 7}) onsets.push_back({time_s, root + interval});
    time_s += random.Uniform(0.5, 2);
  }
  return onsets;
}

std::vector<float> Summed(std::span<const Phrase> voices, double semitones) {
  std::vector<float> sum(kPieceSamples);
  for (const Phrase& voice : voices) AddScaled(voice.samples.data(), 1, sum);
  std::vector<float> samples;
  AppendTransposed(sum, 0, semitones, samples);
  samples.resize(kPieceSamples);
  return samples;
}

// A line that mostly takes its onsets and its tones from `harmony`, as a soloist or a bass does.
Phrase PlayOver(std::span<const Phrase> harmony, const Player& player, Role role, Random& random) {
  const StockInstrument& instrument = player.notes;
  constexpr double kReachS = 0.12;
  constexpr double kChordToneChance = 0.65;
  std::vector<Phrase::Onset> onsets;
  for (const Phrase& voice : harmony)
    onsets.insert(onsets.end(), voice.onsets.begin(), voice.onsets.end());
  if (onsets.empty()) onsets = ImagineHarmony(random);
  std::ranges::sort(onsets, {}, &Phrase::Onset::time_s);
  const auto [lowest, highest] = std::ranges::minmax_element(instrument, {}, &StockNote::midi);
  const double centre = role == Role::kBass ? std::max(lowest->midi + 4, random.Uniform(33, 45))
                                            : instrument[random.Below(instrument.size())].midi;
  const double low = std::max(lowest->midi - 2, centre - 8);
  const double high = std::max(low + 4, std::min(highest->midi + 2, centre + 8));
  const Manner manner = MannerOf(player, random);
  const double beat_s = LogUniform(random, 0.13, 0.7);
  std::vector<WrittenNote> notes;
  double midi = centre;
  for (double time_s = onsets[0].time_s; time_s < kPhraseS - 0.3;) {
    auto near = std::ranges::lower_bound(onsets, time_s + kReachS, {}, &Phrase::Onset::time_s);
    const double tone = (near - 1 - random.Below(std::min<size_t>(4, near - onsets.begin())))->midi;
    const double wanted = std::clamp(midi + 3 * random.Noise(), low, high);
    const double chord_tone = tone + 12 * std::round((wanted - tone) / 12);
    midi = chord_tone >= low && chord_tone <= high && random.Chance(kChordToneChance)
               ? chord_tone
               : tone + std::round(wanted - tone);
    double end_s = time_s + beat_s * (1 + random.Below(2) * random.Below(3));
    near = std::ranges::lower_bound(onsets, std::max(end_s - kReachS, time_s + kReachS), {},
                                    &Phrase::Onset::time_s);
    if (near != onsets.end() && near->time_s < end_s + kReachS) end_s = near->time_s;
    WrittenNote note{time_s, end_s, midi + 0.08 * random.Noise(),
                     std::exp2(random.Uniform(-0.5, 0.5))};
    if (!notes.empty() && notes.back().end_s >= time_s)
      PerhapsSlur(manner, std::abs(note.midi - notes.back().midi) < 0.5, random, note);
    if (random.Chance(manner.detached_chance))
      note.end_s -= (end_s - time_s) * random.Uniform(0.05, 0.4);
    notes.push_back(note);
    time_s = end_s + (random.Chance(0.06) ? random.Uniform(0.2, 0.8) : 0);
  }
  return PlayNotes(instrument, notes, manner, random);
}

// A tone of the triad on the first note of `harmony`, which begins with that note; or else any.
Phrase HoldNote(std::span<const Phrase> harmony, const Player& player, Random& random) {
  WrittenNote note{random.Uniform(0.05, 0.8), random.Uniform(1.8, 3.5),
                   player.notes[random.Below(player.notes.size())].midi, 1};
  if (!harmony.empty() && !harmony[0].onsets.empty()) {
    const Phrase::Onset& root = harmony[0].onsets[0];
    const double tone = root.midi + std::array{0, 3, 4, 7}[random.Below(4)];
    note.start_s = root.time_s + random.Uniform(0, 0.05);
    note.midi = tone + 12 * std::round((note.midi - tone) / 12);
  }
  return PlayNotes(player.notes, {&note, 1}, MannerOf(player, random), random);
}

// One player's place in an ensemble, which stays from piece to piece.
struct Seat {
  const Player* player;
  Role role;
  double level_db;
  double semitones;  // By which it is transposed.
  bool overdriven;
};

std::vector<Seat> DrawSeats(const Orchestra& orchestra, Lineup lineup, Random& random) {
  using enum Role;
  std::vector<Seat> seats;
  // Notes that are played together are transposed together, and so keep their time.
  const double of_notes = random.Uniform(-2, 2);
  const auto add = [&](Role role, double real_chance, double lowest_db, double highest_db) {
    const Player& player = DrawPlayer(orchestra, role, random.Chance(real_chance), random);
    const bool electric = player.instrument == "electric_guitar";
    seats.push_back(
        {&player, role, random.Uniform(lowest_db, highest_db),
         of_notes + (player.phrases.empty() ? 0 : random.Below(3) - 1),
         role == kRiff || (electric && random.Chance(lineup == Lineup::kBand ? 0.6 : 0.15))});
  };
  switch (lineup) {
    case Lineup::kSolo:
      add(random.Chance(0.6) ? kChords : kLine, 0.4, 0, 0);
      break;
    case Lineup::kTurns:
      for (int turn = 0; turn < 2; ++turn) add(random.Chance(0.25) ? kChords : kLine, 0.5, -5, 0);
      break;
    case Lineup::kAccompanied:
      add(kChords, 0.25, -12, 3);
      add(kLine, 0.45, 0, 0);
      if (random.Chance(0.15)) add(random.Chance(0.5) ? kBass : kLine, 0, -6, 0);
      break;
    case Lineup::kEnsemble: {
      const double real_chance = random.Chance(0.35) ? 1 : 0;
      for (int size = 2 + random.Below(2) * random.Below(3); size > 0; --size)
        add(kLine, real_chance, -7, 0);
      break;
    }
    case Lineup::kBand:
      add(kChords, 0.2, -8, 0);
      if (random.Chance(0.85)) add(kBass, 0.1, -6, 4);
      if (random.Chance(0.7)) add(kLine, 0.5, -4, 3);
      if (random.Chance(0.4)) add(kChords, 0.3, -10, -2);
      break;
    case Lineup::kHeavyBand:
      for (int guitars = 1 + random.Below(2); guitars > 0; --guitars) add(kRiff, 0.2, -4, 0);
      add(kBass, 0.1, -6, 4);
      if (random.Chance(0.4)) add(kLine, 0.7, -8, 0);
      break;
    case Lineup::kHeldChord:
      for (int size = 2 + random.Below(3); size > 0; --size) add(kHeldNote, 0, -6, 0);
      break;
    case Lineup::kPractice:
      add(kHeldNote, 0, 0, 0);
      for (int others = 1 + random.Below(3); others > 0; --others) add(kLine, 0.2, -20, -10);
  }
  return seats;
}

// Each seat's samples in one piece.
std::vector<std::vector<float>> PlayPiece(std::span<const Seat> seats, Random& random) {
  using enum ChordPlaying;
  std::vector<const StockInstrument*> lines;
  for (const Seat& seat : seats) {
    if (seat.role == Role::kLine && seat.player->phrases.empty())
      lines.push_back(&seat.player->notes);
  }
  std::vector<std::vector<float>> stems;
  if (lines.size() > 1 && lines.size() == seats.size() && random.Chance(0.7)) {
    Manner manner = MannerOf(*seats[0].player, random);
    manner = {
        .beat_s = manner.beat_s, .slur_chance = manner.slur_chance, .release_s = manner.release_s};
    for (const Phrase& voice : PlayVoices(lines, kInParts, manner, random, lines.size()))
      stems.push_back(Summed({&voice, 1}, seats[0].semitones));
    return stems;
  }
  std::vector<Phrase> harmony;
  for (const Seat& seat : seats) {
    const StockInstrument& notes = seat.player->notes;
    std::vector<Phrase> voices;
    if (!seat.player->phrases.empty()) {
      const bool accompanied = !harmony.empty() && !harmony[0].onsets.empty();
      const double tuning = accompanied ? std::remainder(harmony[0].onsets[0].midi, 1) : 0;
      voices.push_back({Replay(*seat.player, seat.semitones + tuning, random)});
    } else if (seat.role == Role::kHeldNote) {
      voices.push_back(HoldNote(harmony, *seat.player, random));
    } else if (seat.role == Role::kChords || seat.role == Role::kRiff) {
      const ChordPlaying way = seat.overdriven && random.Chance(0.6)
                                   ? kPowerChords
                                   : std::array{kStrummed, kBroken, kInParts}[random.Below(3)];
      voices = PlayVoices(std::array{&notes}, way, MannerOf(*seat.player, random), random);
      // A pianist or a guitarist who is alone plays the tune too.
      if (seats.size() == 1 && random.Chance(0.5))
        voices.push_back(PlayOver(voices, *seat.player, Role::kLine, random));
    } else {
      voices.push_back(PlayOver(harmony, *seat.player, seat.role, random));
      // A string player who is alone also plays double stops.
      if (seats.size() == 1 && seat.player->family == "strings" && random.Chance(0.6))
        voices.push_back(PlayOver(voices, *seat.player, Role::kLine, random));
    }
    stems.push_back(Summed(voices, seat.player->phrases.empty() ? seat.semitones : 0));
    if (seat.overdriven) Overdrive(random, stems.back());
    if (seat.role == Role::kRiff) Overdrive(random, stems.back());
    if (harmony.empty()) harmony = std::move(voices);
  }
  return stems;
}

// Sets the RMS level of the louder moments, so that rests do not count.
void SetLevel(double level_db, std::vector<float>& samples) {
  constexpr size_t kBlock = 2048;
  const std::vector<float> powers = BlockPowers(samples, kBlock);
  const double power = (DotOf(powers, powers) + 1e-20) / (SumOf(powers) + 1e-10);
  const auto gain = static_cast<float>(std::pow(10, level_db / 20) / std::sqrt(power));
  for (float& sample : samples) sample *= gain;
}

// A second drum kit, the wash of cymbals and growls, and a limiter.
void Thicken(const Orchestra& orchestra, Random& random, std::vector<float>& mix) {
  constexpr double kLeastUnderDb = -8;
  AddBehind(orchestra.beats, kLeastUnderDb, random, mix);
  const std::vector<float> wash = DrawAmbience(*orchestra.surroundings, mix.size(), random);
  AddBehind({&wash, 1}, /*least_under_db=*/3, random, mix);
  const auto drive = static_cast<float>(random.Uniform(0.5, 2) / std::sqrt(PeakPower(mix) + 1e-20));
  for (float& sample : mix) sample = std::tanh(drive * sample);
}

}  // namespace

Performance Perform(const Orchestra& orchestra, Lineup lineup, int num_pieces, Random& random) {
  constexpr double kLeastDrumsUnderDb = -5;
  const std::vector<Seat> seats = DrawSeats(orchestra, lineup, random);
  const bool heavy = lineup == Lineup::kHeavyBand;
  const bool drums = heavy || (lineup == Lineup::kBand && random.Chance(0.9));
  const Random place(random.Below(1 << 30));
  Performance performance;
  for (const Seat& seat : seats) performance.stems.push_back({seat.player});
  for (int piece = 0; piece < num_pieces; ++piece) {
    std::vector<std::vector<float>> stems(seats.size(), std::vector<float>(kPieceSamples));
    if (lineup == Lineup::kTurns) {
      const size_t turn = piece == 0 ? 0 : 1;
      stems[turn] = PlayPiece(std::span(seats).subspan(turn, 1), random)[0];
    } else {
      stems = PlayPiece(seats, random);
    }
    std::vector<float> mix(kPieceSamples);
    for (size_t s = 0; s < seats.size(); ++s) {
      SetLevel(seats[s].level_db, stems[s]);
      AddScaled(stems[s].data(), 1, mix);
      std::vector<float>& whole = performance.stems[s].samples;
      whole.insert(whole.end(), stems[s].begin(), stems[s].end());
    }
    Random same_place = place;
    if (drums) AddBehind(orchestra.beats, kLeastDrumsUnderDb, same_place, mix);
    if (heavy) Thicken(orchestra, same_place, mix);
    RecordPhrase(*orchestra.surroundings, same_place, mix);
    performance.samples.insert(performance.samples.end(), mix.begin(), mix.end());
  }
  performance.has_drums = drums;
  return performance;
}

std::vector<float> PerformNoNotes(const Orchestra& orchestra, Random& random) {
  constexpr double kBeatOverNoiseDb = 45;
  const Random place(random.Below(1 << 30));
  const bool beat = random.Chance(0.5);
  std::vector<float> samples;
  for (int pieces = 1 + random.Below(2); pieces > 0; --pieces) {
    Random same_place = place;
    std::vector<float> piece = DrawAmbience(*orchestra.surroundings, kPieceSamples, same_place);
    if (beat) AddBehind(orchestra.beats, -kBeatOverNoiseDb, same_place, piece);
    RecordPhrase(*orchestra.surroundings, same_place, piece);
    samples.insert(samples.end(), piece.begin(), piece.end());
  }
  return samples;
}

}  // namespace timbrel
