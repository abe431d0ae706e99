#include "server/service.h"

#include "base/files.h"
#include "base/text.h"
#include "models/answers/midi_file.h"
#include "models/answers/written_pitch.h"
#include "models/checking/check.h"
#include "models/decision/classify.h"
#include "models/default_model.h"
#include "models/model_file.h"
#include "models/transcription/tempo_and_key.h"
#include "models/transcription/transcription.h"
#include "server/feature_kinds.h"
#include "server/log.h"
#include "server/request_audio.h"
#include "server/training_job.h"

namespace timbrel {
namespace {

constexpr char kDefaultName[] = "default";

}  // namespace

absl::StatusOr<std::unique_ptr<Service>> Service::Create(const Options& options) {
  std::shared_ptr<const Model> model;
  if (!options.model_file.empty()) {
    TIMBREL_ASSIGN_OR_RETURN(model, Model::FromFile(options.model_file));
  }
  return std::unique_ptr<Service>(new Service(options, std::move(model)));
}

Service::Service(Options options, std::shared_ptr<const Model> file_model)
    : options_(std::move(options)), file_model_(std::move(file_model)) {
  if (options_.model_folder.empty()) return;
  store_.emplace(options_.model_folder, [](const absl::Status& damage) {
    Log(Severity::kWarning, "model skipped", {{"reason", std::string(damage.message())}});
  });
}

absl::StatusOr<ModelStore*> Service::Store() {
  if (!store_)
    return absl::FailedPreconditionError(
        "there is no folder for named models; give one with --models");
  return &*store_;
}

absl::StatusOr<NamedModel> Service::FindModel(const std::string& reference) {
  if (reference.empty() || reference == kDefaultName) {
    if (file_model_)
      return NamedModel{ToUtf8(std::filesystem::path(options_.model_file).filename().string()), 0,
                        file_model_};
    TIMBREL_ASSIGN_OR_RETURN(auto model, DefaultModel());
    return NamedModel{kDefaultName, 0, std::move(model)};
  }
  if (store_) return store_->Find(reference);
  return absl::NotFoundError("there is no model \"" + ToUtf8(reference.substr(0, 80)) +
                             "\": named models need a folder, given with --models");
}

absl::StatusOr<v1::ClassifyResponse> Service::Classify(const v1::ClassifyRequest& request,
                                                       const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const NamedModel found, FindModel(request.model()));
  TIMBREL_ASSIGN_OR_RETURN(const ClassifyOptions classify_options, found.model->Interpret(request));
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeRequest(request, limits(), interrupt));
  TIMBREL_ASSIGN_OR_RETURN(auto response,
                           ClassifyWholeClip(*found.model, audio, classify_options, interrupt));
  WriteTransposed(classify_options.transpose, response);
  ReportAudio(audio, response);
  response.set_model(found.Reference());
  return response;
}

absl::StatusOr<std::unique_ptr<ClassifyTogetherCall>> Service::StartGathering(
    const v1::ClassifyRequest& first) {
  TIMBREL_ASSIGN_OR_RETURN(const NamedModel found, FindModel(first.model()));
  TIMBREL_ASSIGN_OR_RETURN(const ClassifyOptions classify_options, found.model->Interpret(first));
  return std::make_unique<ClassifyTogetherCall>(found, classify_options, limits());
}

absl::StatusOr<v1::ClassifyTogetherResponse> Service::ClassifyTogether(size_t count,
                                                                       const PooledClip& clip) {
  std::unique_ptr<ClassifyTogetherCall> gathering;
  for (size_t i = 0; i < count; ++i) {
    const std::optional<v1::ClassifyTogetherRequest> request = clip(i);
    if (!request) continue;
    if (!gathering) {
      TIMBREL_ASSIGN_OR_RETURN(gathering, StartGathering(request->request()));
    }
    TIMBREL_RETURN_IF_ERROR(gathering->Add(*request, {}).status());
  }
  return gathering ? gathering->Finish() : NoClipsToPool();
}

absl::StatusOr<v1::ExtractFeaturesResponse> Service::ExtractFeatures(
    const v1::ExtractFeaturesRequest& request, const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeRequest(request, limits(), interrupt));
  TIMBREL_ASSIGN_OR_RETURN(
      auto response, ComputeFeatures(audio.samples, request.kind(), request.options(), interrupt));
  ReportAudio(audio, response);
  return response;
}

