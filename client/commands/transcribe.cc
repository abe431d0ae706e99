#include <memory>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "api/json_value.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/commands/commands.h"
#include "client/commands/expectation_flags.h"
#include "client/commands/service_flags.h"
#include "client/commands/shared_flags.h"
#include "client/commands/tracking_flags.h"
#include "client/report/classification_format.h"
#include "client/report/text_table.h"
#include "models/answers/midi_file.h"

namespace timbrel {
namespace {

struct TranscribeFlags {
  std::string path;
  ServiceFlags service;
  OutputFlags output;
  TrackingFlags tracking;
  ExpectationFlags expected;
  bool bends = false;
  bool polyphonic = false;
};

std::string PhraseAsTable(const v1::TranscribeResponse& phrase) {
  TextTable table = {{"START", "END", "NOTE", "CENTS", "LEVEL DB", "FAMILY", "CONFIDENCE"}};
  if (!phrase.parts().empty()) table[0].emplace_back("PART");
  for (const v1::TranscribedNote& note : phrase.notes()) {
    table.push_back({absl::StrFormat("%.2f", note.start_s()), absl::StrFormat("%.2f", note.end_s()),
                     note.note().name(), absl::StrFormat("%+d", std::lround(note.note().cents())),
                     absl::StrFormat("%.0f", note.level_db()), note.family().label(),
                     ShowConfidence(note.family())});
    if (!phrase.parts().empty()) table.back().push_back(absl::StrCat(note.part()));
  }
  if (phrase.notes().empty()) return TableAsText(table);
  const auto identity = [](const auto& answer) {
    return absl::StrCat(TerminalText(answer.family().label()), ", ",
                        ShowConfidence(answer.family()), answer.has_instrument() ? "; " : "",
                        TerminalText(ShowInstrument(answer.instrument())));
  };
  std::string text = TableAsText(table) + "\n";
  for (int p = 0; p < phrase.parts_size(); ++p)
    absl::StrAppend(&text, "Part ", p, ": ", identity(phrase.parts(p)), "; ",
                    ShowStretches(phrase.parts(p)), "\n");
  const std::string rhythm = ShowTempoAndKey(phrase.tempo(), phrase.key());
  return absl::StrCat(
      text, "The phrase: ", identity(phrase),
      phrase.has_a4_hz() ? absl::StrFormat("; its A4 is %.1f Hz", phrase.a4_hz()) : "",
      rhythm.empty() ? "" : "; ", rhythm, "\n");
}

absl::StatusOr<std::string> FormatPhrase(const v1::TranscribeResponse& phrase,
                                         const std::string& format) {
  if (format == "table") return PhraseAsTable(phrase);
  if (format == "midi") return MidiFileBytes(phrase);
  std::string text =
      format == "csv"
          ? "start_s,end_s,note,midi,frequency_hz,cents,level_db,family,"
            "family_confidence,uncertain,phrase_family,instrument,phrase_instrument,part\n"
          : "";
  v1::Family overall = phrase.family();
  overall.clear_ranking();
  v1::Instrument instrument = phrase.instrument();
  instrument.clear_ranking();
  for (const v1::TranscribedNote& note : phrase.notes()) {
    if (format == "audacity") {
      absl::StrAppendFormat(&text, "%.6f\t%.6f\t%s\n", note.start_s(), note.end_s(),
                            TerminalText(note.note().name()));
    } else if (format == "csv") {
      absl::StrAppendFormat(&text, "%.3f,%.3f,%s,%d,%.3f,%.1f,%.1f,%s,%s,%s,%s,%s\n",
                            note.start_s(), note.end_s(), CsvText(note.note().name()),
                            note.note().midi(), note.note().frequency_hz(), note.note().cents(),
                            note.level_db(), CsvCells(note.family()), CsvText(overall.label()),
                            CsvText(note.instrument().label()), CsvText(instrument.label()),
                            note.has_part() ? absl::StrCat(note.part()) : "");
    } else {
      TIMBREL_ASSIGN_OR_RETURN(Json row, MessageAsJson(note));
      TIMBREL_ASSIGN_OR_RETURN(row["phrase_family"], MessageAsJson(overall));
      if (phrase.has_instrument()) {
        TIMBREL_ASSIGN_OR_RETURN(row["phrase_instrument"], MessageAsJson(instrument));
      }
      if (phrase.has_a4_hz()) row["phrase_a4_hz"] = phrase.a4_hz();
      if (phrase.has_tempo()) {
        TIMBREL_ASSIGN_OR_RETURN(row["phrase_tempo"], MessageAsJson(phrase.tempo()));
      }
      if (phrase.has_key()) {
        TIMBREL_ASSIGN_OR_RETURN(row["phrase_key"], MessageAsJson(phrase.key()));
      }
      text += JsonLine(row);
    }
  }
  return text;
}

absl::Status RunTranscribe(TranscribeFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile out, flags.output.Open());
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  v1::TranscribeRequest request;
  request.set_model(flags.service.model);
  TIMBREL_RETURN_IF_ERROR(flags.tracking.Fill(request));
  request.set_include_bends(flags.bends);
  request.set_polyphonic(flags.polyphonic);
  flags.expected.Fill(request);
  TIMBREL_ASSIGN_OR_RETURN(*request.mutable_audio(), flags.service.ReadUpload(flags.path));
  TIMBREL_ASSIGN_OR_RETURN(const v1::TranscribeResponse phrase,
                           AboutFile(flags.path, api->Transcribe(request)));
  if (phrase.notes().empty()) Warn(flags.path + ": found no notes");
  TIMBREL_ASSIGN_OR_RETURN(const std::string text, FormatPhrase(phrase, flags.output.Format()));
  return out.Write(text);
}

}  // namespace

void AddTranscribeCommand(Flags& program) {
  const auto flags = std::make_shared<TranscribeFlags>();
  Flags command =
      program.Command("transcribe", "Split a melody, or chords, into notes",
                      "  timbrel transcribe scale.wav\n"
                      "  timbrel transcribe tune.m4a --out tune.mid\n"
                      "  timbrel transcribe piano.m4a --polyphonic --out piano.mid\n"
                      "  timbrel transcribe tune.m4a --format audacity --out labels.txt");
  command.Add("FILE", "", &flags->path, "An audio file, or - for standard input").Required();
  flags->output.AddTo(command, {"table", "jsonl", "csv", "audacity", "midi"});
  command.Add("--polyphonic", "", &flags->polyphonic,
              "Find several notes at once, as in chords and ensembles, and say who plays each");
  command.Add("--bends", "", &flags->bends,
              "Follow slides and vibrato: pitch bends in MIDI, or bend_cents in JSON");
  flags->service.AddModelFlagTo(command);
  flags->tracking.AddTo(command);
  flags->expected.AddTo(command);
  AddJobsFlag(command, flags->service.embedded.transcription_threads);
  flags->service.AddTo(command);
  command.OnRun([flags] { return Conclude(RunTranscribe(*flags)); });
}

}  // namespace timbrel
