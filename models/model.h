#ifndef TIMBREL_MODELS_MODEL_H_
#define TIMBREL_MODELS_MODEL_H_

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "models/embedding/novelty_detector.h"
#include "models/embedding/taught_classes.h"
#include "models/embedding/timbre_embedding.h"
#include "models/frontend/analyzer.h"
#include "models/heads/head.h"
#include "models/model_file.h"
#include "timbrel/v1/classifier.pb.h"
#include "timbrel/v1/models.pb.h"

namespace timbrel {

// A request's options, checked against a model.
struct ClassifyOptions {
  v1::Vote vote = v1::VOTE_DISTANCE_WEIGHTED;
  double a4_hz = 440;
  std::vector<int> allowed_labels;  // Positions in Model::labels(); all when empty.
  int lowest_note = 0;
  int highest_note = 127;
  bool include_windows = false;
  bool include_timbre = false;
  std::vector<std::string> instruments;  // As the model spells them; all when empty.
  bool no_prior = false;
  int transpose = 0;  // For WriteTransposed(). The range above is of sounding notes.
};

class ModelHeads;

// A trained model. Immutable, so one instance serves every thread.
class Model {
 public:
  // A model that fails any check is refused whole.
  static absl::StatusOr<std::shared_ptr<const Model>> Create(const v1::ModelFile& stored);
  static absl::StatusOr<std::shared_ptr<const Model>> FromBytes(absl::string_view bytes);
  // `size_bytes` is that of the file.
  static absl::StatusOr<std::shared_ptr<const Model>> FromParsed(const ParsedModel& parsed,
                                                                 size_t size_bytes);
  static absl::StatusOr<std::shared_ptr<const Model>> FromFile(const std::filesystem::path& path);

  // Reads every field of `request` but the audio and the model's name.
  absl::StatusOr<ClassifyOptions> Interpret(const v1::ClassifyRequest& request) const;

  // The answer that the service gives. These three are defined in models/decision/.
  v1::ClassifyResponse Classify(std::span<const float> clip,
                                const ClassifyOptions& options = {}) const;
  // The same for a decoded file, which may tell more than its samples.
  v1::ClassifyResponse ClassifyAudio(const Audio& audio, const ClassifyOptions& options = {}) const;
  // The same from features that analyzer() made. Without the samples, a chord gets no name, and a
  // phrase is judged by one note.
  v1::ClassifyResponse Answer(const ClipFeatures& features,
                              const ClassifyOptions& options = {}) const;

  const Analyzer& analyzer() const { return analyzer_; }
  const Head& family_head() const { return family_; }
  bool has_content_head() const { return content_.has_value(); }
  // The family head's labels, and then those that the model was taught.
  const std::vector<std::string>& labels() const { return labels_; }
  // Whether the model can answer this instrument within that label.
  bool HasInstrument(const std::string& label, const std::string& instrument) const;
  // Without a name or a version, which belong to the place where a model is stored.
  const v1::ModelInfo& info() const { return info_; }

 private:
  Model(Analyzer analyzer, Head family)
      : analyzer_(std::move(analyzer)), family_(std::move(family)) {}
  static absl::StatusOr<std::shared_ptr<const Model>> Create(const v1::ModelFile& stored,
                                                             v1::ModelInfo info);
  absl::Status AddEmbedding(const v1::ModelFile& stored);
  absl::Status AddContentHead(const v1::Head& stored, bool takes_cues);
  absl::Status ExpectInstruments(const v1::ClassifyRequest& request,
                                 ClassifyOptions& options) const;
  // It asks the heads for the decision, and is not part of the installed interface.
  friend class ModelHeads;

  Analyzer analyzer_;
  Head family_;
  std::vector<std::string> labels_;
  std::optional<TimbreEmbedding> embedding_;
  std::optional<NoveltyDetector> novelty_detector_;
  TaughtClasses taught_classes_;
  std::optional<Head> content_;
  bool content_takes_cues_ = false;
  std::optional<Head> bark_note_;
  std::vector<int> bark_notes_;
  v1::ModelInfo info_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_MODEL_H_
