#include "models/model.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "base/files.h"
#include "base/labels.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/answers/answers.h"
#include "models/answers/content.h"
#include "models/answers/instruments.h"
#include "models/answers/written_pitch.h"
#include "models/heads/head_file.h"
#include "models/model_file.h"

namespace timbrel {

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
  if (const bool cues = stored.has_content_with_cues(); cues || stored.has_content())
    TIMBREL_RETURN_IF_ERROR(
        model->AddContentHead(cues ? stored.content_with_cues() : stored.content(), cues));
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

absl::Status Model::AddContentHead(const v1::Head& stored, bool takes_cues) {
  for (const std::string& label : stored.labels())
    TIMBREL_RETURN_IF_ERROR(RequireSound(std::ranges::count(kContents, label) > 0, "content"));
  TIMBREL_RETURN_IF_ERROR(
      RequireSound(stored.svm().dimensions() == stored.labels_size(), "content"));
  TIMBREL_ASSIGN_OR_RETURN(content_, Head::Create(stored, analyzer_.num_content_features() +
                                                              (takes_cues ? kNumContentCues : 0)));
  content_takes_cues_ = takes_cues;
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
  TIMBREL_RETURN_IF_ERROR(CheckTransposition(options.transpose = request.transpose()));
  if (request.has_lowest_note()) options.lowest_note -= options.transpose;
  if (request.has_highest_note()) options.highest_note -= options.transpose;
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

}  // namespace timbrel
