#include "models/parts/parts.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/status_macros.h"
#include "models/answers/expectation.h"
#include "models/answers/general_midi.h"
#include "models/answers/instruments.h"
#include "models/answers/uncertainty.h"
#include "models/default_model.h"
#include "models/parts/grouping.h"
#include "models/parts/mix_cues.h"
#include "models/parts/part_model.h"

namespace timbrel {
namespace {

// Training has as many mixes as solos. People upload more solos, and one that passes for a mix
// loses its note, so the odds must be four to one.
constexpr double kLeastChanceOfMix = 0.8;
// Players in turn stay a phrase, so less is at stake.
constexpr double kLeastChanceOfTurns = 0.6;

// A request's families and instruments, in the terms of the head for masked notes. It is empty if
// the request allows all, or only what that head does not know.
struct Restriction {
  std::vector<int> labels;
  std::vector<float> prior;
  std::span<const std::string> instruments;
};

Restriction RestrictionOf(const Model& model, const Head& head, const ClassifyOptions& options) {
  Restriction restriction{.instruments = options.instruments};
  for (const int label : options.allowed_labels) {
    const auto found = std::ranges::find(head.labels(), model.labels()[label]);
    if (found != head.labels().end())
      restriction.labels.push_back(static_cast<int>(found - head.labels().begin()));
  }
  if (restriction.labels.empty()) return {};
  restriction.prior = PriorOfExpected(head, options.instruments);
  for (int i = 0; i < std::ssize(restriction.prior); ++i) {
    if (options.instruments.empty()) restriction.prior[i] = 1;
    if (std::ranges::count(restriction.labels, head.instruments().label_of_score(i)) == 0)
      restriction.prior[i] = 0;
  }
  return restriction;
}

NamedTimbre NameWindows(const Head& head, const Matrix& windows, v1::Vote vote,
                        const Restriction& restriction) {
  const Head::Verdict verdict =
      head.JudgeWithPrior(windows, vote, restriction.labels, restriction.prior);
  v1::Family family = DescribeFamily(head, verdict, restriction.labels);
  if (family.uncertain()) {
    family.add_reasons(verdict.similarity < head.calibration().min_similarity()
                           ? kReasonUnfamiliar
                           : ReasonOfDoubt(head, family));
  }
  AddShortlist(family);
  std::optional<v1::Instrument> instrument =
      DescribeInstrument(head, verdict, family, {}, restriction.instruments);
  NamedTimbre timbre{std::move(family), std::move(instrument)};
  if (!restriction.labels.empty())
    WeighExpectation(head, NameWindows(head, windows, vote, {}), restriction.instruments, timbre);
  return timbre;
}

struct NamedNotes {
  std::vector<int> notes;  // By their starts.
  NamedTimbre timbre;

