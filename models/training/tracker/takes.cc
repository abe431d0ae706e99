#include "models/training/tracker/takes.h"

#include <algorithm>
#include <cmath>

#include "audio/excerpt.h"
#include "features/math/vector_math.h"
#include "models/training/tracker/piece_synthesis.h"
#include "models/training/tracker/practice_room.h"

namespace timbrel {
namespace {

const StockInstrument* DrawFrom(std::span<const StockInstrument* const> instruments,
                                Random& random) {
  return instruments[random.Below(instruments.size())];
}

// Plays in the tuning of `others`, if they have a note.
Phrase PlayOneLine(const TakeSources& sources, const Piece& others, PhraseKind kind,
                   Random& random) {
  constexpr double kOscillatorShare = 0.13;
  double tuning = random.Uniform(-0.5, 0.5);
  for (const Phrase& voice : others.voices) {
    if (!voice.onsets.empty()) tuning = std::remainder(voice.onsets[0].midi, 1);
  }
  return random.Chance(kOscillatorShare)
             ? PlayPhrase(DrawOscillator(random), tuning, kind, random)
             : PlayPhrase(*DrawFrom(sources.instruments, random), tuning, kind, random);
}

Piece PlayHarmony(const TakeSources& sources, Random& random) {
  using enum ChordPlaying;
  constexpr std::array kWays = {kStrummed, kStrummed, kStrummed,    kStrummed, kStrummed,
                                kStrummed, kStrummed, kPowerChords, kBroken,   kInParts,
                                kInParts,  kInParts,  kInParts,     kInParts};
  const ChordPlaying way = kWays[random.Below(kWays.size())];
  std::vector<const StockInstrument*> players(way == kInParts && random.Chance(0.6) ? 4 : 1);
  for (const StockInstrument*& player : players)
    player = DrawFrom(
        way != kInParts && random.Chance(0.8) ? sources.chord_players : sources.instruments,
        random);
  Piece piece = PlayChords(players, way, random);
  if (random.Chance(way == kPowerChords ? 0.8 : way == kStrummed ? 0.03 : 0))
    Overdrive(random, piece.samples);
  return piece;
}

KnownTake PlayEnsemble(const TakeSources& sources, Random& random) {
  constexpr double kWithoutChordsShare = 0.12;
  Piece piece = random.Chance(kWithoutChordsShare) ? Piece() : PlayHarmony(sources, random);
  while (piece.voices.size() < 2 || random.Chance(0.17)) {
    const auto gain = static_cast<float>(random.Uniform(0.5, 1.3));
    piece.Add(PlayOneLine(sources, piece, PhraseKind::kAny, random), gain);
  }
  const size_t count = piece.voices.size();
  return {std::move(piece.samples), std::move(piece.voices), count};
}

KnownTake PlaySolo(const TakeSources& sources, Random& random) {
  constexpr double kRingingShare = 0.17;
  constexpr double kEchoShare = 0.17;
  constexpr double kAccompaniedShare = 0.08;
  constexpr double kDroneShare = 0.11;
  constexpr double kIntruderShare = 0.1;
  Piece behind = random.Chance(kAccompaniedShare) ? PlayHarmony(sources, random) : Piece();
  Piece solo;
  const bool rings = behind.voices.empty() && random.Chance(kRingingShare);
  const bool echoes = !rings && random.Chance(kEchoShare);
  const bool intrudes = behind.voices.empty() && !rings && random.Chance(kIntruderShare);
  if (rings && random.Chance(0.55)) {
    for (Phrase& string : PlayRinging(*DrawFrom(sources.chord_players, random), random))
      solo.Add(std::move(string));
  } else if (rings) {
    solo = PlayChords(std::array{DrawFrom(sources.chord_players, random)}, ChordPlaying::kBroken,
                      random);
  } else {
    solo.Add(PlayOneLine(sources, behind,
                         echoes || intrudes ? PhraseKind::kDetached : PhraseKind::kAny, random));
  }
  // Many detached phrases have none, so that a rest alone makes no note an echo.
  if (echoes && random.Chance(0.7)) AddEcho(random, solo.samples);
  KnownTake take{solo.samples, solo.voices, solo.voices.size(),
                 rings ? AsOneLine(solo.voices) : solo.voices[0]};
  while (!take.line->onsets.empty() && random.Chance(behind.voices.empty() ? kDroneShare : 0.2))
    behind.Add(PlayDrone(*take.line, random));
  if (intrudes && !take.line->onsets.empty()) behind.Add(PlayIntruder(*take.line, random));
  if (behind.voices.empty()) return take;
  AddScaled(behind.samples.data(),
            GainOf(random.Uniform(-24, intrudes ? -11 : -8)) *
                std::sqrt(PeakPower(solo.samples) / (PeakPower(behind.samples) + 1e-20F)),
            take.samples);
  take.voices.insert(take.voices.end(), behind.voices.begin(), behind.voices.end());
  // Heard live, an accompaniment that plays alone may as well be the line.
  std::ranges::replace(take.line->pitches, Phrase::kSilent, Phrase::kUnsure);
  return take;
}

// Leaves what the room added to `played`.
void TakeOutPlayers(std::span<const float> played, KnownTake& take) {
  AddScaled(played.data(), -1, take.samples);
  take = {.samples = std::move(take.samples), .line = Phrase()};
}

// Keeps the ticks from `first` up to `end`. A note that then sounds from the start begins there.
void Crop(size_t first, size_t end, Phrase& voice) {
  constexpr double kLeastLeftS = 0.04;
  const double start_s = Phrase::kTickS * static_cast<double>(first);
  const double end_s = Phrase::kTickS * static_cast<double>(end);
  std::erase_if(voice.onsets, [&](const Phrase::Onset& note) {
    return note.end_s < start_s + kLeastLeftS || note.time_s > end_s - kLeastLeftS;
  });
  for (Phrase::Onset& note : voice.onsets)
    note = {std::max(0.0, note.time_s - start_s), note.midi, std::min(note.end_s, end_s) - start_s};
  voice.pitches.resize(end);
  voice.pitches.erase(voice.pitches.begin(), voice.pitches.begin() + static_cast<int64_t>(first));
}

// Cuts a clip out of the take, perhaps from a note's onset or from its middle.
void CutOut(Random& random, KnownTake& take) {
  const size_t ticks = take.samples.size() / Phrase::kSamplesPerTick;
  const auto length = static_cast<size_t>(LogUniform(random, 120, 4000));
  size_t first = random.Below(ticks);
  if (take.line && !take.line->onsets.empty() && random.Chance(0.5))
    first = static_cast<size_t>(take.line->onsets[random.Below(take.line->onsets.size())].time_s /
                                Phrase::kTickS);
  first = std::min(first, ticks - length);
  const auto kept = std::span(take.samples)
                        .subspan(first * Phrase::kSamplesPerTick, length * Phrase::kSamplesPerTick);
  take.samples = std::vector(kept.begin(), kept.end());
  for (Phrase& voice : take.voices) Crop(first, first + length, voice);
  if (take.line) Crop(first, first + length, *take.line);
}

}  // namespace

KnownTake DrawTake(const TakeSources& sources, Random& random) {
  constexpr double kEnsembleShare = 0.35;
  constexpr double kEmptyShare = 0.04;
  constexpr double kBeatUnderDb = 0;
  constexpr double kSpeechUnderDb = 13;
  KnownTake take =
      random.Chance(kEnsembleShare) ? PlayEnsemble(sources, random) : PlaySolo(sources, random);
  const bool empty = random.Chance(kEmptyShare);
  const std::vector<float> played = take.samples;
  if (random.Chance(empty ? 0.4 : 0.14))
    AddBehind(sources.beats, kBeatUnderDb, random, take.samples);
  if (random.Chance(0.1)) AddMetronome(take.voices[0].onsets, random, take.samples);
  if (empty) {
    TakeOutPlayers(played, take);
  } else if (random.Chance(take.line ? 0.13 : 0.05)) {
    AddBehind(sources.speech, kSpeechUnderDb, random, take.samples);
  }
  RecordPhrase(sources.surroundings, random, take.samples);
  if (random.Chance(0.16)) AddDropouts(random, take.samples);
  if (random.Chance(0.12)) CutOut(random, take);
  return take;
}

}  // namespace timbrel