absl::StatusOr<v1::TrackPartialsResponse> Service::TrackPartials(
    const v1::TrackPartialsRequest& request, const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeRequest(request, limits(), interrupt));
  TIMBREL_ASSIGN_OR_RETURN(auto response, ComputePartials(audio.samples, request.options(),
                                                          request.include_audio(), interrupt));
  ReportAudio(audio, response);
  return response;
}

absl::StatusOr<v1::TranscribeResponse> Service::Transcribe(const v1::TranscribeRequest& request,
                                                           const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const NamedModel found, FindModel(request.model()));
  TIMBREL_ASSIGN_OR_RETURN(const ClassifyOptions classify_options,
                           found.model->Interpret(PitchOptionsOf(request)));
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeRequest(request, limits(), interrupt));
  TIMBREL_ASSIGN_OR_RETURN(
      auto response,
      TranscribeMelody(*found.model, audio.samples, classify_options,
                       {GateOf(request), request.include_bends(), request.polyphonic(),
                        /*find_parts=*/true, options_.transcription_threads},
                       interrupt));
  if (response.notes_size() > 1) {
    const double middle_s = response.notes(response.notes_size() / 2).start_s();
    const JudgedStretch stretch = StretchAround(audio.samples, audio.sample_rate_hz, middle_s);
    if (const auto tempo = HearTempo(stretch, kLeastPulseChance))
      *response.mutable_tempo() = *tempo;
    if (const auto key = HearKey(stretch, classify_options.a4_hz, /*known_pitched=*/true))
      *response.mutable_key() = *key;
  }
  WriteTransposed(classify_options.transpose, response);
  ReportAudio(audio, response);
  response.set_model(found.Reference());
  if (request.include_midi()) response.set_midi(MidiFileBytes(response));
  return response;
}

absl::StatusOr<v1::CheckResponse> Service::Check(const v1::CheckRequest& request,
                                                 const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const NamedModel found, FindModel(request.model()));
  TIMBREL_ASSIGN_OR_RETURN(const ClassifyOptions classify_options,
                           found.model->Interpret(PitchOptionsOf(request)));
  TIMBREL_ASSIGN_OR_RETURN(
      const MusicScore score,
      ParseScore(request.has_score() ? request.score() : request.score_file()));
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeRequest(request, limits(), interrupt));
  TIMBREL_ASSIGN_OR_RETURN(
      auto response,
      CheckTake(*found.model, audio.samples, score, classify_options,
                {GateOf(request), request.any_octave(), options_.transcription_threads},
                interrupt));
  ReportAudio(audio, response);
  response.set_model(found.Reference());
  return response;
}

absl::StatusOr<std::unique_ptr<Listener>> Service::StartListening(const v1::ListenRequest& first) {
  TIMBREL_ASSIGN_OR_RETURN(const NamedModel found, FindModel(first.model()));
  return Listener::Create(first, found.model, limits());
}

absl::StatusOr<v1::ListenPieceResponse> Service::ListenPiece(const v1::ListenPieceRequest& piece,
                                                             const Interrupt& /*interrupt*/) {
  return sessions_.Hear(piece, [&] {
    v1::ListenRequest first = piece.options();
    first.mutable_pcm()->set_sample_rate_hz(piece.sample_rate_hz());
    first.mutable_pcm()->set_channels(piece.channels());
    first.mutable_pcm()->set_encoding(piece.encoding());
    return StartListening(first);
  });
}

absl::Status Service::Listen(const v1::ListenRequest& first,
                             const std::function<std::string()>& read,
                             const std::function<void(const v1::ListenResponse&)>& on_event) {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Listener> listener, StartListening(first));
  std::vector<v1::ListenResponse> events;
  const auto deliver = [&](absl::Status status) {
    std::ranges::for_each(std::exchange(events, {}), on_event);
    return status;
  };
  TIMBREL_RETURN_IF_ERROR(deliver(listener->Push(first.pcm().data(), events)));
  for (std::string bytes; !(bytes = read()).empty();)
    TIMBREL_RETURN_IF_ERROR(deliver(listener->Push(bytes, events)));
  return deliver(listener->Finish(events));
}

