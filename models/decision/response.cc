#include "models/decision/response.h"

#include <string>
#include <vector>

#include "features/pitch/notes.h"
#include "models/answers/answers.h"
#include "models/embedding/timbre_place.h"

namespace timbrel {
namespace {

std::vector<std::string> WarningsOf(const Decision& decision) {
  std::vector<std::string> warnings;
  if (decision.beyond_notes)
    warnings.emplace_back("the sound lies above or below the notes from A0 to C8");
  if (decision.note_is_unasked)
    warnings.push_back("no note in the range asked for fits; the sound is " +
                       decision.note->name());
  if (decision.content == kContentChord && !decision.chord && !decision.note)
    warnings.emplace_back("the sound is a chord, and so has no one note");
  if (decision.content == kContentMix)
    warnings.emplace_back(
        "several instruments play at once, so the clip has no one note; "
        "`timbrel transcribe --polyphonic` gives them all");
  if (decision.content != kContentPhrase) return warnings;
  warnings.emplace_back(
      !decision.pooled
          ? "the clip seems to hold several notes, and this answer is for the loudest; "
            "`timbrel transcribe` gives them all"
      : decision.chord ? "the clip holds several sounds, and the chord is the most prominent; "
                         "`timbrel transcribe --polyphonic` gives all the notes"
                       : "the clip holds several notes, and the note is the most prominent; "
                         "`timbrel transcribe` gives them all");
  return warnings;
}

v1::Chord DescribeChord(const NamedChord& chord) {
  v1::Chord named;
  named.set_name(chord.name);
  named.set_confidence(Rounded(chord.confidence, 4));
  for (const int midi : chord.notes) {
    named.add_notes(NoteName(midi));
    named.add_midi(midi);
  }
  return named;
}

}  // namespace

v1::ClassifyResponse WriteResponse(Decision decision, const v1::ModelInfo& model) {
  v1::ClassifyResponse response;
  for (std::string& warning : WarningsOf(decision)) response.add_warnings(std::move(warning));
  if (decision.content.empty()) {
    response.set_silent(true);
    return response;
  }
  response.set_content(std::string(decision.content));
  response.mutable_sound()->set_start_s(Rounded(decision.sound.start_s, 3));
  response.mutable_sound()->set_end_s(Rounded(decision.sound.end_s, 3));
  if (decision.note && !decision.note_is_unasked)
    *response.mutable_note() = *std::move(decision.note);
  *response.mutable_family() = std::move(decision.timbre.family);
  if (decision.timbre.instrument)
    *response.mutable_instrument() = *std::move(decision.timbre.instrument);
  response.mutable_parts()->Add(decision.parts.begin(), decision.parts.end());
  if (decision.chord) *response.mutable_chord() = DescribeChord(*decision.chord);
  if (decision.tempo) *response.mutable_tempo() = *decision.tempo;
  if (decision.key) *response.mutable_key() = *decision.key;
  if (!decision.place.empty()) {
    const std::vector<float> place = PlaceOfTimbre(model, response, decision.place);
    response.mutable_timbre()->mutable_place()->Assign(place.begin(), place.end());
    response.mutable_timbre()->set_level_db(Rounded(decision.level_db, 1));
  }
  return response;
}

}  // namespace timbrel
