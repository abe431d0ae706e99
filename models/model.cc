#include "models/model.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "base/files.h"
#include "base/labels.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/answers.h"
#include "models/doubts.h"
#include "models/heads/head_file.h"
#include "models/instruments.h"
#include "models/model_file.h"
#include "models/timbre_place.h"

namespace timbrel {
namespace {

// A lesson that only just overrules the head is a close call.
constexpr double kLeastTaughtConfidence = 0.7;

void RankTheRestLast(std::span<const std::string> labels, v1::Family& family) {
  for (const std::string& label : labels) {
    if (std::ranges::count(family.ranking(), label, &v1::RankedLabel::label) > 0) continue;
    v1::RankedLabel& entry = *family.add_ranking();
    entry.set_label(label);
    entry.set_confidence(0);
  }
}

PitchQuery PitchQueryOf(const Question& question) {
  return {MidiToHz(question.lowest_note - 0.5, question.a4_hz),
          MidiToHz(question.highest_note + 0.5, question.a4_hz), question.vote};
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
  TIMBREL_RETURN_IF_ERROR(model->AddAtlas(stored));
  model->labels_ = model->family_.labels();
  const auto& names = stored.family().instruments().names();
  std::set<std::string> instruments(names.begin(), names.end());
  for (const ClipSet& lesson : model->lessons_.sets()) {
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

absl::Status Model::AddAtlas(const v1::ModelFile& stored) {
  if (!stored.has_atlas())
    return RequireSound(!stored.has_familiarity() && stored.lessons().empty(), "atlas");
  TIMBREL_RETURN_IF_ERROR(RequireSound(stored.lessons_size() <= kMaxLessons, "lessons"));
  TIMBREL_ASSIGN_OR_RETURN(Atlas atlas, Atlas::Create(stored.atlas(), analyzer_.num_features()));
  TIMBREL_ASSIGN_OR_RETURN(lessons_, Lessons::Create(stored, atlas.dimensions()));
  if (stored.has_familiarity()) {
    TIMBREL_ASSIGN_OR_RETURN(
        familiarity_, Familiarity::Create(stored.familiarity(), analyzer_.num_features(),
                                          atlas.dimensions(), stored.family().labels_size()));
  }
  atlas_ = std::move(atlas);
  return absl::OkStatus();
}

bool Model::HasInstrument(const std::string& label, const std::string& instrument) const {
  return std::ranges::count(InstrumentsOf(family_, {}, label), instrument,
                            &Shares::value_type::first) > 0 ||
         std::ranges::any_of(lessons_.sets(), [&](const ClipSet& lesson) {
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

absl::StatusOr<Question> Model::Interpret(const v1::ClassifyRequest& request) const {
  Question question{
      .vote = request.vote() == v1::VOTE_UNSPECIFIED ? info_.recipe().vote() : request.vote(),
      .include_windows = request.include_windows(),
      .include_timbre = request.include_timbre()};
  TIMBREL_ASSIGN_OR_RETURN(
      question.a4_hz,
      ReferencePitch(request.has_a4_hz() ? std::optional(request.a4_hz()) : std::nullopt));
  if (request.has_lowest_note()) question.lowest_note = request.lowest_note();
  if (request.has_highest_note()) question.highest_note = request.highest_note();
  if (question.lowest_note < 0 || question.highest_note > 127 ||
      question.lowest_note > question.highest_note) {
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
  question.allowed_labels.assign(allowed.begin(), allowed.end());
  return question;
}

v1::ClassifyResponse Model::Classify(std::span<const float> clip, const Question& question) const {
  const ClipFeatures features = analyzer_.Analyze(clip, PitchQueryOf(question));
  v1::ClassifyResponse response = Answer(features, question);
  if (question.include_timbre) AddTimbre(clip, features, response);
  return response;
}

v1::ClassifyResponse Model::ClassifyAudio(const Audio& audio, const Question& question) const {
  const ClipFeatures features = analyzer_.AnalyzeAudio(audio, PitchQueryOf(question));
  v1::ClassifyResponse response = Answer(features, question);
  if (question.include_timbre) AddTimbre(audio.samples, features, response);
  return response;
}

void Model::AddTimbre(std::span<const float> clip, const ClipFeatures& features,
                      v1::ClassifyResponse& response) const {
  if (features.silent()) return;
  std::vector<float> nearest;
  const std::vector<float> detail = atlas_ ? atlas_->Place(features.family)
                                           : DirectionOf(family_.Embed(features.family, nearest));
  const std::vector<float> place = PlaceOfTimbre(info_, response, detail);
  v1::Timbre& timbre = *response.mutable_timbre();
  timbre.mutable_place()->Assign(place.begin(), place.end());
  timbre.set_level_db(Rounded(PeakLevelDb(clip, features.sound), 1));
}

PitchEstimate Model::BarkPitch(const ClipFeatures& features, const Question& question) const {
  std::vector<int> allowed;
  for (int i = 0; i < std::ssize(bark_notes_); ++i) {
    if (bark_notes_[i] >= question.lowest_note && bark_notes_[i] <= question.highest_note)
      allowed.push_back(i);
  }
  const Head::Verdict verdict = bark_note_->Judge(features.bark_note, question.vote, allowed);
  const double nominal_hz = MidiToHz(bark_notes_[verdict.tally.winner], question.a4_hz);
  // The head knows notes and no frequencies: take the measured one where the two agree.
  const bool agree = std::abs(HzToMidi(features.pitch.frequency_hz) - HzToMidi(nominal_hz)) < 0.5;
  return {agree ? features.pitch.frequency_hz : nominal_hz,
          bark_note_->Confidence(verdict.evidence), true};
}

void Model::Identify(const ClipFeatures& features, const Question& question,
                     v1::ClassifyResponse& response) const {
  std::vector<int> trained = question.allowed_labels;
  std::erase_if(trained, [&](int label) { return label >= std::ssize(family_.labels()); });
  const bool only_taught = trained.empty() && !question.allowed_labels.empty();
  const Head::Verdict verdict = family_.Judge(features.family, question.vote, trained);
  v1::Family& family = *response.mutable_family();
  if (!only_taught) family = DescribeFamily(family_, verdict, trained);
  bool unfamiliar = verdict.similarity < family_.calibration().min_similarity();

  std::optional<TaughtInstrument> taught;
  if (atlas_ && (familiarity_ || !lessons_.sets().empty())) {
    const std::vector<float> place = atlas_->Place(features.family);
    std::vector<std::string> allowed =
        question.allowed_labels.empty() ? labels_ : std::vector<std::string>();
    for (const int label : question.allowed_labels) allowed.push_back(labels_[label]);
    if (const std::optional<Lessons::Match> match = lessons_.Find(place, allowed, only_taught)) {
      family = Overrule(family, *match);
      family.set_uncertain(family.confidence() <
                           std::max(kLeastTaughtConfidence, family_.calibration().threshold()));
      unfamiliar = false;
      if (!match->lesson->instrument.empty()) taught = {match->lesson->instrument, match->chance};
    } else if (familiarity_ && !familiarity_->Knows(familiarity_->Place(place, features.family),
                                                    verdict.tally.winner)) {
      family.set_uncertain(true);
      unfamiliar = true;
    }
    RankTheRestLast(allowed, family);
  }
  AddDoubts(features, unfamiliar, family);
  if (std::optional<v1::Instrument> instrument =
          DescribeInstrument(family_, verdict, family, taught))
    *response.mutable_instrument() = *std::move(instrument);
  for (size_t w = 0; question.include_windows && w < features.windows.size(); ++w) {
    v1::WindowVote& window = *family.add_windows();
    window.set_start_s(Rounded(features.windows[w].start_s, 3));
    window.set_end_s(Rounded(features.windows[w].end_s, 3));
    window.set_label(family_.labels()[verdict.tally.ballots[w].choice]);
    window.set_weight(Rounded(verdict.tally.ballots[w].weight, 3));
  }
}

v1::ClassifyResponse Model::Answer(const ClipFeatures& features, const Question& question) const {
  v1::ClassifyResponse response;
  if (features.pitch.out_of_range)
    response.add_warnings("the sound lies above or below the notes from A0 to C8");
  if (features.silent()) {
    response.set_silent(true);
    return response;
  }
  const PitchEstimate pitch = bark_note_ ? BarkPitch(features, question) : features.pitch;
  if (features.conditions.chord) {
    response.add_warnings("the sound is a chord, and so has no one note");
  } else if (pitch.pitched) {
    v1::Note& note = *response.mutable_note();
    note = DescribeNote(pitch.frequency_hz, pitch.confidence, question.a4_hz);
    note.set_confidence(
        Rounded(pitch.confidence * ChanceOfNearestNote(note.cents(), pitch.spread_cents), 4));
    if (note.midi() < question.lowest_note || note.midi() > question.highest_note) {
      response.add_warnings(
          absl::StrFormat("no note in the range asked for fits; the sound is %s", note.name()));
      response.clear_note();
    }
  }
  Identify(features, question, response);
  response.mutable_sound()->set_start_s(Rounded(features.sound.start_s, 3));
  response.mutable_sound()->set_end_s(Rounded(features.sound.end_s, 3));
  if (features.pitch.several_notes)
    response.add_warnings(
        "the clip seems to hold several notes, and this answer is for the loudest; `timbrel "
        "transcribe` gives them all");
  return response;
}

}  // namespace timbrel