absl::StatusOr<v1::GetModelResponse> Service::GetModel(const v1::GetModelRequest& request) {
  TIMBREL_ASSIGN_OR_RETURN(const NamedModel found, FindModel(request.model()));
  v1::GetModelResponse response;
  *response.mutable_model() = found.version > 0 ? store_->Describe(found) : found.Info();
  response.mutable_limits()->set_max_bytes(limits().max_bytes);
  response.mutable_limits()->set_max_seconds(limits().max_seconds);
  response.mutable_limits()->set_max_channels(limits().max_channels);
  response.mutable_limits()->set_max_sample_rate_hz(limits().max_rate_hz);
  response.mutable_limits()->set_max_training_clips(options_.max_training_clips);
  return response;
}

absl::StatusOr<v1::ListModelsResponse> Service::ListModels(const v1::ListModelsRequest&) {
  TIMBREL_ASSIGN_OR_RETURN(const NamedModel built_in, FindModel(""));
  v1::ListModelsResponse response;
  *response.add_models() = built_in.Info();
  if (!store_) return response;
  for (v1::ModelInfo& info : store_->List()) *response.add_models() = std::move(info);
  return response;
}

absl::StatusOr<v1::PushModelResponse> Service::PushModel(const v1::PushModelRequest& request) {
  TIMBREL_ASSIGN_OR_RETURN(ModelStore * store, Store());
  TIMBREL_ASSIGN_OR_RETURN(const NamedModel published,
                           store->Publish(request.name(), request.file()));
  Log(Severity::kInfo, "model pushed", {{"model", published.Reference()}});
  v1::PushModelResponse response;
  *response.mutable_model() = published.Info();
  return response;
}

absl::StatusOr<v1::PullModelResponse> Service::PullModel(const v1::PullModelRequest& request) {
  TIMBREL_ASSIGN_OR_RETURN(const NamedModel found, FindModel(request.model()));
  v1::PullModelResponse response;
  TIMBREL_ASSIGN_OR_RETURN(*response.mutable_file(),
                           found.version > 0 ? store_->Read(found)
                           : file_model_     ? ReadFile(options_.model_file, kMaxModelBytes)
                                             : absl::StatusOr<std::string>(DefaultModelBytes()));
  TIMBREL_RETURN_IF_ERROR(
      ParseModel(response.file()).status());  // It may have been deleted meanwhile.
  return response;
}

absl::StatusOr<v1::DeleteModelResponse> Service::DeleteModel(
    const v1::DeleteModelRequest& request) {
  TIMBREL_ASSIGN_OR_RETURN(ModelStore * store, Store());
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<int> versions, store->Delete(request.model()));
  Log(Severity::kInfo, "model deleted", {{"model", request.model()}});
  v1::DeleteModelResponse response;
  response.mutable_versions()->Assign(versions.begin(), versions.end());
  return response;
}

absl::StatusOr<v1::SetAliasResponse> Service::SetAlias(const v1::SetAliasRequest& request) {
  TIMBREL_ASSIGN_OR_RETURN(ModelStore * store, Store());
  TIMBREL_ASSIGN_OR_RETURN(v1::SetAliasResponse response, store->SetAlias(request));
  Log(Severity::kInfo, request.remove() ? "alias removed" : "alias set",
      {{"model", request.model()},
       {"alias", request.alias()},
       {"version", std::to_string(response.version())},
       {"previous_version", std::to_string(response.previous_version())}});
  return response;
}

absl::StatusOr<std::unique_ptr<TrainingJob>> Service::Train(const v1::TrainingStart& start) {
  TIMBREL_ASSIGN_OR_RETURN(ModelStore * store, Store());
  if (training_.exchange(true))
    return absl::ResourceExhaustedError(
        "another training is running here; try again when it is done");
  std::shared_ptr<void> turn(this, [](Service* self) { self->training_ = false; });
  if (!start.has_base_model()) return StartTrainingJob(start, options_, *store, std::move(turn));
  v1::PullModelRequest base;
  base.set_model(start.base_model());
  TIMBREL_ASSIGN_OR_RETURN(const v1::PullModelResponse pulled, PullModel(base));
  v1::TrainingStart with_file = start;
  with_file.set_base_file(pulled.file());
  return StartTrainingJob(with_file, options_, *store, std::move(turn));
}

}  // namespace timbrel