  bool IsNoneOfThose() const {
    return std::ranges::count(timbre.family.reasons(), kReasonNoneOfThose) > 0;
  }
  std::pair<TimbreClass, bool> Name() const {
    return {
        TimbreClass::Of(timbre.family.label(), timbre.instrument ? timbre.instrument->label() : ""),
        IsNoneOfThose()};
  }
};

// Parts that get the same name are one.
std::vector<NamedNotes> NameParts(std::span<const int> part_of_note,
                                  absl::FunctionRef<NamedTimbre(const std::vector<int>&)> name) {
  std::vector<std::vector<int>> unnamed = NotesOfParts(part_of_note);
  std::vector<NamedNotes> named;
  while (!unnamed.empty()) {
    NamedNotes part{unnamed.back(), name(unnamed.back())};
    const auto twin = std::ranges::find(named, part.Name(), &NamedNotes::Name);
    if (twin == named.end()) {
      unnamed.pop_back();
      named.push_back(std::move(part));
    } else {
      unnamed.back().insert(unnamed.back().end(), twin->notes.begin(), twin->notes.end());
      std::ranges::sort(unnamed.back());
      named.erase(twin);
    }
  }
  return named;
}

// Loudness over time. A chord counts as one note, so that an accompanist does not outweigh a tune.
double ProminenceOf(std::span<const int> own, std::span<const MelodyNote> notes) {
  double sum = 0;
  double counted_until_s = 0;
  for (const int n : own) {
    const double new_s = notes[n].end_s - std::max(notes[n].start_s, counted_until_s);
    sum += std::max(0.0, new_s) * notes[n].loudness();
    counted_until_s = std::max(counted_until_s, notes[n].end_s);
  }
  return sum;
}

// A brief note far from all others of its part is most likely a mistake.
std::vector<v1::Sound> StretchesOf(std::span<const int> own, std::span<const MelodyNote> notes) {
  constexpr double kLongestRestS = 2;
  constexpr double kShortestStretchS = 0.25;
  std::vector<v1::Sound> stretches;
  for (const int n : own) {
    if (stretches.empty() || notes[n].start_s > stretches.back().end_s() + kLongestRestS)
      stretches.emplace_back().set_start_s(Rounded(notes[n].start_s, 3));
    stretches.back().set_end_s(std::max(stretches.back().end_s(), Rounded(notes[n].end_s, 3)));
  }
  const auto is_brief = [](const v1::Sound& stretch) {
    return stretch.end_s() - stretch.start_s() < kShortestStretchS;
  };
  if (!std::ranges::all_of(stretches, is_brief)) std::erase_if(stretches, is_brief);
  return stretches;
}

v1::Part DescribePart(const NamedNotes& named, std::span<const MelodyNote> notes) {
  v1::TranscribeResponse phrase;
  v1::Part part;
  *phrase.mutable_family() = *part.mutable_family() = named.timbre.family;
  if (named.timbre.instrument)
    *phrase.mutable_instrument() = *part.mutable_instrument() = *named.timbre.instrument;
  for (const int n : named.notes)
    phrase.add_notes()->mutable_note()->set_midi(static_cast<int>(std::lround(notes[n].midi)));
  part.set_midi_program(FittingProgram(phrase));
  for (const v1::Sound& stretch : StretchesOf(named.notes, notes)) *part.add_stretches() = stretch;
  return part;
}

}  // namespace

bool CanNameParts(const Model& model) {
  const Model& built_in = *DefaultModel().value();
  return model.has_content_head() && model.labels() == built_in.labels() &&
         std::ranges::includes(built_in.info().instruments(), model.info().instruments());
}

absl::StatusOr<HeardPlayers> HearPlayers(const Model& model, std::span<const float> clip,
                                         std::vector<MelodyNote> notes,
                                         const ClassifyOptions& options,
                                         const Interrupt& interrupt) {
  TIMBREL_RETURN_IF_ERROR(BuiltInPartModel().status());
  const PartModel& heads = *BuiltInPartModel();
  TIMBREL_ASSIGN_OR_RETURN(const MaskedNotes masked,
                           DescribeMaskedNotes(clip, std::move(notes), interrupt));
  const ScoredNotes scored = ScoreNotes(heads.masked, masked, {});
  Grouping groups = GroupNotes(scored, heads.seating, heads.part);
  const Matrix cues = MixCuesOf(scored, groups, masked.spectrum);
  HeardPlayers heard{.mix = ChanceOfLabel(heads.mix, cues, kPlayersAtOnce) > kLeastChanceOfMix};
  if (!(heard.mix || ChanceOfLabel(heads.mix, cues, kPlayersInTurn) > kLeastChanceOfTurns) ||
      !CanNameParts(model))
    return heard;

  const Restriction restriction = RestrictionOf(model, heads.masked, options);
  if (restriction.labels.empty() && !options.allowed_labels.empty()) return heard;
  if (!restriction.labels.empty()) {
    // A player whom nobody expected keeps a part, and so does not cloud the others' timbre.
    constexpr float kPriorOfUnexpected = 0.05F;
    std::vector<float> prior = restriction.prior;
    for (float& factor : prior) factor = std::max(factor, kPriorOfUnexpected);
    groups = GroupNotes(ScoreNotes(heads.masked, masked, prior), heads.seating, heads.part);
  }
  std::vector<NamedNotes> named = NameParts(groups.part_of_note, [&](const std::vector<int>& own) {
    return NameWindows(heads.masked, WindowsOfPart(masked, scored, own), options.vote, restriction);
  });
  const bool any_told = std::ranges::any_of(named, [](const NamedNotes& part) {
    return part.timbre.family.confidence() > 0.5 || part.IsNoneOfThose();
  });
  if (!any_told || (named.size() == 1 && !heard.mix)) return heard;
  std::ranges::stable_sort(named, std::greater(), [&](const NamedNotes& part) {
    return std::pair(!part.IsNoneOfThose(), ProminenceOf(part.notes, masked.notes));
  });
  heard.part_of_note.resize(masked.notes.size());
  for (const NamedNotes& part : named) {
    for (const int n : part.notes) heard.part_of_note[n] = static_cast<int>(heard.parts.size());
    heard.parts.push_back(DescribePart(part, masked.notes));
  }
  return heard;
}

}  // namespace timbrel
