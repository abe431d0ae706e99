#include "client/datasets/corpus.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "audio/codecs/sndfile_codec.h"
#include "audio/excerpt.h"
#include "audio/synthesizer.h"
#include "base/files.h"
#include "base/random.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/answers/general_midi.h"

namespace timbrel {
namespace {

constexpr absl::string_view kManifestHeader =
    "path,note,family,instrument,group,program,key,velocity\n";

struct PlannedClip {
  Synthesizer::Note note;
  std::string path;
  std::string row;
};

// Clips that one synthesizer renders in turn, so that the result is the same on any number of
// threads.
using Batch = std::vector<PlannedClip>;

PlannedClip PlanClip(Synthesizer::Note note, absl::string_view instrument, PitchLabel pitch,
                     size_t serial, const CorpusOptions& options, Random& random) {
  note.velocity = options.velocity > 0 ? options.velocity : 30 + random.Below(98);
  note.hold_s = options.hold_s > 0    ? options.hold_s
                : random.Chance(0.75) ? random.Uniform(1.2, 3)
                                      : random.Uniform(0.15, 1.2);
  note.onset_s = options.onset_s;
  note.length_s = options.length_s;
  const absl::string_view family =
      note.drums ? "percussive" : GeneralMidiFamilies()[note.program / 8];
  const std::string source =
      absl::StrFormat("%s_%03d", note.drums ? "kit" : "program", note.program + 1);
  const std::string path =
      absl::StrFormat("%s/%s_%04d_key%03d.flac", family, source, serial, note.key);
  const std::string label = pitch == PitchLabel::kKey    ? NoteName(note.key)
                            : pitch == PitchLabel::kNone ? "none"
                                                         : "";
  const std::string group = note.drums ? absl::StrCat("drum_", instrument) : source;
  return {note, path,
          absl::StrFormat("%s,%s,%s,%s,%s,%d,%d,%d\n", path, label, family, instrument, group,
                          note.program + 1, note.key, note.velocity)};
}

std::vector<Batch> PlanCorpus(const CorpusOptions& options) {
  std::vector<Batch> batches(std::clamp<size_t>(options.programs.size() / 16, 1, 4));
  for (size_t p = 0; p < options.programs.size(); ++p) {
    const int number = options.programs[p];
    const GeneralMidiProgram& program = GeneralMidiPrograms()[number];
    Random random(options.seed, number);
    std::vector<int> keys = options.keys;
    for (int i = 0; options.keys.empty() && i < options.notes_per_program; ++i) {
      const double position = (i + random.Uniform()) / options.notes_per_program;
      keys.push_back(program.lowest_key +
                     static_cast<int>(position * (program.highest_key - program.lowest_key + 1)));
    }
    const PitchLabel pitch = options.keys.empty() ? program.pitch : PitchLabel::kKey;
    for (size_t i = 0; i < keys.size(); ++i) {
      batches[p % batches.size()].push_back(PlanClip(
          {.program = number, .key = keys[i]}, program.instrument, pitch, i, options, random));
    }
  }
  for (const int kit : options.drum_kits) {
    Random random(options.seed, 128 + kit);
    for (const GeneralMidiDrum& drum : GeneralMidiDrums()) {
      batches.back().push_back(PlanClip({.program = kit, .drums = true, .key = drum.key},
                                        drum.instrument, drum.pitch, 0, options, random));
    }
  }
  return batches;
}

// False if the clip is silent.
absl::StatusOr<bool> RenderClip(Synthesizer& synthesizer, const PlannedClip& clip,
                                const std::filesystem::path& folder) {
  TIMBREL_ASSIGN_OR_RETURN(std::vector<float> samples, synthesizer.Render(clip.note));
  if (!FindExcerpt(samples, 1)) return false;
  // Levels stay as played, unless they would clip.
  const float peak = std::abs(std::ranges::max(samples, {}, [](float x) { return std::abs(x); }));
  for (float& sample : samples) sample /= std::max(1.0F, peak);
  TIMBREL_ASSIGN_OR_RETURN(const std::string bytes, EncodeAudio(samples, AudioFormat::kFlac16));
  TIMBREL_RETURN_IF_ERROR(MakeFolder((folder / clip.path).parent_path()));
  TIMBREL_RETURN_IF_ERROR(WriteScratchFile(folder / clip.path, bytes));
  return true;
}

}  // namespace

absl::StatusOr<CorpusSummary> RenderCorpus(const std::string& soundfont,
                                           const std::filesystem::path& folder,
                                           const CorpusOptions& options, const Progress& progress) {
  const std::filesystem::path manifest_path = folder / "manifest.csv";
  if (const auto old = ReadFile(manifest_path, std::ssize(kManifestHeader));
      old.ok() && !old->empty() && !absl::StartsWith(*old, kManifestHeader))
    return absl::AlreadyExistsError(absl::StrCat(
        manifest_path.string(), ": it is not that of a rendered corpus; choose another --out"));
  std::vector<Batch> batches = PlanCorpus(options);
  std::vector<std::unique_ptr<Synthesizer>> synthesizers;
  size_t total = 0;
  for (const Batch& batch : batches) {
    total += batch.size();
    TIMBREL_ASSIGN_OR_RETURN(synthesizers.emplace_back(), Synthesizer::Create(soundfont));
  }
  std::atomic<size_t> done = 0;
  TIMBREL_RETURN_IF_ERROR(ParallelFor(batches.size(), options.threads, [&](size_t b) {
    for (PlannedClip& clip : batches[b]) {
      TIMBREL_ASSIGN_OR_RETURN(const bool audible, RenderClip(*synthesizers[b], clip, folder));
      if (!audible) clip.row.clear();
      TIMBREL_RETURN_IF_ERROR(progress("rendering", ++done, total));
    }
    return absl::OkStatus();
  }));
  std::vector<std::string> rows;
  for (const Batch& batch : batches) {
    for (const PlannedClip& clip : batch) {
      if (!clip.row.empty()) rows.push_back(clip.row);
    }
  }
  if (rows.empty())
    return absl::InvalidArgumentError(
        absl::StrCat(soundfont, ": has no sound for any of these programs and notes"));
  std::ranges::sort(rows);
  std::string manifest(kManifestHeader);
  for (const std::string& row : rows) manifest += row;
  TIMBREL_RETURN_IF_ERROR(WriteFileAtomically(manifest_path, manifest));
  return CorpusSummary{static_cast<int>(rows.size()), static_cast<int>(total - rows.size())};
}

}  // namespace timbrel
