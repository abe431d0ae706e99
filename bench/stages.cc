// The time of each stage on one core, for a 4 s clip.
#include <benchmark/benchmark.h>

#include "audio/codecs/decode.h"
#include "audio/codecs/sndfile_codec.h"
#include "base/files.h"
#include "cli/allocator.h"
#include "client/datasets/clip_reader.h"
#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "features/onset/clip_survey.h"
#include "features/spectral/cqt_deconvolution.h"
#include "features/spectral/mfcc.h"
#include "models/default_model.h"
#include "models/frontend/front_end.h"
#include "models/heads/head_file.h"
#include "models/model_file.h"
#include "server/service.h"
#include "tests/support/signals.h"
#include "tests/support/stock_libsvm.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

const Samples& Clip() {
  static const Samples kClip =
      Mixed(Tone(220, 4, {.decay_per_s = 0.5, .vibrato_cents = 10}), WhiteNoise(4, 1e-3));
  return kClip;
}

void FileToAnswer(benchmark::State& state, const char* name, const char* sox_options) {
  const Workspace workspace;
  workspace.Write("source.wav", WavBytes(Clip()));
  if (workspace.Run(std::string("sox source.wav ") + sox_options + " " + name).status != 0)
    state.SkipWithError("sox failed");
  const std::unique_ptr<Service> service = Service::Create({}).value();
  for ([[maybe_unused]] auto iteration : state) {
    v1::ClassifyRequest request;
    request.set_audio(ReadAudioBytes(workspace.Path(name), {}).value());
    benchmark::DoNotOptimize(service->Classify(request).value());
  }
}
BENCHMARK_CAPTURE(FileToAnswer, wav_16k_mono, "clip.wav", "-b 16");
BENCHMARK_CAPTURE(FileToAnswer, flac_16k_mono, "clip.flac", "-b 16");
BENCHMARK_CAPTURE(FileToAnswer, wav_44k_stereo, "clip.wav", "-b 16 -r 44100 -c 2");

template <typename Stage>
void Repeat(benchmark::State& state, const Stage& stage) {
  for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(stage());
}

void CqtMagnitude(benchmark::State& state) {
  const Cqt cqt = *Cqt::Create({});
  Repeat(state, [&] {
    Matrix magnitude = cqt.Power(Clip());
    SquareRoots(magnitude.values());
    return magnitude;
  });
}
BENCHMARK(CqtMagnitude);

void CqtSec(benchmark::State& state) {
  const Cqt cqt = *Cqt::Create({});
  const CqtDeconvolution deconvolution = *CqtDeconvolution::Create({});
  Repeat(state, [&] { return deconvolution.Coefficients(cqt.Power(Clip())); });
}
BENCHMARK(CqtSec);

void MfccOfClip(benchmark::State& state) {
  const Stft stft = *Stft::Create({});
  const Mfcc mfcc = *Mfcc::Create({}, {});
  Repeat(state, [&] { return mfcc.Compute(stft.Power(Clip())); });
}
BENCHMARK(MfccOfClip);

void SamplesToAnswer(benchmark::State& state) {
  const auto model = DefaultModel().value();
  Repeat(state, [&] { return model->Classify(Clip()); });
}
BENCHMARK(SamplesToAnswer);

// The family head's networks and SVM, on the windows of several clips at once.
void FamilyHead(benchmark::State& state) {
  const auto model = DefaultModel().value();
  const Matrix windows = model->analyzer().Analyze(Clip()).family;
  Matrix batch;
  for (int row = 0; row < state.range() * windows.rows(); ++row)
    batch.AppendRow(windows.row(row % windows.rows()));
  Repeat(state, [&] { return model->family_head().Decide(batch); });
}
BENCHMARK(FamilyHead)->Arg(1)->Arg(16);

