#include "models/transcription/melody.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <numbers>

#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "features/tonal/chord_names.h"
#include "models/transcription/note_course.h"
#include "models/transcription/tracker_models.h"
#include "models/transcription/voice_decoder.h"

namespace timbrel {
namespace {

// A step's pitch is measured this long after it, so a note's last step already hears the next note.
constexpr double kPitchLagS = 0.03;

// The pitch of the step that best fits a note of `midi` and lies within `reach` semitones, or null.
const PitchRoll::Pitch* PitchNear(const PitchRoll::Step& step, double midi, double reach) {
  constexpr double kOddsPerSemitone = 3;
  const PitchRoll::Pitch* best = nullptr;
  double best_fit = 2 * PitchRoll::kFaintestOdds;
  for (const PitchRoll::Pitch& pitch : step.pitches) {
    const double away = std::abs(pitch.steady_midi - midi);
    const double fit = pitch.sounding - kOddsPerSemitone * std::max(0.0, away - 0.5);
    if (away < reach && fit > best_fit) std::tie(best, best_fit) = std::pair(&pitch, fit);
  }
  return best;
}

// A single step that leaps away from both of its neighbours was measured wrongly.
void RemoveSpikes(std::vector<float>& pitches) {
  constexpr float kLeastSpikeSemitones = 0.25F;
  for (size_t i = 1; i + 1 < pitches.size(); ++i) {
    const auto [low, high] = std::minmax(pitches[i - 1], pitches[i + 1]);
    if (pitches[i] < low - kLeastSpikeSemitones || pitches[i] > high + kLeastSpikeSemitones)
      pitches[i] = (low + high) / 2;
  }
}

// The note's pitch in every frame from its start, with its scoop and its fall.
std::vector<float> CourseOf(const MelodyNote& note, const PitchRoll& roll,
                            const DecodedNote& decoded) {
  constexpr double kWidestBendSemitones = 2.5;
  std::vector<float> by_step;
  for (int step = decoded.first; step < decoded.end - 1; ++step) {
    const PitchRoll::Pitch* pitch = PitchNear(roll.steps[step], note.midi, kWidestBendSemitones);
    by_step.push_back(pitch != nullptr  ? pitch->midi
                      : by_step.empty() ? static_cast<float>(note.midi)
                                        : by_step.back());
  }
  RemoveSpikes(by_step);
  std::vector<float> course(std::lround(note.seconds() / PitchFrames::kHopS));
  for (size_t frame = 0; frame < course.size(); ++frame) {
    const double time_s = note.start_s + static_cast<double>(frame) * PitchFrames::kHopS;
    const double place =
        std::clamp((time_s - kPitchLagS - PitchRoll::TimeOf(decoded.first)) / PitchRoll::kStepS,
                   0.0, static_cast<double>(by_step.size() - 1));
    const auto before = static_cast<size_t>(place);
    course[frame] = std::lerp(by_step[before], by_step[std::min(before + 1, by_step.size() - 1)],
                              static_cast<float>(place - std::floor(place)));
  }
  return course;
}

// Measures the note's pitch and level. In a single line, those are the whole sound's.
MelodyNote Measured(const DecodedNote& decoded, const PitchRoll& roll, Texture texture) {
  constexpr double kWidestVibratoSemitones = 1.2;
  constexpr double kWidestAmongOthersSemitones = 0.7;
  const bool alone = texture == Texture::kOneLine;
  MelodyNote note{.midi = decoded.key + roll.tuning,
                  .confidence = ChanceOfOdds(decoded.sounding),
                  .level_db = PitchFrame::kFloorDb,
                  .onset_odds = decoded.onset};
  std::vector<float> pitches;
  std::vector<float> levels_db;
  for (int step = decoded.first; step < decoded.end - 1; ++step) {
    const PitchRoll::Pitch* pitch = PitchNear(
        roll.steps[step], note.midi, alone ? kWidestVibratoSemitones : kWidestAmongOthersSemitones);
    if (pitch != nullptr) pitches.push_back(alone ? pitch->midi : pitch->steady_midi);
    if (alone || pitch != nullptr)
      levels_db.push_back(alone ? roll.steps[step].level_db : pitch->level_db);
  }
  if (levels_db.empty()) return note;
  // A peak far above the note's usual level is another note, passing over one of its harmonics.
  constexpr float kMostPeakAmongOthersDb = 6;
  std::ranges::sort(levels_db);
  note.level_db =
      alone ? levels_db.back()
            : std::min(levels_db.back(), levels_db[levels_db.size() / 2] + kMostPeakAmongOthersDb);
  if (!pitches.empty()) note.midi = CentreOfPitches(std::move(pitches));
  return note;
}

void AddVoice(std::span<const DecodedNote> voice, const PitchRoll& roll, Texture texture,
              double clip_s, std::vector<MelodyNote>& notes) {
  const auto time_of = [&](double step) {
    return std::clamp(PitchRoll::TimeOf(step), 0.0, clip_s);
  };
  for (size_t i = 0; i < voice.size(); ++i) {
    const DecodedNote& decoded = voice[i];
    MelodyNote note = Measured(decoded, roll, texture);
    const bool runs_on = i + 1 < voice.size() && voice[i + 1].first <= decoded.end + 1;
    note.start_s = time_of(decoded.start);
    note.end_s = time_of(runs_on ? voice[i + 1].start : static_cast<float>(decoded.end) - 0.5F);
    // A note between two keys may be found on both.
    const bool is_double = texture == Texture::kPolyphonic && roll.KeyOf(note.midi) != decoded.key;
    if (is_double || note.seconds() < PitchFrames::kHopS || note.level_db == PitchFrame::kFloorDb)
      continue;
    if (texture == Texture::kOneLine) note.pitches = CourseOf(note, roll, decoded);
    notes.push_back(std::move(note));
  }
}

}  // namespace

absl::StatusOr<std::vector<MelodyNote>> FindNotes(std::span<const float> clip,
                                                  const NoteSearch& search, float onset_bonus) {
  TIMBREL_ASSIGN_OR_RETURN(const PitchRoll roll, HearPitches(WholeBoundaryModel(), clip, search));
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<KeyEvidence> evidence,
                           BuiltInKeyModel().Weigh(roll, search));
  std::map<int, std::vector<KeyEvidence>> voices;
  for (const KeyEvidence& each : evidence)
    voices[search.texture == Texture::kOneLine ? 0 : each.key].push_back(each);
  std::vector<MelodyNote> notes;
  for (const auto& [key, own] : voices)
    AddVoice(DecodeVoice(own, onset_bonus), roll, search.texture,
             static_cast<double>(clip.size()) / PitchFrames::kSampleRateHz, notes);
  std::ranges::stable_sort(notes, {}, &MelodyNote::start_s);
  return notes;
}

// Takes each note's deviation as an angle on a circle of one semitone, and their mean direction as
// the tuning.
std::optional<double> TuningCents(std::span<const MelodyNote> notes, double a4_hz) {
  constexpr double kLeastAgreement = 0.3;
  std::complex<double> sum;
  double total = 0;
  for (const MelodyNote& note : notes) {
    const double weight = std::min(note.seconds(), 1.0);
    sum += std::polar(weight, 2 * std::numbers::pi * HzToMidi(MidiToHz(note.midi), a4_hz));
    total += weight;
  }
  if (std::abs(sum) <= kLeastAgreement * total) return std::nullopt;
  return 100 * std::arg(sum) / (2 * std::numbers::pi);
}

}  // namespace timbrel
