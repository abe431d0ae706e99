#include "models/transcription/transcription.h"

#include <algorithm>
#include <cmath>

#include "audio/excerpt.h"
#include "base/parallel.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/answers/answer_averager.h"
#include "models/answers/answers.h"
#include "models/answers/general_midi.h"
#include "models/parts/parts.h"
#include "models/transcription/melody.h"

namespace timbrel {
namespace {

void AddBends(const MelodyNote& tracked, v1::TranscribedNote& note) {
  const double named = tracked.midi - note.note().cents() / 100;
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
void AddNote(const MelodyNote& tracked, double a4_hz, const Answer& answer,
             v1::TranscribeResponse& response) {
  v1::TranscribedNote& note = *response.add_notes();
  note.set_start_s(Rounded(tracked.start_s, 3));
  note.set_end_s(Rounded(tracked.end_s, 3));
  note.set_level_db(Rounded(tracked.level_db, 1));
  *note.mutable_note() = DescribeNote(MidiToHz(tracked.midi), tracked.confidence, a4_hz);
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
  std::vector<std::span<const MelodyNote>> sounds;
  for (std::span<const MelodyNote> rest = melody; !rest.empty();
       rest = rest.subspan(sounds.back().size()))
    sounds.push_back(FirstSound(rest, options.polyphonic));
  std::vector<std::optional<v1::ClassifyResponse>> answers(sounds.size());
  TIMBREL_RETURN_IF_ERROR(ParallelFor(sounds.size(), options.threads, [&](size_t i) {
    if (interrupt) TIMBREL_RETURN_IF_ERROR(interrupt());
    ClipFeatures features = AnalyzeSound(model, clip, sounds[i], {sounds[i].end(), melody.end()},
                                         classify_options.vote);
    // Among other notes, the note head knows no better than the tracker, and a chord is no
    // surprise.
    if (options.polyphonic) features.pitch = {};
    if (!features.silent()) answers[i] = model.Answer(features, any_note);
    return absl::OkStatus();
  }));
  v1::TranscribeResponse response;
  AnswerAverager averager(model.family_head());
  for (size_t i = 0; i < sounds.size(); ++i) {
    if (!answers[i]) continue;
    averager.Add(*answers[i], sounds[i][0].seconds());
    for (const MelodyNote& tracked : sounds[i]) {
      AddNote(tracked, classify_options.a4_hz, *answers[i], response);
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
    AddNote(melody[n], classify_options.a4_hz, players.parts[part], response);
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
      FindNotes(clip, {tracking, options.polyphonic ? Texture::kPolyphonic : Texture::kOneLine,
                       options.threads, interrupt}));
  return NameNotes(model, clip, melody, classify_options, options, interrupt);
}

absl::StatusOr<v1::TranscribeResponse> NameNotes(const Model& model, std::span<const float> clip,
                                                 std::span<const MelodyNote> melody,
                                                 const ClassifyOptions& classify_options,
                                                 const TranscriptionOptions& options,
                                                 const Interrupt& interrupt) {
  HeardPlayers players;
  if (options.polyphonic && options.find_parts && CanNameParts(model)) {
    TIMBREL_ASSIGN_OR_RETURN(players, HearPlayers(model, clip, {melody.begin(), melody.end()},
                                                  classify_options, interrupt));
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
