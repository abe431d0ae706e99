#include "models/training/parts/heard_performances.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>

#include "absl/strings/str_cat.h"
#include "base/parallel.h"
#include "features/pitch/notes.h"
#include "models/answers/general_midi.h"
#include "models/answers/instruments.h"
#include "models/parts/mix_cues.h"
#include "models/training/parts/ensemble_synthesis.h"
#include "models/transcription/melody.h"

namespace timbrel {
namespace {

// An instrument plays as often as its prior says, however many players it has. They share that by
// the roots of their numbers of clips, and recorded ones count more.
void WeighPlayers(PartTraining& training) {
  constexpr double kRecordedPerRendered = 3;
  constexpr double kPowerOfPrior = 1.5;
  v1::Instruments names;
  names.mutable_renamed()->Assign(training.instrument_names.begin(),
                                  training.instrument_names.end());
  std::map<std::pair<std::string, bool>, std::vector<Player*>> by_instrument;
  for (std::vector<Player>* players : {&training.recorded, &training.rendered}) {
    for (Player& player : *players) {
      if (player.family == "percussive" || player.family == "sound_effects" ||
          player.family == "synth_effects")
        continue;
      player.weight = std::sqrt(player.notes.size() + player.phrases.size()) *
                      (players == &training.recorded ? kRecordedPerRendered : 1);
      by_instrument[{player.family + NameOfInstrument(names, player.instrument),
                     player.notes.empty()}]
          .push_back(&player);
    }
  }
  for (const auto& [key, players] : by_instrument) {
    double total = 0;
    for (const Player* player : players) total += player->weight;
    for (Player* player : players)
      player->weight *= std::pow(PriorOf(names, player->instrument), kPowerOfPrior) / total;
  }
}

// Orchestras without a player in common, which share every instrument's weight as evenly as can be.
std::array<Orchestra, kNumSides> SplitPlayers(const PartTraining& training) {
  std::vector<const Player*> all;
  for (const std::vector<Player>* players : {&training.recorded, &training.rendered}) {
    for (const Player& player : *players) all.push_back(&player);
  }
  std::ranges::stable_sort(all, std::greater(), &Player::weight);
  std::array<Orchestra, kNumSides> sides;
  std::map<std::pair<std::string, bool>, std::array<double, kNumSides>> loads;
  for (const Player* player : all) {
    auto& load = loads[{player->instrument, player->notes.empty()}];
    const auto side = std::ranges::min(std::views::iota(0, kNumSides), {}, [&](int s) {
      return std::pair(load[s], sides[s].players.size());
    });
    sides[side].players.push_back(player);
    load[side] += player->weight;
  }
  for (size_t i = 0; i < training.beats.size(); ++i)
    sides[i % kNumSides].beats.push_back(training.beats[i]);
  for (Orchestra& side : sides) side.surroundings = &training.surroundings;
  return sides;
}

// A note belongs to the player who is strongest at its first harmonics, even if nobody played it.
std::vector<int> PlayersOfNotes(const Performance& performance, std::span<const MelodyNote> notes) {
  constexpr int kHarmonics = 4;
  constexpr double kJudgedS = 0.7;
  static const Stft kStft = *Stft::Create(kMaskLayout);
  std::vector<int> players(notes.size());
  std::vector<float> best(notes.size());
  for (int s = 0; performance.stems.size() > 1 && s < std::ssize(performance.stems); ++s) {
    const Matrix power = kStft.Power(performance.stems[s].samples);
    for (size_t n = 0; n < notes.size(); ++n) {
      const double pitch_bins = MidiToHz(notes[n].midi) / kMaskLayout.bin_hz();
      const double end_s = std::min(notes[n].end_s, notes[n].start_s + kJudgedS);
      float sum = 0;
      for (auto frame = static_cast<int>(notes[n].start_s / kMaskLayout.hop_s()) + 1;
           frame < power.rows() && frame * kMaskLayout.hop_s() < end_s; ++frame) {
        for (int h = 1; h <= kHarmonics && h * pitch_bins + 2 < power.cols(); ++h) {
          const float* near = &power.row(frame)[std::lround(h * pitch_bins) - 1];
          sum += std::pow(near[0] + near[1] + near[2], 0.3F) / std::sqrt(static_cast<float>(h));
        }
      }
      if (sum > best[n]) players[n] = s;
      best[n] = std::max(best[n], sum);
    }
  }
  return players;
}

MaskedNotes Hear(std::span<const float> clip) {
  return DescribeMaskedNotes(clip, FindNotes(clip, {.texture = Texture::kPolyphonic}).value())
      .value();
}

// Two pianos cannot be told from one, and neither can a flute from the flute after it.
const char* LabelOf(const Performance& performance, Lineup lineup) {
  const Player& first = *performance.stems[0].player;
  const bool alike = std::ranges::all_of(performance.stems, [&](const Performance::Stem& stem) {
    return TimbreClass::Of(stem.player->family, stem.player->instrument) ==
           TimbreClass::Of(first.family, first.instrument);
  });
  if (lineup == Lineup::kSolo || lineup == Lineup::kTurns)
    return alike ? kOnePlayer : kPlayersInTurn;
  if (lineup == Lineup::kPractice) return kOnePlayer;
  if (lineup == Lineup::kHeldChord) return alike ? kOnePlayer : kPlayersAtOnce;
  const bool several_lines = performance.stems.size() > 1 && IsSingleLineFamily(first.family);
  return !alike || several_lines || performance.has_drums ? kPlayersAtOnce : kOnePlayer;
}

HeardPerformance HearPerformance(const Orchestra& orchestra, Random random) {
  using enum Lineup;
  constexpr double kNoNotesChance = 0.04;
  if (random.Chance(kNoNotesChance))
    return {.masked = Hear(PerformNoNotes(orchestra, random)), .label = kOnePlayer};
  constexpr std::array kLineups = {
      kSolo,        kSolo,        kSolo,        kSolo,        kSolo,        kSolo,
      kSolo,        kPractice,    kPractice,    kTurns,       kAccompanied, kAccompanied,
      kAccompanied, kAccompanied, kAccompanied, kAccompanied, kEnsemble,    kEnsemble,
      kEnsemble,    kEnsemble,    kHeldChord,   kBand,        kBand,        kHeavyBand};
  const Lineup lineup = kLineups[random.Below(kLineups.size())];
  const bool held = lineup == kPractice || lineup == kHeldChord;
  const bool several = lineup == kTurns || (!held && random.Chance(0.2));
  Performance performance =
      Perform(orchestra, lineup, several ? 2 + static_cast<int>(random.Below(2)) : 1, random);
  if (held || (!several && random.Chance(0.2)))
    performance.samples.resize(static_cast<size_t>(random.Uniform(1.5, 4) * Phrase::kSampleRateHz));
  HeardPerformance heard{.masked = Hear(performance.samples),
                         .label = LabelOf(performance, lineup),
                         .lineup = absl::StrCat(static_cast<int>(lineup))};
  for (const Performance::Stem& stem : performance.stems) heard.players.push_back(stem.player);
  heard.player_of_note = PlayersOfNotes(performance, heard.masked.notes);
  return heard;
}

}  // namespace

std::array<std::vector<HeardPerformance>, kNumSides> HearPerformances(PartTraining& training) {
  WeighPlayers(training);
  const std::array<Orchestra, kNumSides> orchestras = SplitPlayers(training);
  const size_t played = training.num_performances;
  std::vector<HeardPerformance> all(played + training.others.size());
  ParallelFor(all.size(), training.threads, [&](size_t i) {
    all[i] = i < played ? HearPerformance(orchestras[i % kNumSides], Random(training.seed, i))
                        : HeardPerformance{.masked = Hear(training.others[i - played]),
                                           .label = kOnePlayer};
    return absl::OkStatus();
  }).IgnoreError();
  std::array<std::vector<HeardPerformance>, kNumSides> sides;
  for (size_t i = 0; i < all.size(); ++i) sides[i % kNumSides].push_back(std::move(all[i]));
  return sides;
}

}  // namespace timbrel
