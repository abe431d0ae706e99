#include "models/transcription/transcription.h"

#include <algorithm>
#include <cmath>

#include "audio/excerpt.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/answers/answer_averager.h"
#include "models/answers/answers.h"
#include "models/answers/general_midi.h"
#include "models/parts/parts.h"
#include "models/transcription/melody.h"
#include "models/transcription/polyphony.h"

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

// The notes from the first on that the model hears as one sound: those of a chord, or else the
// first alone.
std::span<const MelodyNote> FirstSound(std::span<const MelodyNote> notes, bool polyphonic) {
  constexpr double kStrumS = 0.15;
  if (!polyphonic) return notes.first(1);
  return {notes.begin(),
          std::ranges::upper_bound(notes, notes[0].start_s + kStrumS, {}, &MelodyNote::start_s)};
}

// `following` starts after `sound`, and may cut it off.
ClipFeatures AnalyzeSound(const Model& model, std::span<const float> clip,
                          std::span<const MelodyNote> sound, std::span<const MelodyNote> following,
                          v1::Vote vote) {
  double end_s = std::ranges::max_element(sound, {}, &MelodyNote::end_s)->end_s;
  if (!following.empty()) end_s = std::min(end_s, following[0].start_s);
  return model.analyzer().AnalyzeNote(
      SamplesBetween(clip, PitchFrames::kSampleRateHz, sound[0].start_s, end_s), {.vote = vote});
}

template <typename Answer>
void AddNote(const MelodyNote& tracked, v1::Note chosen, const Answer& answer,
             v1::TranscribeResponse& response) {
  v1::TranscribedNote& note = *response.add_notes();
  note.set_start_s(Rounded(tracked.start_s, 3));
  note.set_end_s(Rounded(tracked.end_s, 3));
  note.set_level_db(Rounded(tracked.level_db, 1));
  *note.mutable_note() = std::move(chosen);
  *note.mutable_family() = answer.family();
  note.mutable_family()->clear_ranking();
  if (!answer.has_instrument()) return;
  *note.mutable_instrument() = answer.instrument();
  note.mutable_instrument()->clear_ranking();
}

absl::StatusOr<v1::TranscribeResponse> NameEachSound(const Model& model,
                                                     std::span<const float> clip,
                                                     std::span<const MelodyNote> melody,
                                                     const ClassifyOptions& classify_options,
                                                     const TranscriptionOptions& options,
                                                     const Interrupt& interrupt) {
  ClassifyOptions any_note = classify_options;
  any_note.lowest_note = ClassifyOptions().lowest_note;
  any_note.highest_note = ClassifyOptions().highest_note;
  v1::TranscribeResponse response;
  AnswerAverager averager(model.family_head());
  for (std::span<const MelodyNote> rest = melody; !rest.empty();) {
    if (interrupt) TIMBREL_RETURN_IF_ERROR(interrupt());
    const std::span<const MelodyNote> sound = FirstSound(rest, options.polyphonic);
    rest = rest.subspan(sound.size());
    ClipFeatures features = AnalyzeSound(model, clip, sound, rest, classify_options.vote);
    if (features.silent() ||
        (!options.polyphonic && !features.pitch.pitched && sound[0].confidence < kSureOfPitch))
      continue;
    // Among other notes, the note head knows no better than the tracker, and a chord is no
    // surprise.
    if (options.polyphonic) features.pitch = {};
    const v1::ClassifyResponse answer = model.Answer(features, any_note);
    averager.Add(answer, sound[0].seconds());
    for (const MelodyNote& tracked : sound) {
      AddNote(tracked, ChooseNote(tracked, features.pitch, classify_options), answer, response);
      if (options.include_bends) AddBends(tracked, *response.mutable_notes()->rbegin());
    }
  }
  // The tracker may find no line at all in a chord.
  if (response.notes().empty()
          ? !options.polyphonic && model.analyzer().AnalyzeNote(clip).pitch.mixture
          : averager.mixed())
    response.add_warnings(
        "much of this sounds like chords, several instruments or speech; --polyphonic follows "
        "several notes at once");
  if (response.notes().empty()) return response;
  averager.Describe(response);
  response.set_midi_program(FittingProgram(response));
  return response;
}

v1::TranscribeResponse NameByParts(std::span<const MelodyNote> melody, const HeardPlayers& players,
                                   const ClassifyOptions& classify_options) {
  v1::TranscribeResponse response;
  for (size_t n = 0; n < melody.size(); ++n) {
    const int part = players.part_of_note[n];
    AddNote(melody[n], ChooseNote(melody[n], {}, classify_options), players.parts[part], response);
    response.mutable_notes()->rbegin()->set_part(part);
  }
  response.mutable_parts()->Add(players.parts.begin(), players.parts.end());
  const v1::Part& first = players.parts[0];
  *response.mutable_family() = first.family();
  if (first.has_instrument()) *response.mutable_instrument() = first.instrument();
  response.set_midi_program(first.midi_program());
  return response;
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
  if (options.polyphonic && options.include_bends)
    return absl::InvalidArgumentError(
        "bends follow one note at a time; ask for them or for polyphony, not both");
  TIMBREL_ASSIGN_OR_RETURN(
      const std::vector<MelodyNote> melody,
      (options.polyphonic ? FindOverlappingNotes : FindMelody)(clip, tracking, interrupt));
  HeardPlayers players;
  if (options.polyphonic && options.find_parts && CanNameParts(model)) {
    TIMBREL_ASSIGN_OR_RETURN(players,
                             HearPlayers(model, clip, melody, classify_options, interrupt));
  }
  TIMBREL_ASSIGN_OR_RETURN(
      v1::TranscribeResponse response,
      players.parts.empty()
          ? NameEachSound(model, clip, melody, classify_options, options, interrupt)
          : NameByParts(melody, players, classify_options));
  if (response.notes().empty()) return response;
  if (const std::optional<double> cents = TuningCents(melody, classify_options.a4_hz))
    response.set_a4_hz(Rounded(classify_options.a4_hz * std::exp2(*cents / 1200), 1));
  return response;
}

}  // namespace timbrel
