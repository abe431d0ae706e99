#include "models/transcription/transcription.h"

#include <algorithm>
#include <cmath>

#include "audio/excerpt.h"
#include "audio/resampler.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/answers/answer_averager.h"
#include "models/answers/answers.h"
#include "models/answers/content.h"
#include "models/answers/uncertainty.h"
#include "models/transcription/melody.h"

namespace timbrel {
namespace {

// The note head judges the octave of a long note better than the tracker, and measures a steady
// pitch more exactly. It is heeded for a note of this length, if it is this sure, and if the two
// pitches are this close.
constexpr double kLongEnoughForHeadS = 0.5;
constexpr double kSureOfOctave = 0.9;
constexpr double kSteadySemitones = 0.2;
// A note of which the tracker is less sure than this is dropped if the note head hears no pitch in
// it.
constexpr double kSureOfPitch = 0.9;

v1::Note ChooseNote(const MelodyNote& tracked, const PitchEstimate& heard,
                    const ClassifyOptions& classify_options) {
  double midi = tracked.midi;
  if (tracked.seconds() >= kLongEnoughForHeadS && heard.pitched && !heard.mixture) {
    const double heard_midi = HzToMidi(heard.frequency_hz);
    const double octaves = std::round((heard_midi - midi) / 12);
    const double off = std::abs(heard_midi - midi - 12 * octaves);
    const int64_t name = std::lround(HzToMidi(heard.frequency_hz, classify_options.a4_hz));
    if (off < 0.5 && heard.confidence > kSureOfOctave && name >= classify_options.lowest_note &&
        name <= classify_options.highest_note)
      midi += 12 * octaves;
    if (std::abs(heard_midi - midi) < kSteadySemitones) midi = heard_midi;
  }
  return DescribeNote(MidiToHz(midi), tracked.confidence, classify_options.a4_hz);
}

void AddBends(const MelodyNote& tracked, v1::TranscribedNote& note) {
  // The note head may have changed the octave, and the bends are measured in the tracker's.
  const double octaves = std::round((HzToMidi(note.note().frequency_hz()) - tracked.midi) / 12);
  const double named =
      HzToMidi(note.note().frequency_hz()) - note.note().cents() / 100 - 12 * octaves;
  for (const float pitch : tracked.pitches)
    note.add_bend_cents(static_cast<int>(std::lround(100 * (pitch - named))));
}

}  // namespace

absl::StatusOr<TrackingOptions> TrackingOptionsOf(const ClassifyOptions& classify_options,
                                                  std::optional<double> gate_db) {
  constexpr double kLowestGateDb = -120;
  if (gate_db && !(*gate_db >= kLowestGateDb && *gate_db <= 0))
    return absl::InvalidArgumentError("the gate must be from -120 to 0 dB of full scale");
  const double tuning = HzToMidi(classify_options.a4_hz) - HzToMidi(kStandardA4Hz);
  return TrackingOptions{gate_db.value_or(TrackingOptions::kDefaultGateDb),
                         classify_options.lowest_note - 0.5 + tuning,
                         classify_options.highest_note + 0.5 + tuning};
}

absl::StatusOr<v1::TranscribeResponse> TranscribeClip(const Model& model,
                                                      std::span<const float> clip,
                                                      const ClassifyOptions& classify_options,
                                                      const Interrupt& interrupt) {
  return TranscribeMelody(model, clip, classify_options, {}, interrupt);
}

absl::StatusOr<v1::TranscribeResponse> TranscribeMelody(const Model& model,
                                                        std::span<const float> clip,
                                                        const ClassifyOptions& classify_options,
                                                        const TranscriptionOptions& options,
                                                        const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const TrackingOptions tracking,
                           TrackingOptionsOf(classify_options, options.gate_db));
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<MelodyNote> melody,
                           FindMelody(clip, tracking, interrupt));
  ClassifyOptions any_note = classify_options;
  any_note.lowest_note = ClassifyOptions().lowest_note;
  any_note.highest_note = ClassifyOptions().highest_note;
  v1::TranscribeResponse response;
  AnswerAverager averager(model.family_head());
  for (const MelodyNote& tracked : melody) {
    if (interrupt) TIMBREL_RETURN_IF_ERROR(interrupt());
    const ClipFeatures features = model.analyzer().AnalyzeNote(
        SamplesBetween(clip, PitchFrames::kSampleRateHz, tracked.start_s, tracked.end_s),
        {.vote = classify_options.vote});
    if (features.silent() || (!features.pitch.pitched && tracked.confidence < kSureOfPitch))
      continue;
    v1::TranscribedNote& note = *response.add_notes();
    note.set_start_s(Rounded(tracked.start_s, 3));
    note.set_end_s(Rounded(tracked.end_s, 3));
    note.set_level_db(Rounded(tracked.level_db, 1));
    *note.mutable_note() = ChooseNote(tracked, features.pitch, classify_options);
    if (options.include_bends) AddBends(tracked, note);
    v1::ClassifyResponse answer = model.Answer(features, any_note);
    averager.Add(answer, tracked.seconds());
    answer.mutable_family()->clear_ranking();
    *note.mutable_family() = answer.family();
    if (!answer.has_instrument()) continue;
    answer.mutable_instrument()->clear_ranking();
    *note.mutable_instrument() = answer.instrument();
  }
  if (response.notes().empty()) return response;
  averager.Describe(response);
  if (const std::optional<double> cents = TuningCents(melody, classify_options.a4_hz))
    response.set_a4_hz(Rounded(classify_options.a4_hz * std::exp2(*cents / 1200), 1));
  if (averager.mixed())
    response.add_warnings(
        "much of this sounds like chords, several instruments or speech; only one note at a time "
        "can be followed");
  return response;
}

absl::StatusOr<v1::ClassifyResponse> ClassifyWholeClip(const Model& model, const Audio& audio,
                                                       const ClassifyOptions& options,
                                                       const Interrupt& interrupt) {
  // More notes than this stretch holds add time, and little certainty.
  constexpr double kPooledS = 30;
  v1::ClassifyResponse response = model.ClassifyAudio(audio, options);
  if (!model.has_content_head() || response.content() != kContentPhrase) return response;
  const double start_s = std::max(
      0.0, std::min(response.sound().start_s() - kPooledS / 2, audio.duration_s() - kPooledS));
  TIMBREL_ASSIGN_OR_RETURN(
      const std::vector<float> stretch,
      Resample(SamplesBetween(audio.samples, audio.sample_rate_hz, start_s, start_s + kPooledS),
               audio.sample_rate_hz, PitchFrames::kSampleRateHz));
  TIMBREL_ASSIGN_OR_RETURN(const v1::TranscribeResponse phrase,
                           TranscribeClip(model, stretch, options, interrupt));
  if (phrase.notes_size() < 2) return response;
  const auto windows = response.family().windows();
  *response.mutable_family() = phrase.family();
  *response.mutable_family()->mutable_windows() = windows;
  response.clear_instrument();
  if (phrase.has_instrument()) *response.mutable_instrument() = phrase.instrument();
  auto& warnings = *response.mutable_warnings();
  warnings.erase(std::remove(warnings.begin(), warnings.end(), kWarningOfSeveralNotes),
                 warnings.end());
  response.add_warnings(
      "the clip holds several notes, and the note is the most prominent; `timbrel transcribe` "
      "gives them all");
  return response;
}

}  // namespace timbrel
