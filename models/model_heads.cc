#include "models/model_heads.h"

#include <algorithm>
#include <cmath>

#include "features/pitch/notes.h"
#include "models/answers/answers.h"
#include "models/answers/instruments.h"
#include "models/default_model.h"

namespace timbrel {
namespace {

// A taught class that only just overrules the head is a close call.
constexpr double kLeastTaughtConfidence = 0.7;

void RankTheRestLast(std::span<const std::string> labels, v1::Family& family) {
  for (const std::string& label : labels) {
    if (std::ranges::count(family.ranking(), label, &v1::RankedLabel::label) > 0) continue;
    v1::RankedLabel& entry = *family.add_ranking();
    entry.set_label(label);
    entry.set_confidence(0);
  }
}

bool HaveSameFeatures(const v1::ModelInfo& a, const v1::ModelInfo& b) {
  return a.feature_version() == b.feature_version() &&
         std::ranges::equal(a.recipe().features(), b.recipe().features()) &&
         std::ranges::equal(a.recipe().window_ends_s(), b.recipe().window_ends_s());
}

}  // namespace

PitchQuery PitchQueryOf(const ClassifyOptions& options) {
  return {MidiToHz(options.lowest_note - 0.5, options.a4_hz),
          MidiToHz(options.highest_note + 0.5, options.a4_hz), options.vote};
}

// A stored head without cues keeps its word on a single sound. It can weigh neither a second note
// nor a pulse, so it leaves such clips to the built-in model's.
const Model& ModelHeads::ContentJudge() const {
  constexpr float kClearRepetition = 0.35F;
  if (model_.content_takes_cues_ ||
      (!features_.pitch.several_notes && features_.cues.repetition_of_bar < kClearRepetition))
    return model_;
  const Model& built_in = *DefaultModel().value();
  return HaveSameFeatures(built_in.info(), model_.info()) ? built_in : model_;
}

std::optional<ContentChances> ModelHeads::Content() const {
  if (!model_.content_ || features_.context.empty()) return std::nullopt;
  const Model& judge = ContentJudge();
  const Head& head = *judge.content_;
  const Matrix row =
      judge.content_takes_cues_ ? features_.ContentRowWithCues() : features_.ContentRow();
  const v1::Family ranked = DescribeFamily(head, head.Judge(row, v1::VOTE_DISTANCE_WEIGHTED), {});
  ContentChances chances{};
  for (const v1::RankedLabel& entry : ranked.ranking())
    chances[std::ranges::find(kContents, entry.label()) - kContents.begin()] = entry.confidence();
  return chances;
}

PitchEstimate ModelHeads::Pitch() const {
  if (!model_.bark_note_) return features_.pitch;
  std::vector<int> allowed;
  for (int i = 0; i < std::ssize(model_.bark_notes_); ++i) {
    if (model_.bark_notes_[i] >= options_.lowest_note &&
        model_.bark_notes_[i] <= options_.highest_note)
      allowed.push_back(i);
  }
  const Head::Verdict verdict =
      model_.bark_note_->Judge(features_.bark_note, options_.vote, allowed);
  const double nominal_hz = MidiToHz(model_.bark_notes_[verdict.tally.winner], options_.a4_hz);
  // Guven's head knows notes and no frequencies, so the measured frequency is taken where the two
  // agree.
  const bool agree = std::abs(HzToMidi(features_.pitch.frequency_hz) - HzToMidi(nominal_hz)) < 0.5;
  return {agree ? features_.pitch.frequency_hz : nominal_hz,
          model_.bark_note_->Confidence(verdict.evidence), true};
}

// The family as it stands between the steps, and what the later steps need to know.
struct ModelHeads::Draft {
  Head::Verdict verdict;
  v1::Family family;  // Empty at first if the request allows only labels that were taught.
  bool novel;         // The sound is unlike the training data.
  bool taught;        // A taught class has overruled the head.
  std::optional<TaughtInstrument> taught_instrument;
};

ModelHeads::Draft ModelHeads::JudgeByHead() const {
  std::vector<int> trained = options_.allowed_labels;
  std::erase_if(trained, [&](int label) { return label >= std::ssize(model_.family_.labels()); });
  std::vector<float> prior(model_.family_.prior().begin(), model_.family_.prior().end());
  if (options_.no_prior) prior.clear();
  if (!options_.instruments.empty()) prior = PriorOfExpected(model_.family_, options_.instruments);
  Draft draft{.verdict =
                  model_.family_.JudgeWithPrior(features_.family, options_.vote, trained, prior)};
  if (!trained.empty() || options_.allowed_labels.empty())
    draft.family = DescribeFamily(model_.family_, draft.verdict, trained);
  draft.novel = draft.verdict.similarity < model_.family_.calibration().min_similarity();
  return draft;
}

// A taught class that is near the sound overrules the head. If there is none, the novelty detector
// may cast doubt on the head's answer.
void ModelHeads::ConsultEmbedding(Draft& draft) const {
  const std::vector<float> place = model_.embedding_->Place(features_.family);
  std::vector<std::string> allowed =
      options_.allowed_labels.empty() ? model_.labels_ : std::vector<std::string>();
  for (const int label : options_.allowed_labels) allowed.push_back(model_.labels_[label]);
  v1::Family& family = draft.family;
  if (const auto match = model_.taught_classes_.Find(
          place, allowed, /*needed=*/family.ranking().empty(), options_.instruments)) {
    family = Overrule(family, *match);
    family.set_uncertain(family.confidence() < std::max(kLeastTaughtConfidence,
                                                        model_.family_.calibration().threshold()));
    draft.novel = false;
    draft.taught = true;
    if (!match->lesson->instrument.empty())
      draft.taught_instrument = {match->lesson->instrument, match->chance};
  } else if (model_.novelty_detector_ &&
             !model_.novelty_detector_->Knows(
                 model_.novelty_detector_->Place(place, features_.family),
                 draft.verdict.tally.winner)) {
    family.set_uncertain(true);
    draft.novel = true;
  }
  RankTheRestLast(allowed, family);
}

void ModelHeads::AddWindowVotes(Draft& draft) const {
  for (size_t w = 0; w < features_.windows.size(); ++w) {
    v1::WindowVote& window = *draft.family.add_windows();
    window.set_start_s(Rounded(features_.windows[w].start_s, 3));
    window.set_end_s(Rounded(features_.windows[w].end_s, 3));
    window.set_label(model_.family_.labels()[draft.verdict.tally.ballots[w].choice]);
    window.set_weight(Rounded(draft.verdict.tally.ballots[w].weight, 3));
  }
}

NamedTimbre ModelHeads::BestAllowed(const Circumstances& circumstances) const {
  Draft draft = JudgeByHead();
  if (model_.novelty_detector_ || !model_.taught_classes_.sets().empty()) ConsultEmbedding(draft);
  // Users train and teach models on any sounds, so a sound that such a model knows needs no doubt.
  if (circumstances.music || draft.taught || (model_.novelty_detector_ && !draft.novel)) {
    AddUncertaintyReasons(features_, circumstances, draft.novel, draft.family);
    if (draft.family.uncertain() && draft.family.reasons().empty())
      draft.family.add_reasons(ReasonOfDoubt(model_.family_, draft.family));
  } else {
    draft.family.set_uncertain(true);
    draft.family.add_reasons(kReasonNotMusic);
    if (circumstances.beyond_notes) draft.family.add_reasons(kReasonUnfamiliar);
  }
  AddShortlist(draft.family);
  if (options_.include_windows) AddWindowVotes(draft);
  std::optional<v1::Instrument> instrument = DescribeInstrument(
      model_.family_, draft.verdict, draft.family, draft.taught_instrument, options_.instruments);
  return {std::move(draft.family), std::move(instrument)};
}

NamedTimbre ModelHeads::FamilyAndInstrument(const Circumstances& circumstances) const {
  NamedTimbre timbre = BestAllowed(circumstances);
  if (options_.allowed_labels.empty()) return timbre;
  // An instrument that the user expects is no longer a rare one.
  const ClassifyOptions any = {.vote = options_.vote, .no_prior = true};
  WeighExpectation(model_.family_, ModelHeads(model_, features_, any).BestAllowed(circumstances),
                   options_.instruments, timbre);
  return timbre;
}

std::vector<float> ModelHeads::Place() const {
  std::vector<float> nearest;
  return model_.embedding_ ? model_.embedding_->Place(features_.family)
                           : DirectionOf(model_.family_.Embed(features_.family, nearest));
}

}  // namespace timbrel
