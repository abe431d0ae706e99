#include "models/model.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "audio/excerpt.h"
#include "base/files.h"
#include "base/labels.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/answers/answers.h"
#include "models/answers/content.h"
#include "models/answers/instruments.h"
#include "models/answers/uncertainty.h"
#include "models/embedding/timbre_place.h"
#include "models/heads/head_file.h"
#include "models/model_file.h"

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

PitchQuery PitchQueryOf(const ClassifyOptions& options) {
  return {MidiToHz(options.lowest_note - 0.5, options.a4_hz),
          MidiToHz(options.highest_note + 0.5, options.a4_hz), options.vote};
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Model>> Model::Create(const v1::ModelFile& stored) {
  return Create(stored, {});
}

absl::StatusOr<std::shared_ptr<const Model>> Model::Create(const v1::ModelFile& stored,
                                                           v1::ModelInfo info) {
  TIMBREL_ASSIGN_OR_RETURN(Analyzer analyzer, Analyzer::Create(stored.recipe(), stored.pitch(),
                                                               stored.feature_version()));
  TIMBREL_ASSIGN_OR_RETURN(Head family, Head::Create(stored.family(), analyzer.num_features()));
  std::shared_ptr<Model> model(new Model(std::move(analyzer), std::move(family)));
  if (stored.recipe().has_bark_note()) {
    TIMBREL_ASSIGN_OR_RETURN(model->bark_note_,
                             Head::Create(stored.bark_note(), BarkRegression::kNumFeatures));
    for (const std::string& label : stored.bark_note().labels()) {
      TIMBREL_ASSIGN_OR_RETURN(model->bark_notes_.emplace_back(), ParseNote(label));
    }
  }
  TIMBREL_RETURN_IF_ERROR(model->AddEmbedding(stored));
  if (stored.has_content()) TIMBREL_RETURN_IF_ERROR(model->AddContentHead(stored.content()));
  model->labels_ = model->family_.labels();
  const auto& names = stored.family().instruments().names();
  std::set<std::string> instruments(names.begin(), names.end());
  for (const ExemplarSet& lesson : model->taught_classes_.sets()) {
    if (std::ranges::count(model->labels_, lesson.label) == 0)
      model->labels_.push_back(lesson.label);
    if (!lesson.instrument.empty()) instruments.insert(lesson.instrument);
  }
  info.mutable_labels()->Assign(model->labels_.begin(), model->labels_.end());
  info.mutable_instruments()->Assign(instruments.begin(), instruments.end());
  *info.mutable_recipe() = stored.recipe();
  *info.mutable_provenance() = stored.provenance();
  info.set_feature_version(stored.feature_version());
  info.set_num_support_vectors(stored.family().svm().support_vectors_size() /
                               stored.family().svm().dimensions());
  model->info_ = std::move(info);
  return model;
}

absl::Status Model::AddEmbedding(const v1::ModelFile& stored) {
  if (!stored.has_atlas())
    return RequireSound(!stored.has_familiarity() && stored.lessons().empty(), "atlas");
  TIMBREL_RETURN_IF_ERROR(RequireSound(stored.lessons_size() <= kMaxTaughtClasses, "lessons"));
  TIMBREL_ASSIGN_OR_RETURN(TimbreEmbedding embedding,
                           TimbreEmbedding::Create(stored.atlas(), analyzer_.num_features()));
  TIMBREL_ASSIGN_OR_RETURN(taught_classes_, TaughtClasses::Create(stored, embedding.dimensions()));
  if (stored.has_familiarity()) {
    TIMBREL_ASSIGN_OR_RETURN(
        novelty_detector_,
        NoveltyDetector::Create(stored.familiarity(), analyzer_.num_features(),
                                embedding.dimensions(), stored.family().labels_size()));
  }
  embedding_ = std::move(embedding);
  return absl::OkStatus();
}

absl::Status Model::AddContentHead(const v1::Head& stored) {
  for (const std::string& label : stored.labels())
    TIMBREL_RETURN_IF_ERROR(RequireSound(std::ranges::count(kContents, label) > 0, "content"));
  TIMBREL_RETURN_IF_ERROR(
      RequireSound(stored.svm().dimensions() == stored.labels_size(), "content"));
  TIMBREL_ASSIGN_OR_RETURN(content_, Head::Create(stored, analyzer_.num_content_features()));
  return absl::OkStatus();
}

bool Model::HasInstrument(const std::string& label, const std::string& instrument) const {
  return std::ranges::count(InstrumentsOf(family_, {}, label), instrument,
                            &Shares::value_type::first) > 0 ||
         std::ranges::any_of(taught_classes_.sets(), [&](const ExemplarSet& lesson) {
           return lesson.label == label && lesson.instrument == instrument;
         });
}

absl::StatusOr<std::shared_ptr<const Model>> Model::FromBytes(absl::string_view bytes) {
  TIMBREL_ASSIGN_OR_RETURN(const ParsedModel parsed, ParseModel(bytes));
  return FromParsed(parsed, bytes.size());
}

absl::StatusOr<std::shared_ptr<const Model>> Model::FromParsed(const ParsedModel& parsed,
                                                               size_t size_bytes) {
  v1::ModelInfo info;
  info.set_format_version(static_cast<int>(parsed.format_version));
  info.set_size_bytes(static_cast<int64_t>(size_bytes));
  info.set_checksum(absl::StrFormat("%08x", parsed.checksum));
  return Create(parsed.contents, std::move(info));
}

absl::StatusOr<std::shared_ptr<const Model>> Model::FromFile(const std::filesystem::path& path) {
  const absl::StatusOr<std::string> bytes = ReadFile(path, kMaxModelBytes);
  auto model = bytes.ok() ? FromBytes(*bytes) : bytes.status();
  TIMBREL_RETURN_IF_ERROR(About(path.string(), model.status()));
  return model;
}

absl::StatusOr<ClassifyOptions> Model::Interpret(const v1::ClassifyRequest& request) const {
  ClassifyOptions options{
      .vote = request.vote() == v1::VOTE_UNSPECIFIED ? info_.recipe().vote() : request.vote(),
      .include_windows = request.include_windows(),
      .include_timbre = request.include_timbre(),
      .no_prior = request.no_prior()};
  TIMBREL_ASSIGN_OR_RETURN(
      options.a4_hz,
      ReferencePitch(request.has_a4_hz() ? std::optional(request.a4_hz()) : std::nullopt));
  if (request.has_lowest_note()) options.lowest_note = request.lowest_note();
  if (request.has_highest_note()) options.highest_note = request.highest_note();
  if (options.lowest_note < 0 || options.highest_note > 127 ||
      options.lowest_note > options.highest_note) {
    return absl::InvalidArgumentError("the range of notes must run upwards, within MIDI 0 to 127");
  }
  std::set<int> allowed;
  for (const std::string& name : request.families()) {
    const std::optional<int> found = FindLabel(labels_, name);
    if (!found) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "the model has no label \"%.100s\"; it has %.1000s", name, absl::StrJoin(labels_, ", ")));
    }
    allowed.insert(*found);
  }
  options.allowed_labels.assign(allowed.begin(), allowed.end());
  if (!request.instruments().empty()) TIMBREL_RETURN_IF_ERROR(ExpectInstruments(request, options));
  return options;
}

