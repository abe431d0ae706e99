#include "client/report/classification_format.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "api/json.h"
#include "api/json_value.h"
#include "base/text.h"
#include "models/answers/midi_file.h"
#include "models/answers/uncertainty.h"

namespace timbrel {
namespace {

using Result = absl::StatusOr<v1::ClassifyResponse>;

std::string Padded(const std::string& text, size_t width) {
  const std::string shown = TerminalText(text);
  return shown + std::string(width - std::min(width, TextWidth(shown)), ' ');
}

// The columns that the lines of clips and of folders share.
std::string IdentityColumns(const std::string& family, const std::string& confidence,
                            const std::string& instrument) {
  return absl::StrCat(Padded(family, 20), "  ", Padded(confidence, 30), "  ",
                      Padded(instrument, 28));
}

std::string TableLine(absl::string_view content, absl::string_view note, absl::string_view cents,
                      const std::string& family, const std::string& confidence,
                      const std::string& path, const std::string& instrument = "") {
  return absl::StrFormat("%-7s  %5s  %s  %-7s  %s\n", note, cents,
                         IdentityColumns(family, confidence, instrument), TerminalText(content),
                         TerminalText(path));
}

// Such as "violin, viola or cello".
template <typename Answer>
std::string ShowShortlist(const Answer& answer) {
  const auto& labels = answer.shortlist();
  return TerminalText(absl::StrCat(absl::StrJoin(labels.begin(), labels.end() - 1, ", "), " or ",
                                   *labels.rbegin()));
}

std::string PooledLine(const std::string& identity, absl::string_view clips,
                       const std::string& folder) {
  return absl::StrFormat("%s  %5s  %s\n", identity, clips, TerminalText(folder));
}

std::string ShowChord(const v1::Chord& chord) {
  if (chord.name().empty()) return "-";
  return TerminalText(chord.name()) + (chord.confidence() < kSureOfChord ? "?" : "");
}

std::string ChordCells(const v1::Chord& chord) {
  if (chord.name().empty()) return ",,";
  return absl::StrFormat("%s,%.4f,%s", CsvText(chord.name()), chord.confidence(),
                         CsvText(absl::StrJoin(chord.notes(), " ")));
}

std::string TempoAndKeyCells(const v1::ClassifyResponse& answer) {
  const v1::Tempo& tempo = answer.tempo();
  return absl::StrCat(
      answer.has_tempo() ? absl::StrFormat("%.2f,%.4f", tempo.bpm(), tempo.confidence()) : ",", ",",
      answer.has_key()
          ? absl::StrFormat("%s,%.4f", CsvText(answer.key().name()), answer.key().confidence())
          : ",");
}

std::string TableRow(const std::string& path, const Result& result) {
  if (!result.ok()) return TableLine("", "-", "", "(error)", "", path);
  if (result->silent()) return TableLine("", "-", "", "(silent)", "", path);
  const bool pitched = result->has_note() && !result->has_chord();
  const std::string rhythm = ShowTempoAndKey(result->tempo(), result->key());
  std::string row =
      TableLine(absl::StrCat(result->content(), rhythm.empty() ? "" : ", ", rhythm),
                pitched ? result->note().name() : ShowChord(result->chord()),
                pitched ? absl::StrFormat("%+d", std::lround(result->note().cents())) : "",
                result->family().label(), ShowConfidence(result->family()), path,
                ShowInstrument(result->instrument()));
  for (const v1::Part& part : result->parts()) {
    row += TableLine("part", "", "", "  " + part.family().label(), ShowConfidence(part.family()),
                     "  " + ShowStretches(part), ShowInstrument(part.instrument()));
  }
  for (const v1::WindowVote& window : result->family().windows()) {
    row += TableLine("", "", "", "  " + window.label(),
                     absl::StrFormat("weight %.1f", window.weight()),
                     absl::StrFormat("  %.2f to %.2f s", window.start_s(), window.end_s()));
  }
  return row;
}

std::string ShowReason(const std::string& reason, const v1::Family& family) {
  if (reason == kReasonChord) return "a chord";
  if (reason == kReasonNoneOfThose)
    return "none of those; sounds like " + TerminalText(family.sounds_like());
  if (!IsOnlyInDoubt(family)) return absl::StrReplaceAll(TerminalText(reason), {{"_", " "}});
  return family.shortlist().empty() ? "no clear match" : ShowShortlist(family);
}

template <typename Response>
std::string JsonRow(const std::string& path, const absl::StatusOr<Response>& result) {
  const absl::StatusOr<std::string> answer =
      result.ok() ? MessageToJsonLine(*result) : result.status();
  const std::string fields = answer.ok() ? *answer : JsonLine(ErrorAsJson(answer.status()));
  // The path goes in front of the answer's fields, of which there is always one.
  const std::string with_path = JsonLine({{"path", ToUtf8(path)}});
  return absl::StrCat(absl::StripSuffix(with_path, "}\n"), ",",
                      TerminalText(absl::StripSuffix(fields, "\n").substr(1)), "\n");
}

std::string CsvRow(const std::string& path, const Result& result) {
  if (!result.ok())
    return absl::StrCat(CsvText(path), ",,,,,,,,,,,", CsvText(result.status().message()),
                        ",,,,,,,,,,,,,,,\n");
  const v1::Note& note = result->note();
  const v1::Family& family = result->family();
  return absl::StrCat(
      CsvText(path), ",",
      result->has_note()
          ? absl::StrFormat("%s,%d,%.3f,%.1f,%.4f", CsvText(note.name()), note.midi(),
                            note.frequency_hz(), note.cents(), note.confidence())
          : ",,,,",
      ",", CsvCells(family), ",", result->silent() ? "true" : "false", ",",
      CsvText(absl::StrJoin(result->warnings(), "; ")), ",,",
      CsvText(absl::StrJoin(family.reasons(), " ")), ",",
      result->has_sound()
          ? absl::StrFormat("%.3f,%.3f", result->sound().start_s(), result->sound().end_s())
          : ",",
      ",", CsvCells(result->instrument()), ",", CsvText(result->content()), ",",
      ChordCells(result->chord()), ",", TempoAndKeyCells(*result), ",",
      CsvText(absl::StrJoin(
          result->parts(), " ",
          [](std::string* out, const v1::Part& part) { out->append(NameOfPart(part)); })),
      "\n");
}

}  // namespace

std::string ShowConfidence(const v1::Family& family) {
  std::string text = absl::StrFormat("%3.0f%%%s", 100 * family.confidence(),
                                     family.uncertain() ? " uncertain" : "");
  for (int i = 0; i < family.reasons_size(); ++i) {
    const std::string& reason = family.reasons(i);
    absl::StrAppend(&text, i == 0 ? ": " : ", ", ShowReason(reason, family));
  }
  return text;
}

std::string ClassificationHeader(const std::string& format) {
  if (format == "table")
    return TableLine("CONTENT", "NOTE", "CENTS", "FAMILY", "CONFIDENCE", "FILE", "INSTRUMENT");
  if (format == "csv")
    return "path,note,midi,frequency_hz,cents,note_confidence,family,family_confidence,uncertain,"
           "silent,warnings,error,reasons,start_s,end_s,instrument,instrument_confidence,"
           "instrument_uncertain,content,chord,chord_confidence,chord_notes,bpm,bpm_confidence,key,"
           "key_confidence,parts\n";
  return "";
}

std::string FormatClassification(const std::string& format, const std::string& path,
                                 const Result& result) {
  return (format == "table" ? TableRow
          : format == "csv" ? CsvRow
                            : JsonRow<v1::ClassifyResponse>)(path, result);
}

std::string ShowTempoAndKey(const v1::Tempo& tempo, const v1::Key& key) {
  const auto doubt = [](double confidence) { return confidence < kSureOfTempoOrKey ? "?" : ""; };
  std::vector<std::string> parts;
  if (tempo.has_bpm())
    parts.push_back(absl::StrFormat("%.4g bpm%s", tempo.bpm(), doubt(tempo.confidence())));
  if (!key.name().empty())
    parts.push_back(absl::StrCat("in ", TerminalText(key.name()), doubt(key.confidence())));
  return absl::StrJoin(parts, ", ");
}

std::string ShowInstrument(const v1::Instrument& instrument) {
  if (instrument.label().empty()) return "";
  if (!instrument.shortlist().empty()) return ShowShortlist(instrument);
  return absl::StrFormat("%s%s %.0f%%", instrument.label(), instrument.uncertain() ? "?" : "",
                         100 * instrument.confidence());
}

std::string ShowStretches(const v1::Part& part) {
  constexpr int kMostShown = 3;
  const auto& stretches = part.stretches();
  std::vector<std::string> shown;
  for (int i = 0; i < std::min(stretches.size(), kMostShown); ++i)
    shown.push_back(
        absl::StrFormat("%.1f to %.1f s", stretches[i].start_s(), stretches[i].end_s()));
  if (stretches.size() > kMostShown)
    shown.push_back(absl::StrCat("and ", stretches.size() - kMostShown, " more"));
  return absl::StrJoin(shown, ", ");
}

std::string PooledHeader(const std::string& format) {
  if (format == "table")
    return PooledLine(IdentityColumns("FAMILY", "CONFIDENCE", "INSTRUMENT"), "CLIPS", "FOLDER");
  if (format == "csv")
    return "path,family,family_confidence,uncertain,reasons,instrument,instrument_confidence,"
           "instrument_uncertain,num_clips,num_silent,num_skipped,error\n";
  return "";
}

std::string FormatPooled(const std::string& format, const std::string& folder,
                         const absl::StatusOr<v1::ClassifyTogetherResponse>& result) {
  if (format == "jsonl") return JsonRow(folder, result);
  if (format == "csv") {
    if (!result.ok())
      return absl::StrCat(CsvText(folder), ",,,,,,,,,,,", CsvText(result.status().message()), "\n");
    return absl::StrFormat("%s,%s,%s,%s,%d,%d,%d,\n", CsvText(folder), CsvCells(result->family()),
                           CsvText(absl::StrJoin(result->family().reasons(), " ")),
                           CsvCells(result->instrument()), result->num_clips(),
                           result->num_silent(), result->num_skipped());
  }
  if (!result.ok() || !result->has_family())
    return PooledLine(IdentityColumns(result.ok() ? "(silent)" : "(error)", "", ""), "", folder);
  return PooledLine(IdentityColumns(result->family().label(), ShowConfidence(result->family()),
                                    ShowInstrument(result->instrument())),
                    absl::StrCat(result->num_clips()), folder);
}

}  // namespace timbrel
