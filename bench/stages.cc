// The time of each stage on one core, for a 4 s clip.
#include <benchmark/benchmark.h>

#include "audio/decode.h"
#include "audio/sndfile_codec.h"
#include "client/clip_reader.h"
#include "features/cqt_deconvolution.h"
#include "features/mfcc.h"
#include "server/service.h"
#include "tests/support/signals.h"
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

}  // namespace
}  // namespace timbrel

BENCHMARK_MAIN();
