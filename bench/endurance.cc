#include "bench/endurance.h"

#include <httplib.h>

#include <array>
#include <atomic>
#include <csignal>
#include <thread>

#include "absl/strings/str_format.h"
#include "audio/codecs/sndfile_codec.h"
#include "base/files.h"
#include "base/random.h"
#include "client/remote/remote_api.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

enum Result : size_t { kRight, kRefused, kAbandoned, kWrong, kNumResults };

std::string Damaged(std::string audio, Random& random) {
  audio.resize(random.Below(audio.size()));
  for (int i = 0; i < 20 && !audio.empty(); ++i)
    audio[random.Below(std::min<size_t>(audio.size(), 400))] = static_cast<char>(random.Below(256));
  return audio;
}

class SoakCaller {
 public:
  SoakCaller(const ServerProcess& server, Api& api, Api& hasty,
             const std::vector<std::string>& clips, uint64_t seed)
      : server_(server),
        api_(api),
        hasty_(hasty),
        clips_(clips),
        random_(seed),
        http_("http://" + server.Logged("http")) {
    http_.set_keep_alive(true);
    http_.set_tcp_nodelay(true);
    http_.set_read_timeout(60);
  }

  Result Call() {
    const std::string& clip = clips_[random_.Below(clips_.size())];
    const bool by_http = random_.Chance(0.5);
    if (random_.Chance(0.02)) return by_http ? BreakOff(clip) : Hurry(clip);
    if (by_http && random_.Chance(0.004)) return Dawdle(clip);
    if (random_.Chance(0.01)) return AskAboutMusic();
    if (random_.Chance(0.0005))
      return TranscribesLongTake(server_, 15 << random_.Below(5)) ? kRight : kWrong;
    const bool damaged = random_.Chance(0.1);
    const std::string audio = damaged ? Damaged(clip, random_) : clip;
    if (by_http) return Judge(http_.Post("/v1/classify", audio, "audio/wav"), damaged);
    const absl::StatusOr<v1::ClassifyResponse> answer = api_.Classify(RequestFor(audio));
    if (answer.ok()) return damaged || answer->note().name() == "A4" ? kRight : kWrong;
    return damaged &&
                   (absl::IsInvalidArgument(answer.status()) || absl::IsOutOfRange(answer.status()))
               ? kRefused
               : kWrong;
  }

 private:
  static v1::ClassifyRequest RequestFor(const std::string& audio) {
    v1::ClassifyRequest request;
    request.set_audio(audio);
    return request;
  }

  static Result Judge(const httplib::Result& reply, bool damaged) {
    if (!reply) return kWrong;
    if (reply->status == 200)
      return damaged || reply->body.find("\"A4\"") != std::string::npos ? kRight : kWrong;
    return damaged && (reply->status == 400 || reply->status == 413) ? kRefused : kWrong;
  }

  // A chord's name, its notes one by one, or a loop's tempo.
  Result AskAboutMusic() {
    static const Samples kChord =
        Mixed(Tone(220, 1, {.level = 0.1}),
              Mixed(Tone(261.6, 1, {.level = 0.1}), Tone(329.6, 1, {.level = 0.1})));
    static const Samples kTwoBeats = Joined({Tone(220, 0.4, {.decay_per_s = 6}), Silence(0.1),
                                             Tone(330, 0.4, {.decay_per_s = 6}), Silence(0.1)});
    const std::tuple<const char*, Samples, const char*> questions[] = {
        {"/v1/classify", kChord, "\"Am\""},
        {"/v1/transcribe?polyphonic=true", kChord, "\"E4\""},
        {"/v1/classify", Joined({kTwoBeats, kTwoBeats, kTwoBeats, kTwoBeats}), "\"bpm\":120"}};
    const auto& [path, clip, expected] = questions[random_.Below(std::size(questions))];
    const httplib::Result reply = http_.Post(path, WavBytes(clip), "audio/wav");
    return reply && reply->body.find(expected) != std::string::npos ? kRight : kWrong;
  }

  Result Hurry(const std::string& clip) {
    const absl::Status status = hasty_.Classify(RequestFor(clip)).status();
    return status.ok() ? kRight : absl::IsDeadlineExceeded(status) ? kAbandoned : kWrong;
  }

  Result BreakOff(const std::string& clip) {
    const auto send_half = [&](size_t, size_t, httplib::DataSink& sink) {
      sink.write(clip.data(), clip.size() / 2);
      return false;
    };
    return http_.Post("/v1/classify", clip.size(), send_half, "audio/wav") ? kWrong : kAbandoned;
  }

  Result Dawdle(const std::string& clip) {
    const auto send_some = [&](size_t offset, size_t left, httplib::DataSink& sink) {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      return sink.write(clip.data() + offset, std::min(left, clip.size() / 8));
    };
    return Judge(http_.Post("/v1/classify", clip.size(), send_some, "audio/wav"), false);
  }

  const ServerProcess& server_;
  Api& api_;
  Api& hasty_;
  const std::vector<std::string>& clips_;
  Random random_;
  httplib::Client http_;
};

}  // namespace

bool TranscribesLongTake(const ServerProcess& server, int seconds) {
  static const Samples kSecond = Joined(
      {Mixed(Tone(220, 0.8, {.level = 0.1}), Tone(277.2, 0.8, {.level = 0.1})), Silence(0.2)});
  Samples take;
  for (int i = 0; i < seconds; ++i) take.insert(take.end(), kSecond.begin(), kSecond.end());
  v1::TranscribeRequest request;
  request.set_audio(WavBytes(take));
  request.set_polyphonic(true);
  const auto phrase =
      Connect({.address = server.address(), .retry = false}).value()->Transcribe(request);
  return phrase.ok() && phrase->notes_size() == 2 * seconds;
}

