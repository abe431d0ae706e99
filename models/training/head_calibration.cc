#include "models/training/head_calibration.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "base/random.h"
#include "base/status_macros.h"
#include "models/answers/answer_averager.h"
#include "models/answers/answers.h"

namespace timbrel {
namespace {

// A rival with this share of an uncertain answer's confidence makes it a close call.
constexpr double kNearRival = 1.0 / 3;
// A sound is unlike anything known if its similarity is under this share of the first percentile of
// the held-out clips' similarities.
constexpr double kLeastSimilarityShare = 0.9;
// Of each instrument's held-out clips, this many pools of each size are judged.
constexpr size_t kPoolsPerSize = 2;
constexpr size_t kLargestPool = 32;

using HeldOutTake = InnerValidation::HeldOutTake;

v1::Calibration FitCalibration(std::span<const HeldOutAnswer> answers,
                               std::span<const double> prior) {
  const std::vector<double> weights = FitLogistic(answers, prior);
  v1::Calibration calibration;
  calibration.mutable_weights()->Assign(weights.begin(), weights.end());
  calibration.set_num_answers(static_cast<int>(answers.size()));
  return calibration;
}

v1::Calibration CalibrateLabel(InnerValidation::Result& result, double precision) {
  v1::Calibration calibration = FitCalibration(result.answers, Head::PriorWeights());
  const auto& weights = calibration.weights();
  calibration.set_threshold(
      ThresholdForPrecision(result.answers, std::span(weights.data(), weights.size()), precision));
  calibration.set_near_rival(kNearRival);
  std::ranges::sort(result.similarities);
  if (!result.similarities.empty())
    calibration.set_min_similarity(kLeastSimilarityShare *
                                   result.similarities[result.similarities.size() / 100]);
  return calibration;
}

// Records whether `leader` is the instrument of `take`, if that has a name.
void JudgeInstrument(const Head& head, const HeldOutTake& take, const Leader& leader,
                     std::vector<HeldOutAnswer>& answers) {
  const std::string truth = NameOfInstrument(head.instruments(), take.example->instrument());
  if (!truth.empty())
    answers.push_back({leader.evidence.Values(), leader.label == truth, take.weight});
}

void JudgeInstruments(const Head& head, std::span<const HeldOutTake> takes,
                      std::vector<HeldOutAnswer>& answers) {
  for (const HeldOutTake& take : takes) {
    const std::string& label = take.example->label;
    if (head.labels()[take.verdict.tally.winner] != label) continue;
    const Shares within = InstrumentsOf(head, take.verdict.instrument_scores, label);
    if (within.size() > 1) JudgeInstrument(head, take, LeaderOf(within), answers);
  }
}

// The instruments as they are answered, in any family, with their confidences as the evidence.
void JudgeAnsweredInstruments(const Head& head, std::span<const HeldOutTake> takes,
                              std::vector<HeldOutAnswer>& answers) {
  for (const HeldOutTake& take : takes) {
    if (const auto answer =
            DescribeInstrument(head, take.verdict, DescribeFamily(head, take.verdict, {})))
      JudgeInstrument(
          head, take,
          {.label = answer->label(), .evidence = EvidenceOfShare(answer->confidence(), 0)},
          answers);
  }
}

struct PooledAnswers {
  std::vector<HeldOutAnswer> families;
  std::vector<HeldOutAnswer> instruments;
};

void JudgePool(const Head& head, std::span<const HeldOutTake* const> takes,
               PooledAnswers& answers) {
  AnswerAverager averager(head);
  for (const HeldOutTake* take : takes) {
    v1::ClassifyResponse answer;
    *answer.mutable_family() = DescribeFamily(head, take->verdict, {});
    if (auto instrument = DescribeInstrument(head, take->verdict, answer.family()))
      *answer.mutable_instrument() = *std::move(instrument);
    averager.Add(answer, 1);
  }
  const HeadExample& example = *takes[0]->example;
  const Leader family = averager.FamilyLeader();
  answers.families.push_back(
      {family.evidence.Values(), family.label == example.label, takes[0]->weight});
  const std::optional<Leader> instrument = averager.InstrumentLeader(example.label);
  if (family.label == example.label && instrument)
    JudgeInstrument(head, *takes[0], *instrument, answers.instruments);
}

void JudgePools(const Head& head, std::span<const HeldOutTake> takes, PooledAnswers& answers) {
  std::map<std::tuple<std::string, std::string, std::string, size_t>,
           std::vector<const HeldOutTake*>>
      by_instrument;
  for (const HeldOutTake& take : takes) {
    const HeadExample& example = *take.example;
    by_instrument[{example.group, example.label, example.instrument(), take.take}].push_back(&take);
  }
  Random random(0);
  for (auto& [key, own] : by_instrument) {
    for (size_t size = 2; size <= kLargestPool; size *= 2) {
      random.Shuffle(own);
      for (size_t i = 0; i < std::min(kPoolsPerSize, own.size() / size); ++i)
        JudgePool(head, std::span(own).subspan(i * size, size), answers);
    }
  }
}

}  // namespace

absl::Status Calibrate(InnerValidation::Result result, double precision, v1::Head& head) {
  *head.mutable_calibration() = CalibrateLabel(result, precision);
  // Each step judges the folds' heads with the calibrations of the steps before it.
  const auto for_each_fold = [&](const auto& judge, auto& answers) {
    for (InnerValidation::JudgedFold& fold : result.folds) {
      *fold.head.mutable_calibration() = head.calibration();
      if (fold.head.has_instruments())
        *fold.head.mutable_instruments()->mutable_calibration() = head.instruments().calibration();
      TIMBREL_ASSIGN_OR_RETURN(const Head calibrated, Head::Create(fold.head, fold.num_features));
      judge(calibrated, fold.takes, answers);
    }
    return absl::OkStatus();
  };
  if (head.has_instruments()) {
    std::vector<HeldOutAnswer> answers;
    TIMBREL_RETURN_IF_ERROR(for_each_fold(JudgeInstruments, answers));
    *head.mutable_instruments()->mutable_calibration() = FitCalibration(answers, WeightsOfShare());
    answers.clear();
    TIMBREL_RETURN_IF_ERROR(for_each_fold(JudgeAnsweredInstruments, answers));
    head.mutable_instruments()->mutable_calibration()->set_threshold(
        ThresholdForPrecision(answers, WeightsOfShare(), precision));
  }
  PooledAnswers pooled;
  TIMBREL_RETURN_IF_ERROR(for_each_fold(JudgePools, pooled));
  *head.mutable_pooled_calibration() = FitCalibration(pooled.families, WeightsOfShare());
  if (head.has_instruments()) {
    *head.mutable_instruments()->mutable_pooled_calibration() =
        FitCalibration(pooled.instruments, WeightsOfShare());
  }
  return absl::OkStatus();
}

}  // namespace timbrel