// The FFTs and the kernel products that SamplesToAnswer needs for this clip, and nothing else.
void Floor(benchmark::State& state) {
  const v1::ModelFile model = ParseModel(DefaultModelBytes())->contents;
  const auto transforms = [](int size, int count) {
    return [fft = RealFft(size), count] {
      RealFft::Buffer buffer(fft);
      for (int i = 0; i < count; ++i) fft.Forward(buffer);
    };
  };
  const auto products = [](int rows, int inner, int values) {
    return [a = Matrix(rows, inner), b = Matrix(inner, values / inner)] { Multiply(a, b); };
  };
  // The pitch is judged on one short frame and three long ones, and on some after the excerpt.
  const std::span<const float> note =
      std::span(Clip()).first(static_cast<size_t>(kMaxNoteS * kDefaultSampleRateHz));
  std::vector<PitchCandidates> frames = ProposeNotePitches(note, kProminentNoteFrames);
  const auto later = SurveyClip(Clip(), 0, note.size()).other_frames;
  for (const std::vector<float>& frame : later) frames.push_back(ProposePitches(frame));
  int candidates = 0;
  for (const PitchCandidates& frame : frames) candidates += frame.descriptors.rows();
  const auto kernel = [&](int rows, const v1::Head& head) {
    return products(rows, head.svm().dimensions(), head.svm().support_vectors_size());
  };
  const auto network = [&](int rows, const v1::Network& stored) {
    const v1::Network::Member& member = stored.members(0);
    int weights = member.hidden().weights_size() + member.output().weights_size();
    for (const v1::Network::Layer& layer : member.middle()) weights += layer.weights_size();
    return products(rows, member.hidden().biases_size(),
                    stored.members_size() * weights + stored.prototypes_size());
  };
  const std::vector<std::function<void()>> parts = {
      transforms(1024, 113 + 126),
      transforms(256, 41),
      transforms(4096, 3 + 2 * static_cast<int>(later.size())),
      transforms(8192, 9),
      transforms(16384, 1),
      kernel(candidates, model.pitch().head()),
      kernel(1, model.pitch().nature()),
      kernel(1, ParseBuiltInHead(
                    *ReadFile(SourcePath("models/weights/chord-2.head"), kMaxModelBytes))),
      kernel(3, model.family()),
      network(3, model.family().network()),
      kernel(1, model.content_with_cues()),
      network(1, model.content_with_cues().network())};
  for ([[maybe_unused]] auto iteration : state) {
    for (const auto& part : parts) part();
  }
}
BENCHMARK(Floor);

// 16 classes of overlapping clouds in 160 dimensions, the same for Timbrel and for stock libsvm.
struct SvmProblem {
  std::vector<int> classes;
  Matrix vectors = MakeClouds(8000, 160, 16, 1, classes);
  std::vector<int> query_classes;
  Matrix queries = MakeClouds(16, 160, 16, 2, query_classes);
  std::optional<StockLibsvm> stock;
} problem;

void TrainStockLibsvm(benchmark::State& state) {
  for ([[maybe_unused]] auto iteration : state)
    problem.stock.emplace(problem.vectors, problem.classes, 4, 1);
}
BENCHMARK(TrainStockLibsvm)->Iterations(1)->UseRealTime();

void TrainOnTwoThreads(benchmark::State& state) {
  Repeat(state, [] { return TrainSvm(problem.vectors, problem.classes, {.c = 4, .threads = 2}); });
}
BENCHMARK(TrainOnTwoThreads)->UseRealTime();

void Predict(benchmark::State& state, bool stock) {
  if (!problem.stock) problem.stock.emplace(problem.vectors, problem.classes, 4, 1);
  const KernelMachine machine = problem.stock->ToKernelMachine();
  Repeat(state, [&] {
    return stock ? problem.stock->Decide(problem.queries) : machine.Decide(problem.queries).values;
  });
}
BENCHMARK_CAPTURE(Predict, stock_libsvm, true);
BENCHMARK_CAPTURE(Predict, timbrel, false);

}  // namespace
}  // namespace timbrel

int main(int argc, char** argv) {
  timbrel::KeepFreedMemory();
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
