#include <algorithm>

#include "features/math/vector_math.h"
#include "features/onset/noise_discount.h"
#include "features/onset/note_extent.h"
#include "features/pitch/out_of_range.h"
#include "features/pitch/peak_spectrum.h"
#include "features/timbre/isolated_note.h"
#include "models/frontend/chord_head.h"
#include "models/frontend/front_end.h"

namespace timbrel {
namespace {

constexpr size_t kMostJudgedSounds = 4;
// A sound under this share of the first candidate's prominence is passed over. It is the echo of
// that drum or chord, or a sound of the room.
constexpr float kLeastShareOfFirst = 0.25F;
// A pitch under this may be one of the first harmonics of a tone below A0.
constexpr double kHighestOvertoneOfLowToneHz = 80;
// Players, and the measurement itself, stray about this far from a note.
constexpr double kPitchSpreadCents = 8;
// A note shorter than a twelfth of a second does not show its timbre.
constexpr int kShortestNotesPerSecond = 12;

struct JudgedSound {
  FoundSound found;
  LeadNoise noise;
  std::vector<PitchCandidates> frames;
  PitchEstimate pitch;

  bool IsSingleNote() const { return pitch.pitched && !pitch.mixture; }
};

class NoteSearch {
 public:
  // `power` is the SearchSpectrogram() of `samples`.
  NoteSearch(const FrontEndInput& input, std::span<const float> samples, const Matrix& power)
      : input_(input),
        samples_(samples),
        power_(power),
        sounds_(FindSounds(power_, input.sample_rate_hz)) {}

  // The most prominent single note; or else the most prominent chord; or else the loudest sound.
  JudgedSound Choose() const {
    const std::vector<FoundSound>& candidates = sounds_.candidates;
    std::vector<JudgedSound> passed;
    for (const FoundSound& found :
         std::span(candidates).first(std::min(kMostJudgedSounds, candidates.size()))) {
      // The candidate that stands for the whole clip has a prominence of 0, and is never passed
      // over.
      if (!passed.empty() && found.prominence > 0 &&
          found.prominence < kLeastShareOfFirst * candidates[0].prominence)
        continue;
      JudgedSound sound = Judge(found);
      if (sound.pitch.out_of_range || sound.IsSingleNote()) return sound;
      passed.push_back(std::move(sound));
    }
    const FoundSound& loudest = candidates[sounds_.loudest];
    auto best =
        std::ranges::find_if(passed, [](const JudgedSound& sound) { return sound.pitch.pitched; });
    if (best == passed.end())
      best = std::ranges::find_if(passed,
                                  [&](const JudgedSound& sound) { return sound.found == loudest; });
    return best == passed.end() ? Judge(loudest) : std::move(*best);
  }

  // What speaks for another note, within `extent` or outside it.
  OtherNotes FindOtherNotes(const JudgedSound& note, const FoundSound& extent,
                            const HeardSound& heard) const {
    const size_t onset = heard.excerpt.onset;
    const size_t length = heard.excerpt.samples.size();
    const size_t end = std::clamp(static_cast<size_t>(extent.end) * kSearchLayout.hop_length,
                                  onset + length, samples_.size());
    OtherNotes others = SurveyForOtherNotes(input_, samples_.subspan(onset, end - onset), 0, length,
                                            heard.sound.f0_hz);
    // A pitch that drops onto its note is no second note, so the first frame does not count.
    if (note.pitch.several_notes)
      others.other_pitch_score =
          std::max(others.other_pitch_score,
                   input_.head.Vote(std::span(note.frames).subspan(1)).other_note_score);
    AddRival(note, extent, others);
    return others;
  }

  float ShareOfClip(const FoundSound& extent) const {
    float own = 1e-20F;
    float all = own;
    for (const FoundSound& sound : sounds_.all) {
      own += extent.Overlaps(sound.Middle()) ? sound.prominence : 0;
      all += sound.prominence;
    }
    return own / all;
  }

 private:
  void AddRival(const JudgedSound& note, const FoundSound& extent, OtherNotes& others) const {
    size_t judged = 0;
    for (const FoundSound& other : sounds_.all) {
      const float share = other.prominence / (note.found.prominence + 1e-20F);
      if (extent.Overlaps(other.Middle()) || share <= kLeastShareOfFirst) continue;
      if (++judged > kMostJudgedSounds) return;
      const JudgedSound rival = Judge(other);
      if (!rival.IsSingleNote()) continue;
      others.rival_share = share;
      others.rival_confidence = rival.pitch.confidence;
      return;
    }
  }