absl::Status Model::ExpectInstruments(const v1::ClassifyRequest& request,
                                      ClassifyOptions& options) const {
  const std::vector<std::string> known(info_.instruments().begin(), info_.instruments().end());
  std::set<std::string> expected;
  for (const std::string& name : request.instruments()) {
    const std::optional<int> found = FindLabel(known, name);
    if (!found) {
      return absl::InvalidArgumentError(
          absl::StrFormat("the model has no instrument \"%.100s\"; it has %.1000s", name,
                          known.empty() ? "none" : absl::StrJoin(known, ", ")));
    }
    expected.insert(known[*found]);
  }
  options.instruments.assign(expected.begin(), expected.end());
  std::vector<int>& allowed = options.allowed_labels;
  if (allowed.empty()) {
    allowed.resize(labels_.size());
    std::iota(allowed.begin(), allowed.end(), 0);
  }
  std::erase_if(allowed, [&](int label) {
    return std::ranges::none_of(
        expected, [&](const std::string& name) { return HasInstrument(labels_[label], name); });
  });
  return allowed.empty()
             ? absl::InvalidArgumentError("none of these instruments is in one of these families")
             : absl::OkStatus();
}

v1::ClassifyResponse Model::Classify(std::span<const float> clip,
                                     const ClassifyOptions& options) const {
  const ClipFeatures features = analyzer_.Analyze(clip, PitchQueryOf(options));
  v1::ClassifyResponse response = Answer(features, options);
  if (options.include_timbre) AddTimbre(clip, analyzer_.sample_rate_hz(), features, response);
  return response;
}

