#include "models/training/parts/part_training.h"

#include <algorithm>
#include <deque>
#include <limits>

#include "absl/strings/str_cat.h"
#include "base/status_macros.h"
#include "models/answers/instruments.h"
#include "models/parts/grouping.h"
#include "models/parts/mix_cues.h"
#include "models/parts/seating.h"
#include "models/recipe.h"
#include "models/training/choice_fitting.h"
#include "models/training/head_calibration.h"
#include "models/training/head_training.h"

namespace timbrel {
namespace {

absl::StatusOr<v1::Head> FitMaskedHead(std::span<const std::vector<HeardPerformance>> sides,
                                       int left_out, const PartTraining& training) {
  // A piano's many notes would else outweigh the soloist's few.
  constexpr double kNotesOfPlayer = 14;
  std::vector<HeadExample> examples;
  Random random(training.seed);
  for (int side = 0; side < kNumSides; ++side) {
    if (side == left_out) continue;
    for (const HeardPerformance& heard : sides[side]) {
      for (size_t n = 0; n < heard.player_of_note.size(); ++n) {
        const int seat = heard.player_of_note[n];
        const Player& player = *heard.players[seat];
        if (random.Chance(kNotesOfPlayer /
                          static_cast<double>(std::ranges::count(heard.player_of_note, seat))))
          examples.push_back(
              {player.family, player.instrument, player.group, {&heard.masked.features[n]}});
      }
    }
  }
  TIMBREL_ASSIGN_OR_RETURN(const v1::Recipe recipe, RecipeNamed("timbre"));
  TrainingOptions options{.seed = training.seed,
                          .threads = training.threads,
                          .calibrate = false,
                          .max_metric_vectors = std::numeric_limits<int>::max(),
                          .instrument_names = training.instrument_names};
  // The ensembles were cast by the prior already.
  for (v1::InstrumentName& name : options.instrument_names) name.clear_prior();
  TIMBREL_ASSIGN_OR_RETURN(TrainedHead trained, TrainHead(examples, recipe, options));
  return std::move(trained.head);
}

// A performance as a head hears it that knows none of its players.
struct JudgedPerformance {
  const HeardPerformance* heard;
  int side;
  ScoredNotes scored;
  // For each note, the first of the players who have the timbre of its own.
  std::vector<int> truths;
  Grouping parts;
};

JudgedPerformance JudgePerformance(const Head& head, const HeardPerformance& heard, int side) {
  const auto class_of = [&](const Player* player) {
    return TimbreClass::Of(player->family,
                           NameOfInstrument(head.instruments(), player->instrument));
  };
  JudgedPerformance judged{&heard, side, ScoreNotes(head, heard.masked, {})};
  for (const int player : heard.player_of_note) {
    const auto first = std::ranges::find(heard.players, class_of(heard.players[player]), class_of);
    judged.truths.push_back(static_cast<int>(first - heard.players.begin()));
  }
  return judged;
}

// How far each part is from being a player's own.
struct PartTruth {
  int player;     // Who plays most of it.
  float weight;   // Of that player's notes in it.
  bool is_chief;  // No other part of that player has more.
};

std::vector<PartTruth> TruthsOfParts(const JudgedPerformance& judged,
                                     std::span<const int> part_of_note) {
  std::vector<PartTruth> truths;
  for (const std::vector<int>& notes : NotesOfParts(part_of_note)) {
    std::vector<float> weights(judged.heard->players.size());
    for (const int n : notes) weights[judged.truths[n]] += judged.scored.weights[n];
    const auto most = std::ranges::max_element(weights);
    truths.push_back({static_cast<int>(most - weights.begin()), *most});
  }
  for (PartTruth& own : truths) {
    own.is_chief = std::ranges::none_of(truths, [&](const PartTruth& other) {
      return other.player == own.player && other.weight > own.weight;
    });
  }
  return truths;
}

// Dissolves the parts that are no player's chief one, the least first, and shows each step to
// `visit`, the last one too.
void SeatWithTruth(const JudgedPerformance& judged, std::span<const float> weights,
                   absl::FunctionRef<void(Seating&, std::span<const PartTruth>)> visit) {
  if (judged.truths.empty()) return;
  Seating seating(judged.scored, weights);
  while (seating.num_parts() > 1) {
    const std::vector<PartTruth> truths = TruthsOfParts(judged, seating.part_of_note());
    visit(seating, truths);
    const auto least = std::ranges::min_element(
        truths, {}, [](const PartTruth& truth) { return std::pair(truth.is_chief, truth.weight); });
    if (least->is_chief) break;
    seating.Dissolve(static_cast<int>(least - truths.begin()));
  }
}

// A note's terms depend on where the other notes sit, so each round fits the weights to the
// seatings that those of the round before it gave.
std::vector<float> FitSeating(std::span<const JudgedPerformance> all) {
  constexpr int kRounds = 2;
  std::vector<float> weights(kSeatingTerms.size());
  weights[0] = 1;
  for (int round = 0; round < kRounds; ++round) {
    std::vector<Choice> choices;
    for (const JudgedPerformance& judged : all) {
      SeatWithTruth(judged, weights, [&](Seating& seating, std::span<const PartTruth> truths) {
        if (!std::ranges::all_of(truths, &PartTruth::is_chief)) return;
        for (int n = 0; n < std::ssize(judged.truths); ++n) {
          Choice choice{seating.TermsOf(n)};
          for (const PartTruth& truth : truths)
            choice.right.push_back(truth.player == judged.truths[n]);
          if (std::ranges::count(choice.right, true) > 0) choices.push_back(std::move(choice));
        }
      });
    }
    weights = FitChoices(choices, weights, /*pull=*/1);
  }
  return weights;
}

// Rows of cues with their labels, for a small network under an SVM.
class CueExamples {
 public:
  void Add(Matrix cues, const std::string& label, const std::string& finer,
           const JudgedPerformance& from) {
    const std::vector<const Player*>& players = from.heard->players;
    examples_.push_back({label,
                         finer,
                         players.empty() ? absl::StrCat(examples_.size()) : players[0]->group,
                         {&rows_.emplace_back(std::move(cues))}});
  }

