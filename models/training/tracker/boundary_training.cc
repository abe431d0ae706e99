#include "models/training/tracker/boundary_training.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "audio/excerpt.h"
#include "base/status_macros.h"
#include "models/heads/head_file.h"
#include "models/training/network_training.h"
#include "models/training/reduced_set.h"
#include "models/training/tracker/piece_synthesis.h"
#include "models/transcription/fragments.h"

namespace timbrel {
namespace {

constexpr std::array kLookaheads = {Lookahead::kLive, Lookahead::kWhole};
constexpr size_t kWhole = 1;  // The position of Lookahead::kWhole among them.
// A frame within the first of these times of a note's start is labelled its onset. One within the
// second is left out as doubtful.
constexpr double kOnsetReachS = 0.016;
constexpr double kOnsetDoubtS = 0.036;
// Likewise, a pitch within the first of these is labelled as the note, and one within the second is
// left out.
constexpr double kSamePitchSemitones = 0.45;
constexpr double kPitchDoubtSemitones = 0.75;

struct BoundaryExamples {
  std::array<Matrix, kLookaheads.size()> descriptions;
  std::vector<int> classes;
};

float PitchAt(const Phrase& phrase, double time_s) {
  const auto tick = static_cast<int64_t>(time_s * Phrase::kSampleRateHz / Phrase::kSamplesPerTick);
  return tick < 0 || tick >= std::ssize(phrase.pitches) ? Phrase::kSilent : phrase.pitches[tick];
}

// The true phase of the pitch `midi` at `time_s`. Nothing where it is doubtful.
std::optional<NotePhase> PhaseOf(const Phrase& phrase, double time_s, double midi) {
  constexpr double kSoonS = 0.03;
  constexpr double kNextOnsetReachS = 0.1;
  // The proposals look ahead, so a pitch that is about to sound counts too.
  const float soon = PitchAt(phrase, time_s + kSoonS);
  bool doubtful = false;
  for (const Phrase::Onset& onset : phrase.onsets) {
    const double away_s = std::abs(time_s - onset.time_s);
    if (away_s > kOnsetDoubtS) continue;
    const double apart = std::abs(midi - onset.midi);
    if (away_s < kOnsetReachS && apart < kSamePitchSemitones) return NotePhase::kBegins;
    doubtful =
        doubtful || apart < kPitchDoubtSemitones || std::abs(midi - soon) < kSamePitchSemitones;
  }
  const float now = PitchAt(phrase, time_s);
  if (doubtful || now == Phrase::kUnsure) return std::nullopt;
  if (now == Phrase::kSilent) return NotePhase::kIsAbsent;
  // Unless a new note is about to start, a change of pitch is vibrato, and the coming pitch belongs
  // to this note.
  const bool stays = std::ranges::none_of(phrase.onsets, [&](const Phrase::Onset& onset) {
    return onset.time_s > time_s && onset.time_s < time_s + kNextOnsetReachS;
  });
  const double apart = std::min(std::abs(midi - now), std::abs(midi - (stays ? soon : now)));
  if (apart < kSamePitchSemitones) return NotePhase::kGoesOn;
  return apart < kPitchDoubtSemitones ? std::nullopt : std::optional(NotePhase::kIsAbsent);
}

// The same among several voices. A note that begins counts before one that goes on.
std::optional<NotePhase> PhaseOf(const Piece& piece, double time_s, double midi) {
  constexpr double kFadingS = 0.12;
  std::optional<NotePhase> found = NotePhase::kIsAbsent;
  bool near_onset = false;
  for (const Phrase& voice : piece.voices) {
    const std::optional<NotePhase> phase = PhaseOf(voice, time_s, midi);
    if (phase == NotePhase::kBegins) return phase;
    if (phase == NotePhase::kGoesOn) found = phase;
    // A voice's doubt concerns only the pitches that it has lately had or is about to have.
    const auto is_near = [&](double when_s) {
      return std::abs(PitchAt(voice, when_s) - midi) < kPitchDoubtSemitones;
    };
    const auto next =
        std::ranges::upper_bound(voice.onsets, time_s + kOnsetDoubtS, {}, &Phrase::Onset::time_s);
    const bool of_latest =
        next != voice.onsets.begin() && std::abs(next[-1].midi - midi) < kPitchDoubtSemitones;
    near_onset = near_onset || (of_latest && next[-1].time_s > time_s - kOnsetDoubtS);
    if (!phase && found == NotePhase::kIsAbsent &&
        (of_latest || is_near(time_s) || is_near(time_s - kFadingS)))
      found.reset();
  }
  return near_onset ? std::nullopt : found;
}

// The chance that an example is trained on. Most frames are easy, so those near a change in the
// sound are kept more often.
double ChanceToKeep(NotePhase phase, const PitchFrames& frames, int64_t frame, int bin) {
  constexpr float kLivelyRiseDb = 4;
  constexpr float kLivelyFluxDb = 1.5;
  if (phase == NotePhase::kBegins) return 1;
  const PitchFrame& before = frames.at(frame - 3);
  const PitchFrame& after = frames.at(frame + 4);
  const bool salient = after.salience[bin] > 0.5F * after.top_salience;
  const bool lively = after.medium_db[bin] > before.medium_db[bin] + kLivelyRiseDb ||
                      frames.at(frame + 1).flux_db[1] > kLivelyFluxDb;
  // A hum that is there from the start looks like an onset, because no background is known yet.
  constexpr int64_t kOpeningFrames = 20;
  if (phase == NotePhase::kIsAbsent && salient && frame < kOpeningFrames) return 1;
  constexpr std::array kChanceIfSounding = {0.15, 0.7};  // For a calm frame, and for a lively one.
  constexpr std::array kChanceIfAbsent = {0.025, 0.1};
  if (phase == NotePhase::kGoesOn) return kChanceIfSounding[lively ? 1 : 0];
  return kChanceIfAbsent[lively ? 1 : 0] * (salient ? 2 : 1);
}

// `Played` is a Phrase, or a Piece. That has several times as many pitches, so only every third of
// its frames is taken.
template <typename Played>
BoundaryExamples FrameExamples(const Played& played, Random& random) {
  constexpr bool kPolyphonic = std::is_same_v<Played, Piece>;
  constexpr Texture kTexture = kPolyphonic ? Texture::kPolyphonic : Texture::kOneLine;
  constexpr int kFrameStride = kPolyphonic ? 3 : 1;
  BoundaryExamples examples;
  std::vector<float> description;
  ForEachFrame(played.samples, {}, [&](const PitchFrames& frames, int64_t frame) {
    if (frame % kFrameStride != 0) return;
    for (const int bin : ProposeNoteBins(frames, frame, kTexture)) {
      const std::optional<NotePhase> phase =
          PhaseOf(played, PitchFrames::TimeOf(frame), MidiOfPitchBin(bin));
      if (!phase || !random.Chance(ChanceToKeep(*phase, frames, frame, bin))) continue;
      for (size_t i = kPolyphonic ? kWhole : 0; i < kLookaheads.size(); ++i) {
        description.clear();
        DescribeNoteBin(frames, frame, bin, kLookaheads[i], description, kTexture);
        examples.descriptions[i].AppendRow(description);
      }
      examples.classes.push_back(static_cast<int>(*phase));
    }
  }).IgnoreError();
  return examples;
}

// The number of the phrase's note that lies under most of the fragment, or -1 for none. A frame
// counts for the note that was struck last or is just about to be, and three times if it has that
// note's pitch.
int NoteUnder(const Phrase& phrase, const Fragment& fragment) {
  constexpr double kLeadS = 0.02;
  constexpr double kLeadAfterRestS = 0.12;
  constexpr double kLongestEchoS = 0.3;
  std::map<int, int> votes;
  for (int frame = fragment.first_frame; frame < fragment.end_frame; ++frame) {
    const double time_s = PitchFrames::TimeOf(frame);
    const bool rest = PitchAt(phrase, time_s) == Phrase::kSilent;
    const auto next = std::ranges::upper_bound(
        phrase.onsets, time_s + (rest ? kLeadAfterRestS : kLeadS), {}, &Phrase::Onset::time_s);
    const int note = static_cast<int>(next - phrase.onsets.begin()) - 1;
    const bool its_pitch =
        note >= 0 && std::abs(phrase.onsets[note].midi - MidiOfPitchBin(fragment.bin)) < 1;
    const bool echo =
        its_pitch &&
        (PitchAt(phrase, time_s - kLongestEchoS) != Phrase::kSilent ||
         PitchAt(phrase, PitchFrames::TimeOf(fragment.first_frame) + kLeadS) != Phrase::kSilent);
    if (!rest || echo || (note >= 0 && phrase.onsets[note].time_s > time_s))
      votes[note] += its_pitch ? 3 : 1;
  }
  const auto most =
      std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
  return most == votes.end() ? -1 : most->first;
}

BoundaryExamples FragmentExamples(const Phrase& phrase, const BoundaryModel& model) {
  const DecodedClip decoded = DecodeFragments(model, phrase.samples, {}).value();
  BoundaryExamples examples{{DescribeFragments(decoded)}};
  int last = -1;
  for (const Fragment& fragment : decoded.fragments) {
    const int note = NoteUnder(phrase, fragment);
    using enum FragmentRole;
    examples.classes.push_back(static_cast<int>(note < 0       ? kNoNote
                                                : note <= last ? kSameNote
                                                               : kNewNote));
    last = std::max(last, note);
  }
  return examples;
}

const StockInstrument* DrawFrom(std::span<const StockInstrument* const> instruments,
                                Random& random) {
  return instruments[random.Below(instruments.size())];
}

Phrase PlayOneLine(const BoundaryTraining& training, Random& random) {
  constexpr double kOscillatorShare = 0.07;
  return random.Chance(kOscillatorShare)
             ? PlayPhrase(DrawOscillator(random), random)
             : PlayPhrase(*DrawFrom(training.instruments, random), random);
}

void RecordAmongOthers(const BoundaryTraining& training, Random& random,
                       std::vector<float>& samples) {
  constexpr double kBeatUnderDb = 2;
  constexpr double kSpeechUnderDb = 15;
  if (random.Chance(0.1)) AddBehind(training.beats, kBeatUnderDb, random, samples);
  if (random.Chance(0.07)) AddBehind(training.speech, kSpeechUnderDb, random, samples);
  RecordPhrase(training.surroundings, random, samples);
}

Phrase DrawPhrase(const BoundaryTraining& training, Random& random) {
  constexpr double kRingingShare = 0.15;
  constexpr double kEmptyShare = 0.05;
  Phrase phrase = random.Chance(kRingingShare)
                      ? AsOneLine(PlayChords(std::array{DrawFrom(training.chord_players, random)},
                                             ChordPlaying::kBroken, random))
                      : PlayOneLine(training, random);
  if (random.Chance(kEmptyShare)) phrase = {std::vector<float>(phrase.samples.size())};
  RecordAmongOthers(training, random, phrase.samples);
  return phrase;
}

Piece DrawPiece(const BoundaryTraining& training, Random& random) {
  using enum ChordPlaying;
  constexpr std::array kWays = {kStrummed, kStrummed, kStrummed,    kStrummed, kStrummed,
                                kStrummed, kStrummed, kPowerChords, kBroken,   kBroken,
                                kInParts,  kInParts,  kInParts,     kInParts,  kInParts};
  constexpr double kWithoutChordsShare = 0.25;
  Piece piece;
  if (!random.Chance(kWithoutChordsShare)) {
    const ChordPlaying way = kWays[random.Below(kWays.size())];
    std::vector<const StockInstrument*> players(way == kInParts && random.Chance(0.6) ? 4 : 1);
    for (const StockInstrument*& player : players)
      player = DrawFrom(
          way != kInParts && random.Chance(0.8) ? training.chord_players : training.instruments,
          random);
    piece = PlayChords(players, way, random);
    if (random.Chance(way == kPowerChords ? 0.8 : way == kStrummed ? 0.03 : 0))
      Overdrive(random, piece.samples);
  }
  while (piece.voices.empty() || random.Chance(piece.voices.size() == 1 ? 0.4 : 0.15)) {
    const auto gain = static_cast<float>(random.Uniform(0.5, 1.3));
    piece.Add(PlayOneLine(training, random), gain);
  }
  RecordAmongOthers(training, random, piece.samples);
  return piece;
}

// Collects the examples of `count` phrases or pieces, which `seed` picks.
BoundaryExamples Gather(const BoundaryTraining& training, int count, uint64_t seed,
                        absl::FunctionRef<BoundaryExamples(Random&)> draw_examples) {
  std::vector<BoundaryExamples> parts(count);
  ParallelFor(count, training.threads, [&](size_t number) {
    Random random(seed, number);
    parts[number] = draw_examples(random);
    return absl::OkStatus();
  }).IgnoreError();
  BoundaryExamples all;
  for (BoundaryExamples& part : parts) {
    for (size_t i = 0; i < all.descriptions.size(); ++i) {
      for (int r = 0; r < part.descriptions[i].rows(); ++r)
        all.descriptions[i].AppendRow(part.descriptions[i].row(r));
    }
    all.classes.insert(all.classes.end(), part.classes.begin(), part.classes.end());
    part = {};
  }
  return all;
}

absl::StatusOr<v1::Head> FitFrameNetwork(Matrix vectors, std::span<const int> phases,
                                         uint64_t seed) {
  const Projection projection = FitScaling(vectors);
  vectors = projection.Apply(std::move(vectors));
  // There are so many frames that the network needs little to keep it from learning them by heart.
  const NetworkOptions options{.width = 192,
                               .seed = seed,
                               .threads = 1,
                               .max_vectors = vectors.rows(),
                               .members = 1,
                               .middle_width = 96,
                               .epochs = 8,
                               .input_noise = 0.1F,
                               .dropout = 0.05,
                               .weight_decay = 0.1F};
  TIMBREL_ASSIGN_OR_RETURN(const MlpEnsemble network, FitNetwork(vectors, phases, phases, options));
  v1::Head head;
  *head.mutable_projection() = PackProjection(projection);
  *head.mutable_network() = PackNetwork(network);
  return head;
}

absl::StatusOr<v1::Head> FitFragmentHead(const BoundaryTraining& training, const v1::Head& whole) {
  constexpr float kGamma = 0.7F;
  constexpr int kKeptPerRole = 256;
  constexpr int kMoves = 150;
  TIMBREL_ASSIGN_OR_RETURN(const BoundaryModel model,
                           BoundaryModel::Create(whole, Lookahead::kWhole));
  // The SVM learns from other phrases than the network did, so that it meets the network's real
  // mistakes.
  const BoundaryExamples examples =
      Gather(training, training.num_phrases / 3, training.seed + 1,
             [&](Random& random) { return FragmentExamples(DrawPhrase(training, random), model); });
  const Projection projection = FitScaling(examples.descriptions[0]);
  const Matrix scaled = projection.Apply(examples.descriptions[0]);
  TIMBREL_ASSIGN_OR_RETURN(const TrainedSvm svm, TrainSvm(scaled, examples.classes,
                                                          {.c = 4,
                                                           .gamma = kGamma,
                                                           .max_working_set = 9000,
                                                           .seed = training.seed,
                                                           .threads = training.threads}));
  const ReducedSvm reduced =
      ReduceSvm(svm, scaled, {kKeptPerRole, kGamma, kMoves, training.seed, training.threads});
  return PackHead(std::vector<std::string>{"new note", "same note", "no note"}, projection,
                  reduced.svm, kGamma);
}

}  // namespace

absl::StatusOr<TrackerHeads> TrainTrackerHeads(const BoundaryTraining& training) {
  std::array<v1::Head, kLookaheads.size()> heads;
  {
    BoundaryExamples frames =
        Gather(training, training.num_phrases, training.seed,
               [&](Random& random) { return FrameExamples(DrawPhrase(training, random), random); });
    TIMBREL_RETURN_IF_ERROR(ParallelFor(heads.size(), training.threads, [&](size_t i) {
      TIMBREL_ASSIGN_OR_RETURN(heads[i], FitFrameNetwork(std::move(frames.descriptions[i]),
                                                         frames.classes, training.seed));
      return absl::OkStatus();
    }));
  }
  TIMBREL_ASSIGN_OR_RETURN(v1::Head fragment, FitFragmentHead(training, heads[kWhole]));
  return TrackerHeads{heads[0], heads[kWhole], std::move(fragment)};
}

absl::StatusOr<v1::Head> TrainPolyphonicHead(const BoundaryTraining& training) {
  BoundaryExamples frames =
      Gather(training, training.num_phrases, training.seed,
             [&](Random& random) { return FrameExamples(DrawPiece(training, random), random); });
  return FitFrameNetwork(std::move(frames.descriptions[kWhole]), frames.classes, training.seed);
}

}  // namespace timbrel