v1::ClassifyResponse Model::ClassifyAudio(const Audio& audio,
                                          const ClassifyOptions& options) const {
  const ClipFeatures features = analyzer_.AnalyzeAudio(audio, PitchQueryOf(options));
  v1::ClassifyResponse response = Answer(features, options);
  if (options.include_timbre) AddTimbre(audio.samples, audio.sample_rate_hz, features, response);
  return response;
}

void Model::AddTimbre(std::span<const float> clip, int sample_rate_hz, const ClipFeatures& features,
                      v1::ClassifyResponse& response) const {
  if (features.silent()) return;
  std::vector<float> nearest;
  const std::vector<float> detail = embedding_
                                        ? embedding_->Place(features.family)
                                        : DirectionOf(family_.Embed(features.family, nearest));
  const std::vector<float> place = PlaceOfTimbre(info_, response, detail);
  v1::Timbre& timbre = *response.mutable_timbre();
  timbre.mutable_place()->Assign(place.begin(), place.end());
  const float peak =
      PeakPower(SamplesBetween(clip, sample_rate_hz, features.sound.start_s, features.sound.end_s));
  timbre.set_level_db(Rounded(10 * std::log10(peak + 1e-12), 1));
}

PitchEstimate Model::BarkPitch(const ClipFeatures& features, const ClassifyOptions& options) const {
  std::vector<int> allowed;
  for (int i = 0; i < std::ssize(bark_notes_); ++i) {
    if (bark_notes_[i] >= options.lowest_note && bark_notes_[i] <= options.highest_note)
      allowed.push_back(i);
  }
  const Head::Verdict verdict = bark_note_->Judge(features.bark_note, options.vote, allowed);
  const double nominal_hz = MidiToHz(bark_notes_[verdict.tally.winner], options.a4_hz);
  // Guven's head knows notes and no frequencies, so the measured frequency is taken where the two
  // agree.
  const bool agree = std::abs(HzToMidi(features.pitch.frequency_hz) - HzToMidi(nominal_hz)) < 0.5;
  return {agree ? features.pitch.frequency_hz : nominal_hz,
          bark_note_->Confidence(verdict.evidence), true};
}

void Model::AddNote(const ClipFeatures& features, const ClassifyOptions& options,
                    v1::ClassifyResponse& response) const {
  if (features.conditions.chord) {
    response.add_warnings(kWarningOfChord);
    return;
  }
  const PitchEstimate pitch = bark_note_ ? BarkPitch(features, options) : features.pitch;
  if (!pitch.pitched) return;
  v1::Note note = DescribeNote(pitch.frequency_hz, pitch.confidence, options.a4_hz);
  note.set_confidence(
      Rounded(pitch.confidence * ChanceOfNearestNote(note.cents(), pitch.spread_cents), 4));
  if (note.midi() >= options.lowest_note && note.midi() <= options.highest_note) {
    *response.mutable_note() = std::move(note);
  } else {
    response.add_warnings(
        absl::StrFormat("no note in the range asked for fits; the sound is %s", note.name()));
  }
}

// The family as it stands between the steps, and what the later steps need to know.
struct Model::Draft {
  Head::Verdict verdict;
  v1::Family family;  // Empty at first if the request allows only labels that were taught.
  bool novel;         // The sound is unlike the training data.
  bool taught;        // A taught class has overruled the head.
  std::optional<TaughtInstrument> taught_instrument;
};

Model::Draft Model::JudgeByHead(const ClipFeatures& features,
                                const ClassifyOptions& options) const {
  std::vector<int> trained = options.allowed_labels;
  std::erase_if(trained, [&](int label) { return label >= std::ssize(family_.labels()); });
  std::vector<float> prior(family_.prior().begin(), family_.prior().end());
  if (options.no_prior) prior.clear();
  if (!options.instruments.empty()) prior = PriorOfExpected(family_, options.instruments);
  Draft draft{.verdict = family_.JudgeWithPrior(features.family, options.vote, trained, prior)};
  if (!trained.empty() || options.allowed_labels.empty())
    draft.family = DescribeFamily(family_, draft.verdict, trained);
  draft.novel = draft.verdict.similarity < family_.calibration().min_similarity();
  return draft;
}