  absl::StatusOr<v1::Head> Fit(const PartTraining& training) const {
    constexpr int kWidth = 64;
    TIMBREL_ASSIGN_OR_RETURN(const v1::Recipe full, RecipeNamed("timbre"));
    v1::Recipe recipe;
    recipe.set_network_width(kWidth);
    recipe.set_c(full.c());
    recipe.set_gamma(full.gamma());
    TIMBREL_ASSIGN_OR_RETURN(
        TrainedHead trained,
        TrainHead(examples_, recipe, {.seed = training.seed, .threads = training.threads}));
    return std::move(trained.head);
  }

 private:
  std::deque<Matrix> rows_;
  std::vector<HeadExample> examples_;
};

absl::StatusOr<v1::Head> FitPartHead(std::span<const JudgedPerformance> all,
                                     std::span<const float> weights, const PartTraining& training) {
  CueExamples examples;
  for (const JudgedPerformance& judged : all) {
    // The head for mixes tells a solo, so this one may take it that there are several players.
    if (judged.heard->label == kOnePlayer) continue;
    SeatWithTruth(judged, weights, [&](Seating& seating, std::span<const PartTruth> truths) {
      const Matrix cues = seating.CuesOfParts();
      for (int p = 0; p < cues.rows(); ++p)
        examples.Add(cues.SelectRows({&p, 1}), truths[p].is_chief ? kOwnPlayer : kStrayNotes, "",
                     judged);
    });
  }
  return examples.Fit(training);
}

absl::StatusOr<v1::Head> FitMixHead(std::span<const JudgedPerformance> all,
                                    const PartTraining& training) {
  CueExamples examples;
  for (const JudgedPerformance& judged : all) {
    const HeardPerformance& heard = *judged.heard;
    examples.Add(MixCuesOf(judged.scored, judged.parts, heard.masked.spectrum), heard.label,
                 heard.lineup, judged);
  }
  return examples.Fit(training);
}

// The confidence of a part's name is that it names the player of most of its notes.
absl::Status CalibrateForParts(std::span<const JudgedPerformance> all, std::span<const Head> judges,
                               InnerValidation::Result result, v1::Head& head) {
  std::deque<HeadExample> examples;
  for (const JudgedPerformance& judged : all) {
    if (judged.heard->label == kOnePlayer) continue;
    const Head& judge = judges[judged.side];
    const std::vector<PartTruth> truths = TruthsOfParts(judged, judged.parts.part_of_note);
    const std::vector<std::vector<int>> parts = NotesOfParts(judged.parts.part_of_note);
    for (size_t p = 0; p < parts.size(); ++p) {
      const Player& player = *judged.heard->players[truths[p].player];
      const Head::Verdict verdict = judge.Judge(
          WindowsOfPart(judged.heard->masked, judged.scored, parts[p]), v1::VOTE_DISTANCE_WEIGHTED);
      result.folds[judged.side].takes.push_back(
          {&examples.emplace_back(player.family, player.instrument, player.group), 0, verdict});
      result.answers.push_back(
          {verdict.evidence, judge.labels()[verdict.tally.winner] == player.family});
      result.similarities.push_back(verdict.similarity);
    }
  }
  return Calibrate(std::move(result), TrainingOptions().precision, head);
}

}  // namespace

absl::StatusOr<StoredPartModel> TrainPartModel(PartTraining training) {
  const std::array<std::vector<HeardPerformance>, kNumSides> sides = HearPerformances(training);
  InnerValidation::Result crossed;
  std::vector<Head> judges;
  std::vector<JudgedPerformance> all;
  for (int side = 0; side < kNumSides; ++side) {
    TIMBREL_ASSIGN_OR_RETURN(v1::Head stored, FitMaskedHead(sides, side, training));
    TIMBREL_ASSIGN_OR_RETURN(Head judge, Head::Create(stored, NumMaskedFeatures()));
    judges.push_back(std::move(judge));
    crossed.folds.push_back({std::move(stored), NumMaskedFeatures()});
    for (const HeardPerformance& heard : sides[side])
      all.push_back(JudgePerformance(judges[side], heard, side));
  }
  StoredPartModel model{.seating = FitSeating(all)};
  TIMBREL_ASSIGN_OR_RETURN(model.part, FitPartHead(all, model.seating, training));
  TIMBREL_ASSIGN_OR_RETURN(const Head part_head, Head::Create(model.part, kNumPartCues));
  for (JudgedPerformance& judged : all)
    judged.parts = GroupNotes(judged.scored, model.seating, part_head);
  TIMBREL_ASSIGN_OR_RETURN(model.mix, FitMixHead(all, training));
  TIMBREL_ASSIGN_OR_RETURN(model.masked, FitMaskedHead(sides, /*left_out=*/-1, training));
  TIMBREL_RETURN_IF_ERROR(CalibrateForParts(all, judges, std::move(crossed), model.masked));
  return model;
}

}  // namespace timbrel
