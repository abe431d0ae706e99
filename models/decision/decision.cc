#include "models/decision/decision.h"

#include <algorithm>
#include <cmath>

#include "base/status_macros.h"
#include "models/answers/answers.h"
#include "models/decision/costs.h"

namespace timbrel {
namespace {

// A model without a content head has only its front end's word.
ContentVerdict VerdictOfFrontEnd(const ClipFeatures& sound) {
  if (sound.conditions.chord) return {kContentChord, false};
  if (sound.pitch.several_notes) return {kContentPhrase, true};
  return {sound.pitch.pitched || sound.pitch.out_of_range ? kContentNote : kContentHit, true};
}

// The labels of such a model are of a whole gesture, and a slide passes through several notes.
bool LabelsGestures(const Model& model) { return model.info().recipe().gesture(); }

Circumstances CircumstancesOf(const Model& model, const ClipFeatures& sound,
                              absl::string_view content, bool by_head) {
  const bool may_be_chord = !by_head || content == kContentChord || content == kContentPhrase;
  // A chord's notes can share a period as long as that of a tone below A0. The front end marks such
  // a sound as a chord without a pitch, and the content tells which of the two it is.
  const bool chord_or_low_tone = sound.conditions.chord && !sound.pitch.pitched;
  return {.music = IsMusic(content),
          .several_notes = !LabelsGestures(model) &&
                           (by_head ? content == kContentPhrase : sound.pitch.several_notes),
          .chord = may_be_chord && sound.pitch.mixture,
          .knows_chords = by_head,
          .beyond_notes = sound.pitch.out_of_range || (chord_or_low_tone && !may_be_chord)};
}

struct WeighedSound {
  ClipFeatures features;
  std::optional<ContentChances> chances;
};

// The clip's most prominent sound, unless that may be a word and another is clearly a note.
WeighedSound ChooseSound(const Model& model, const ClipEvidence& evidence,
                         const ClassifyOptions& options) {
  WeighedSound chosen{evidence.sound(), ModelHeads(model, evidence.sound(), options).Content()};
  if (!chosen.chances || !evidence.has_samples() ||
      ChanceOf(kContentSpeech, *chosen.chances) < kChanceOfSpeechWorthSearch)
    return chosen;
  for (ClipFeatures& other : evidence.OtherSounds(PitchQueryOf(options))) {
    const std::optional<ContentChances> chances = ModelHeads(model, other, options).Content();
    if (other.pitch.pitched && ChanceOf(kContentNote, *chances) > kLeastChanceOfNoteBesideSpeech)
      return {std::move(other), chances};
  }
  return chosen;
}

std::optional<v1::Note> NoteOfPitch(const PitchEstimate& pitch, double a4_hz) {
  if (!pitch.pitched) return std::nullopt;
  v1::Note note = DescribeNote(pitch.frequency_hz, pitch.confidence, a4_hz);
  note.set_confidence(
      Rounded(pitch.confidence * ChanceOfNearestNote(note.cents(), pitch.spread_cents), 4));
  return note;
}

// Beside other sounds a chord needs three notes, because two notes of a melody pass for a fifth.
std::optional<NamedChord> ChordWorthNaming(const ClipEvidence& evidence, absl::string_view content,
                                           double a4_hz) {
  std::optional<NamedChord> chord = evidence.Chord(a4_hz);
  const bool named = chord && chord->confidence >= LeastConfidenceOfChord(content) &&
                     (content == kContentChord || chord->num_pitch_classes > 2);
  return named ? chord : std::nullopt;
}

// The front end's sound may span several notes and measure a pitch between them. So a phrase's note
// is the tracker's that is loudest for longest within that sound, or else anywhere.
const v1::Note& MostProminentNote(const v1::TranscribeResponse& phrase, double start_s,
                                  double end_s) {
  // Loudness grows about as the fourth root of power.
  constexpr double kDbPerTenfoldLoudness = 40;
  return std::ranges::max_element(phrase.notes(), {},
                                  [&](const v1::TranscribedNote& note) {
                                    const double loudness =
                                        std::pow(10, note.level_db() / kDbPerTenfoldLoudness);
                                    const double within_s = std::min(note.end_s(), end_s) -
                                                            std::max(note.start_s(), start_s);
                                    return std::pair(loudness * std::max(0.0, within_s),
                                                     loudness * (note.end_s() - note.start_s()));
                                  })
      ->note();
}

// A model without a content head may have any labels, which need not hold for each note of a
// phrase.
absl::Status DecideOnNotes(const Model& model, const ClipEvidence& evidence,
                           const ClassifyOptions& options, Decision& decision) {
  TIMBREL_ASSIGN_OR_RETURN(v1::TranscribeResponse phrase,
                           evidence.Notes(options, /*polyphonic=*/decision.chord.has_value()));
  if (phrase.notes().empty()) return absl::OkStatus();
  const double offset_s = evidence.Stretch().start_s;
  decision.note =
      MostProminentNote(phrase, decision.sound.start_s - offset_s, decision.sound.end_s - offset_s);
  decision.pooled = model.has_content_head() && !LabelsGestures(model) && phrase.notes_size() > 1;
  if (!decision.pooled) return absl::OkStatus();
  phrase.mutable_family()->mutable_windows()->Swap(decision.timbre.family.mutable_windows());
  decision.timbre = {phrase.family(),
                     phrase.has_instrument() ? std::optional(phrase.instrument()) : std::nullopt};
  return absl::OkStatus();
}

void DoubtAsMix(NamedTimbre& timbre) {
  v1::Family& family = timbre.family;
  const bool none_of_those = std::ranges::count(family.reasons(), kReasonNoneOfThose) > 0;
  family.set_uncertain(true);
  family.clear_reasons();
  family.add_reasons(kReasonChord);
  if (none_of_those) family.add_reasons(kReasonNoneOfThose);
  if (timbre.instrument) timbre.instrument->set_uncertain(true);
}

// A mix has no one note. Its family is in doubt unless it is that of a part.
void DecideOnPlayers(HeardPlayers heard, Decision& decision) {
  decision.parts = std::move(heard.parts);
  v1::Family& family = decision.timbre.family;
  if (heard.mix) {
    decision.content = kContentMix;
    decision.note.reset();
    decision.beyond_notes = false;
    if (decision.parts.empty()) DoubtAsMix(decision.timbre);
  }
  if (decision.parts.empty()) return;
  const v1::Part& first = decision.parts[0];
  v1::Family of_part = first.family();
  of_part.mutable_windows()->Swap(family.mutable_windows());
  decision.timbre = {std::move(of_part),
                     first.has_instrument() ? std::optional(first.instrument()) : std::nullopt};
}

absl::Status DecideOnWholeClip(const Model& model, const ClipEvidence& evidence,
                               const std::optional<ContentChances>& chances,
                               const ClassifyOptions& options, Decision& decision) {
  HeardPlayers players;
  if (chances &&
      IsWorthListeningForPlayers(*chances, evidence.seconds(), evidence.sound().pitch.mixture)) {
    TIMBREL_ASSIGN_OR_RETURN(players, evidence.Players(options));
  }
  const absl::string_view content = decision.content;
  const bool mix = players.mix;
  const bool phrase = content == kContentPhrase;
  if (mix || phrase || content == kContentLoop) {
    decision.tempo = HearTempo(evidence.Stretch(), LeastPulseChance(content));
    decision.key = HearKey(evidence.Stretch(), options.a4_hz, /*known_pitched=*/mix || phrase);
  }
  // A beat without a key has no pitches to make a chord of.
  if (content == kContentChord || (decision.key && !mix && model.has_content_head()))
    decision.chord = ChordWorthNaming(evidence, content, options.a4_hz);
  if (phrase && !mix) TIMBREL_RETURN_IF_ERROR(DecideOnNotes(model, evidence, options, decision));
  if (mix || phrase) DecideOnPlayers(std::move(players), decision);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Decision> Decide(const Model& model, const ClipEvidence& evidence,
                                const ClassifyOptions& options) {
  if (evidence.sound().silent())
    return Decision{.beyond_notes = evidence.sound().pitch.out_of_range};
  const auto [sound, chances] = ChooseSound(model, evidence, options);
  const ModelHeads heads(model, sound, options);
  const auto [content, keeps_note] = chances ? CheapestVerdict(*chances) : VerdictOfFrontEnd(sound);
  const Circumstances circumstances = CircumstancesOf(model, sound, content, chances.has_value());
  Decision decision{.content = content,
                    .sound = sound.sound,
                    .note = keeps_note ? NoteOfPitch(heads.Pitch(), options.a4_hz) : std::nullopt,
                    .beyond_notes = circumstances.beyond_notes,
                    .timbre = heads.FamilyAndInstrument(circumstances)};
  if (evidence.has_samples()) {
    TIMBREL_RETURN_IF_ERROR(DecideOnWholeClip(model, evidence, chances, options, decision));
    if (options.include_timbre) {
      decision.place = heads.Place();
      decision.level_db = evidence.LevelDb(sound.sound);
    }
  }
  decision.note_is_unasked = decision.note && (decision.note->midi() < options.lowest_note ||
                                               decision.note->midi() > options.highest_note);
  return decision;
}

}  // namespace timbrel