  JudgedSound Judge(const FoundSound& found) const {
    JudgedSound sound{found, MeasureLeadNoise(power_, found)};
    const std::vector<float> samples =
        SamplesForPitch(found, samples_, sound.noise, input_.max_note_samples());
    sound.frames = ProposeNotePitches(samples, kProminentNoteFrames, input_.sample_rate_hz);
    sound.pitch = input_.head.Estimate(sound.frames, {.vote = input_.query.vote});
    const bool maybe_low =
        !sound.pitch.pitched || sound.pitch.frequency_hz < kHighestOvertoneOfLowToneHz;
    if (IsToneAboveRange(power_, found, sound.noise.under(), input_.sample_rate_hz) ||
        (maybe_low && IsToneBelowRange(samples, input_.sample_rate_hz)))
      sound.pitch = {.frequency_hz = sound.pitch.frequency_hz, .out_of_range = true};
    return sound;
  }

  const FrontEndInput& input_;
  std::span<const float> samples_;
  const Matrix& power_;
  FoundSounds sounds_;
};

// The power of the noise in a note's band. Where none was heard before the note, the lower quartile
// of its own bins gives at least the hiss.
float NoisePower(const Matrix& power, const FoundSound& extent, double f0_hz,
                 std::span<const float> noise, int rate_hz) {
  if (!noise.empty() || f0_hz == 0) return NoisePowerOver(f0_hz, noise, rate_hz);
  std::vector<float> bins = MeanSpectrum(power, extent.first, extent.end);
  std::ranges::nth_element(bins, bins.begin() + std::ssize(bins) / 4);
  return PowerOfSpectrum(bins[bins.size() / 4] * static_cast<float>(bins.size()));
}

// Whether a sound that seemed to be a tone below A0 may be a chord. A chord's notes can share a
// period that long, but it has no power down there.
bool MayBeChordUnderRange(std::span<const float> sound, int rate_hz, const PitchEstimate& judged) {
  constexpr double kDeepHz = 55;
  constexpr float kMostDeepShare = 0.05F;
  return judged.out_of_range && judged.frequency_hz > 0 &&
         PeakSpectrum::WithoutAutocorrelation(
             sound.first(std::min(sound.size(), kPitchFrameLength)), rate_hz)
                 .ShareBelow(kDeepHz) < kMostDeepShare;
}

// Takes the chord SVM's margin. The front end's own verdict, which stands only in a model without a
// content head, is a chord if the note head doubted the note too.
void ListenForChord(std::span<const float> sound, int rate_hz, const PitchEstimate& judged,
                    HeardSound& heard) {
  if (!judged.pitched && !MayBeChordUnderRange(sound, rate_hz, judged)) return;
  heard.chord_margin = ChordMargin(ChordHeadOfVersion2(), sound, judged.frequency_hz, rate_hz);
  if (heard.chord_margin <= 0) return;
  heard.conditions.chord = judged.mixture || judged.out_of_range;
  heard.pitch.mixture = true;
  heard.pitch.out_of_range = false;
}

}  // namespace

std::optional<HeardSound> HearProminentNote(const FrontEndInput& input) {
  const std::optional<TrimmedClip> clip = TrimClip(input.clip);
  if (!clip || PeakPower(clip->samples) < kSilentPower) return std::nullopt;
  const std::span<const float> samples = clip->samples;
  const int rate_hz = input.sample_rate_hz;
  Matrix power = SearchSpectrogram(samples);
  const NoteSearch search(input, samples, power);
  const JudgedSound note = search.Choose();
  const double f0_hz = note.pitch.pitched ? note.pitch.frequency_hz : 0;
  const FoundSound extent = FollowHarmonics(power, note.found, f0_hz, note.noise, rate_hz);

  auto [excerpt, peak] =
      IsolateNote(samples, extent, f0_hz, note.noise, input.max_note_samples(), rate_hz);
  HeardSound heard{std::move(excerpt), note.pitch};
  MeasureSound(input, note.frames,
               f0_hz > 0 ? EnvelopeSource::kHarmonics : EnvelopeSource::kWholeBand, heard);
  if (note.pitch.pitched) heard.other_notes = search.FindOtherNotes(note, extent, heard);
  heard.share_of_clip = search.ShareOfClip(extent);
  heard.pitch.several_notes = heard.other_notes.AreClear();
  heard.pitch.spread_cents = kPitchSpreadCents;
  for (const float noise : note.noise.under()) heard.sound.noise.push_back(noise / peak);
  heard.conditions = {
      .noise_share = NoisePower(power, extent, f0_hz, note.noise.under(), rate_hz) / peak,
      .cut_short = note.pitch.pitched &&
                   std::ssize(heard.excerpt.samples) < rate_hz / kShortestNotesPerSecond};
  ListenForChord(samples.subspan(heard.excerpt.onset, heard.excerpt.samples.size()), rate_hz,
                 note.pitch, heard);
  heard.search_power = std::move(power);
  heard.onset_in_search_s = static_cast<double>(heard.excerpt.onset) / rate_hz;
  heard.excerpt.onset += clip->start;
  return heard;
}

}  // namespace timbrel