// A taught class that is near the sound overrules the head. If there is none, the novelty detector
// may cast doubt on the head's answer.
void Model::ConsultEmbedding(const ClipFeatures& features, const ClassifyOptions& options,
                             Draft& draft) const {
  const std::vector<float> place = embedding_->Place(features.family);
  std::vector<std::string> allowed =
      options.allowed_labels.empty() ? labels_ : std::vector<std::string>();
  for (const int label : options.allowed_labels) allowed.push_back(labels_[label]);
  v1::Family& family = draft.family;
  if (const auto match = taught_classes_.Find(place, allowed, /*needed=*/family.ranking().empty(),
                                              options.instruments)) {
    family = Overrule(family, *match);
    family.set_uncertain(family.confidence() <
                         std::max(kLeastTaughtConfidence, family_.calibration().threshold()));
    draft.novel = false;
    draft.taught = true;
    if (!match->lesson->instrument.empty())
      draft.taught_instrument = {match->lesson->instrument, match->chance};
  } else if (novelty_detector_ &&
             !novelty_detector_->Knows(novelty_detector_->Place(place, features.family),
                                       draft.verdict.tally.winner)) {
    family.set_uncertain(true);
    draft.novel = true;
  }
  RankTheRestLast(allowed, family);
}

void Model::AddWindowVotes(const ClipFeatures& features, Draft& draft) const {
  for (size_t w = 0; w < features.windows.size(); ++w) {
    v1::WindowVote& window = *draft.family.add_windows();
    window.set_start_s(Rounded(features.windows[w].start_s, 3));
    window.set_end_s(Rounded(features.windows[w].end_s, 3));
    window.set_label(family_.labels()[draft.verdict.tally.ballots[w].choice]);
    window.set_weight(Rounded(draft.verdict.tally.ballots[w].weight, 3));
  }
}

void Model::AddFamilyAndInstrument(const ClipFeatures& features, const ClassifyOptions& options,
                                   v1::ClassifyResponse& response) const {
  Draft draft = JudgeByHead(features, options);
  if (novelty_detector_ || !taught_classes_.sets().empty())
    ConsultEmbedding(features, options, draft);
  // Users train and teach models on any sounds, so a sound that such a model knows needs no doubt.
  if (IsMusic(response.content()) || draft.taught || (novelty_detector_ && !draft.novel)) {
    // A model that tells what a clip is was trained on chords too.
    AddUncertaintyReasons(features, draft.novel, draft.family,
                          /*knows_chords=*/content_ && !features.context.empty());
  } else {
    draft.family.set_uncertain(true);
    draft.family.add_reasons(kReasonNotMusic);
    if (features.pitch.out_of_range) draft.family.add_reasons(kReasonUnfamiliar);
  }
  AddShortlist(draft.family);
  if (options.include_windows) AddWindowVotes(features, draft);
  if (auto instrument = DescribeInstrument(family_, draft.verdict, draft.family,
                                           draft.taught_instrument, options.instruments))
    *response.mutable_instrument() = *std::move(instrument);
  *response.mutable_family() = std::move(draft.family);
}

v1::ClassifyResponse Model::Answer(const ClipFeatures& heard,
                                   const ClassifyOptions& options) const {
  ClipFeatures features = heard;
  v1::ClassifyResponse response;
  if (!features.silent())
    response.set_content(content_ && !features.context.empty() ? ContentByHead(*content_, features)
                                                               : ContentByFrontEnd(features));
  if (features.pitch.out_of_range)
    response.add_warnings("the sound lies above or below the notes from A0 to C8");
  if (features.silent()) {
    response.set_silent(true);
    return response;
  }
  AddNote(features, options, response);
  AddFamilyAndInstrument(features, options, response);
  response.mutable_sound()->set_start_s(Rounded(features.sound.start_s, 3));
  response.mutable_sound()->set_end_s(Rounded(features.sound.end_s, 3));
  if (features.pitch.several_notes) response.add_warnings(kWarningOfSeveralNotes);
  return response;
}

}  // namespace timbrel
