#include <sys/ioctl.h>
#include <unistd.h>

#include <map>
#include <memory>

#include "absl/strings/str_cat.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/commands/commands.h"
#include "client/commands/expectation_flags.h"
#include "client/commands/service_flags.h"
#include "client/commands/shared_flags.h"
#include "client/commands/tracking_flags.h"
#include "client/input/pcm_input.h"
#include "client/report/tuner_line.h"

namespace timbrel {
namespace {

struct ListenFlags {
  ServiceFlags service;
  int rate_hz = 16000;
  int channels = 1;
  std::string encoding = "s16le";
  TrackingFlags tracking;
  ExpectationFlags expected;
  std::string format = "tuner";
};

// A line must stop short of the last column, where some terminals wrap at once.
size_t TerminalWidth() {
  constexpr size_t kUsualColumns = 80;
  winsize size{};
  ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
  return (size.ws_col > 1 ? size.ws_col : kUsualColumns) - 1;
}

// On a terminal the sounding note is redrawn in place. Each note that has ended keeps a line, and
// so does each change of the instrument, if one is expected.
class TunerDisplay {
 public:
  explicit TunerDisplay(bool live) : live_(live) {}

  void Show(const v1::ListenResponse& event) {
    if (event.has_note_on()) start_s_ = event.note_on().time_s();
    const v1::NoteEvent& heard = event.has_note_on()    ? event.note_on()
                                 : event.has_note_off() ? event.note_off()
                                                        : event.reading();
    if (heard.has_family()) identity_ = ShowIdentity(heard);
    if (!live_ && !event.has_note_off()) return;
    const std::optional<double> seconds =
        event.has_note_off() ? std::optional(heard.time_s() - start_s_) : std::nullopt;
    Print(absl::StrCat(
        live_ ? "\r\033[K" : "",
        TunerLine(heard.note(), start_s_, seconds, live_ ? TerminalWidth() : std::string::npos),
        seconds ? "\n" : ""));
    if (seconds && identity_ != shown_identity_) Print((shown_identity_ = identity_) + "\n");
  }

 private:
  static std::string ShowIdentity(const v1::NoteEvent& heard) {
    const std::string& name =
        heard.has_instrument() ? heard.instrument().label() : heard.family().label();
    return heard.family().sounds_like().empty()
               ? absl::StrCat(
                     "The instrument: ", TerminalText(name),
                     heard.family().uncertain() || heard.instrument().uncertain() ? "?" : "")
               : absl::StrCat("The instrument: none of those; it sounds like ",
                              TerminalText(heard.family().sounds_like()));
  }

  std::string identity_;
  std::string shown_identity_;
  bool live_;
  double start_s_ = 0;
};

absl::Status RunListen(ListenFlags& flags) {
  if (isatty(STDIN_FILENO) != 0)
    return UsageError("pipe audio in, as in: arecord -f S16_LE -r 16000 | timbrel listen");
  const StoppableInput input(STDIN_FILENO);
  flags.service.connection.stop_reading = [&input] { input.Stop(); };
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  const bool live = flags.format == "tuner" && isatty(STDOUT_FILENO) != 0;
  v1::ListenRequest first;
  first.set_model(flags.service.model);
  TIMBREL_RETURN_IF_ERROR(flags.tracking.Fill(first));
  flags.expected.Fill(first);
  first.set_include_readings(live);
  first.mutable_pcm()->set_sample_rate_hz(flags.rate_hz);
  first.mutable_pcm()->set_channels(flags.channels);
  first.mutable_pcm()->set_encoding(
      std::map<std::string, v1::PcmEncoding>{{"s16le", v1::PCM_ENCODING_S16LE},
                                             {"s24le", v1::PCM_ENCODING_S24LE},
                                             {"s32le", v1::PCM_ENCODING_S32LE},
                                             {"f32le", v1::PCM_ENCODING_F32LE},
                                             {"u8", v1::PCM_ENCODING_U8}}[flags.encoding]);
  TIMBREL_RETURN_IF_ERROR(ReadPcmStart(STDIN_FILENO, *first.mutable_pcm()));
  TunerDisplay display(live);
  absl::Status printed;
  TIMBREL_RETURN_IF_ERROR(api->Listen(
      first, [&] { return input.Read(); },
      [&](const v1::ListenResponse& event) {
        flags.format == "jsonl" ? printed.Update(PrintAsJson(event)) : display.Show(event);
      }));
  return printed;
}

}  // namespace

void AddListenCommand(Flags& program) {
  const auto flags = std::make_shared<ListenFlags>();
  Flags command = program.Command(
      "listen", "Show the notes of live audio from standard input, as a tuner",
      "  arecord -f S16_LE -r 16000 | timbrel listen\n"
      "  parec --rate 48000 --channels 1 | timbrel listen --rate 48000 --format jsonl");
  command.Add("--format", "FORMAT", &flags->format, "The output").OneOf({"tuner", "jsonl"});
  command.Add("--rate", "HZ", &flags->rate_hz, "Of raw PCM; a WAV header says it itself")
      .Within(1000, 1e7);
  command.Add("--channels", "N", &flags->channels, "Of raw PCM").Within(1, 256);
  command.Add("--encoding", "ENCODING", &flags->encoding, "Of raw PCM")
      .OneOf({"s16le", "s24le", "s32le", "f32le", "u8"});
  flags->tracking.AddTo(command);
  flags->expected.AddTo(command);
  flags->service.AddModelFlagTo(command);
  flags->service.AddConnectionFlagsTo(command);
  command.OnRun([flags] { return Conclude(RunListen(*flags)); });
}

}  // namespace timbrel