double ResidentMegabytes(pid_t pid, const std::string& field) {
  const std::string status = ReadFile(absl::StrFormat("/proc/%d/status", pid), 1 << 16).value();
  return std::stod(status.substr(status.find(field) + field.size())) * 1024 / 1e6;
}

bool Soak(int calls) {
  constexpr int kParts = 4;
  constexpr int kCallers = 16;
  const Workspace workspace;
  ServerProcess server(workspace, "--http 127.0.0.1:0");
  const auto api = Connect({.address = server.address(), .retry = false, .stream = false}).value();
  const auto hasty =
      Connect({.address = server.address(), .timeout_s = 0.002, .retry = false, .stream = false})
          .value();
  const Samples tone = Tone(440, 0.1);
  const std::vector<std::string> clips = {WavBytes(tone),
                                          EncodeAudio(tone, AudioFormat::kFlac16).value()};
  absl::PrintF(
      "\n| mixed calls | calls/s | answered | bad input | abandoned | wrong | MB after | peak MB "
      "|\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- |\n");
  bool sound = true;
  for (int part = 0; part < kParts; ++part) {
    std::array<std::atomic<int>, kNumResults> counts{};
    std::atomic<int> left = calls / kParts;
    const auto start = std::chrono::steady_clock::now();
    ParallelFor(kCallers, kCallers, [&](size_t c) {
      SoakCaller caller(server, *api, *hasty, clips, static_cast<size_t>(part) * kCallers + c);
      while (left-- > 0) ++counts[caller.Call()];
      return absl::OkStatus();
    }).IgnoreError();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    absl::PrintF("| to %d | %.0f | %d | %d | %d | %d | %.0f | %.0f |\n",
                 (part + 1) * (calls / kParts), calls / taken.count() / kParts,
                 counts[kRight].load(), counts[kRefused].load(), counts[kAbandoned].load(),
                 counts[kWrong].load(), ResidentMegabytes(server.pid(), "VmRSS:"),
                 ResidentMegabytes(server.pid(), "VmHWM:"));
    std::fflush(stdout);
    sound = sound && counts[kWrong] == 0;
  }
  return server.Stop(SIGTERM) == 0 && sound;
}

bool UploadLargeFiles() {
  constexpr int kCallers = 24;
  const Workspace workspace;
  workspace.Run("sox -n -r 48000 -c 2 -b 16 large.wav synth 590 sawtooth 440 gain -6");
  v1::ClassifyRequest request;
  request.set_audio(workspace.Read("large.wav"));
  absl::PrintF(
      "\n| %d uploads of %d MiB at once | answered | refused | peak MB |\n"
      "| --- | --- | --- | --- |\n",
      kCallers, request.audio().size() >> 20);
  bool sound = true;
  for (const std::string path :
       {"gRPC", "/v1/classify", "/v1/transcribe", "/v1/features?kind=cqt"}) {
    ServerProcess server(workspace, "--http 127.0.0.1:0");
    const std::string origin = "http://" + server.Logged("http");
    const auto upload = [&](bool retry) {
      if (path == "gRPC") {
        const auto api = Connect({.address = server.address(), .retry = retry, .stream = false});
        return api.ok() && (*api)->Classify(request).ok();
      }
      httplib::Client http(origin);
      http.set_read_timeout(120);
      http.set_write_timeout(120);
      const httplib::Result reply = http.Post(path, request.audio(), "audio/wav");
      return reply && reply->status == 200;
    };
    std::atomic<int> answered = 0;
    ParallelFor(kCallers, kCallers, [&](size_t) {
      answered += upload(false) ? 1 : 0;
      return absl::OkStatus();
    }).IgnoreError();
    sound = upload(true) && sound;
    absl::PrintF("| %s | %d | %d | %.0f |\n", path, answered.load(), kCallers - answered,
                 ResidentMegabytes(server.pid(), "VmHWM:"));
    std::fflush(stdout);
  }
  return sound;
}

bool KillWhilePublishing(int kills) {
  v1::PushModelRequest request;
  request.set_name("m");
  request.set_file(ReadFile(SourcePath("tests/data/format-1-mfcc.tmbl"), 1 << 24).value());
  Random random(1);
  int acknowledged = 0;
  int lost = 0;
  int half_written = 0;
  for (int round = 0; round < kills; ++round) {
    const Workspace workspace;
    ServerProcess server(workspace, "--models store");
    const std::unique_ptr<Api> api = Connect({.address = server.address()}).value();
    int last = api->PushModel(request).value().model().version();
    std::thread pusher([&] {
      for (absl::StatusOr<v1::PushModelResponse> reply;
           last < 100 && (reply = api->PushModel(request)).ok();)
        last = reply->model().version();
    });
    std::this_thread::sleep_for(std::chrono::microseconds(random.Below(40000)));
    server.Stop(SIGKILL);
    pusher.join();
    const auto stored = [&](int version) {
      return workspace.Read(absl::StrFormat("store/m/%d.tmbl", version));
    };
    acknowledged += last;
    for (int version = 1; version <= last; ++version)
      lost += stored(version) == request.file() ? 0 : 1;
    half_written += stored(last + 1).empty() || stored(last + 1) == request.file() ? 0 : 1;
  }
  absl::PrintF(
      "\n%d kills while publishing: %d models acknowledged, %d of them lost, %d half written.\n",
      kills, acknowledged, lost, half_written);
  return lost + half_written == 0;
}

}  // namespace timbrel
