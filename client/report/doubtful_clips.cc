#include "client/report/doubtful_clips.h"

#include <algorithm>
#include <filesystem>
#include <numeric>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "audio/codecs/decode.h"
#include "audio/codecs/sndfile_codec.h"
#include "audio/excerpt.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/datasets/clip_reader.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

std::vector<size_t> ByDoubt(std::span<const LabelDoubt> doubts) {
  std::vector<size_t> order(doubts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t i) { return doubts[i].doubt; });
  return order;
}

// The sound that was judged, with a little before it.
absl::StatusOr<std::string> SoundAsFlac(const std::string& path, const v1::Sound& sound,
                                        const AudioLimits& limits) {
  constexpr double kLeadInS = 0.25;
  constexpr double kPlayedS = 4;
  TIMBREL_ASSIGN_OR_RETURN(const std::string bytes, ReadAudioBytes(path, limits));
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeAudio(bytes, limits));
  const double start_s = std::max(0.0, sound.start_s() - kLeadInS);
  return EncodeAudio(
      SamplesBetween(audio.samples, audio.sample_rate_hz, start_s, start_s + kPlayedS),
      AudioFormat::kFlac16, audio.sample_rate_hz);
}

}  // namespace

std::vector<LabelDoubt> DoubtsOfAnswers(std::span<const ScoredClip> answers) {
  std::vector<LabelDoubt> doubts;
  for (const ScoredClip& clip : answers) {
    LabelDoubt& doubt = doubts.emplace_back();
    for (const v1::RankedLabel& entry : clip.answer.family().ranking()) {
      if (entry.label() == clip.truth.label) {
        doubt.doubt -= entry.confidence();
      } else if (doubt.rival.empty()) {
        doubt = {doubt.doubt + entry.confidence(), entry.label()};
      }
    }
  }
  return doubts;
}

std::string PredictionsAsCsv(const Dataset& clips, std::span<const ScoredClip> answers,
                             std::span<const LabelDoubt> doubts) {
  std::string csv =
      "path,label,label_doubt,likeliest_other,answer,confidence,uncertain,instrument,group,fold,"
      "note,content\n";
  for (const size_t i : ByDoubt(doubts)) {
    const ClipLabels& labels = clips[i].labels;
    const v1::Family& family = answers[i].answer.family();
    std::error_code error;
    const std::string note = labels.note        ? NoteName(std::max(0, *labels.note))
                             : labels.unpitched ? "none"
                                                : "";
    const std::vector<std::string> cells = {
        CsvText(std::filesystem::absolute(clips[i].path, error).string()),
        CsvText(labels.label),
        absl::StrFormat("%.4f", doubts[i].doubt),
        CsvText(doubts[i].rival),
        CsvText(answers[i].AnsweredLabel()),
        absl::StrCat(family.confidence()),
        family.uncertain() ? "true" : "false",
        CsvText(labels.instrument()),
        CsvText(labels.group),
        CsvText(clips[i].fold),
        note,
        labels.content};
    absl::StrAppend(&csv, absl::StrJoin(cells, ","), "\n");
  }
  return csv;
}

std::string DoubtfulClipsAsHtml(const Dataset& clips, std::span<const ScoredClip> answers,
                                std::span<const LabelDoubt> doubts, const AudioLimits& limits) {
  constexpr size_t kMostPlayed = 20;
  std::vector<size_t> order = ByDoubt(doubts);
  std::erase_if(order, [&](size_t i) { return doubts[i].doubt <= 0; });
  if (order.empty()) return "";
  order.resize(std::min(order.size(), kMostPlayed));
  std::string html =
      "<h3>The most doubtful labels</h3><p>Listen: the label may be wrong, and not the answer. "
      "<code>--predictions</code> lists every clip.</p>\n<table><tr><th></th><th>LABEL</th>"
      "<th>SOUNDS LIKE</th><th>CLIP</th></tr>\n";
  for (const size_t i : order) {
    const ScoredClip& clip = answers[i];
    const auto flac = SoundAsFlac(clips[i].path, clip.answer.sound(), limits);
    absl::StrAppend(&html, "<tr><td>",
                    flac.ok() ? absl::StrCat("<audio controls src=\"data:audio/flac;base64,",
                                             absl::Base64Escape(*flac), "\"></audio>")
                              : MarkupText(flac.status().message()),
                    "</td><td>", MarkupText(clip.truth.label), "</td><td>",
                    MarkupText(doubts[i].rival), "</td><td class=path>", MarkupText(clip.path),
                    "</td></tr>\n");
  }
  return html + "</table>\n";
}

}  // namespace timbrel
