#include <algorithm>
#include <memory>
#include <set>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "client/commands/commands.h"
#include "client/commands/shared_flags.h"
#include "client/datasets/corpus.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

struct RenderFlags {
  std::string soundfont;
  std::string out;
  std::string programs = "1-128";
  std::string notes;
  std::string drum_kits;
  int64_t seed = 0;
  CorpusOptions corpus;
};

absl::StatusOr<int> ParseProgram(absl::string_view text) {
  int number = 0;
  if (absl::SimpleAtoi(text, &number) && number >= 1 && number <= 128) return number - 1;
  return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not a program from 1 to 128"));
}

// "1,5-8", with each end read by `parse`.
absl::StatusOr<std::vector<int>> ParseRanges(const std::string& text,
                                             absl::StatusOr<int> (*parse)(absl::string_view)) {
  std::set<int> values;
  for (const absl::string_view part :
       absl::StrSplit(text == "none" ? "" : absl::string_view(text), ',', absl::SkipEmpty())) {
    TIMBREL_ASSIGN_OR_RETURN(const auto range, ParseRange(part, parse));
    for (int value = range.first; value <= range.second; ++value) values.insert(value);
  }
  return std::vector(values.begin(), values.end());
}

absl::Status RunRender(RenderFlags& flags) {
  CorpusOptions& corpus = flags.corpus;
  TIMBREL_ASSIGN_OR_RETURN(corpus.programs, ParseRanges(flags.programs, ParseProgram));
  TIMBREL_ASSIGN_OR_RETURN(corpus.drum_kits, ParseRanges(flags.drum_kits, ParseProgram));
  TIMBREL_ASSIGN_OR_RETURN(corpus.keys, ParseRanges(flags.notes, ParseNote));
  if (corpus.onset_s >= corpus.length_s) return UsageError("--onset must come before --length");
  corpus.seed = flags.seed;
  ProgressBar bar(false);
  TIMBREL_ASSIGN_OR_RETURN(const CorpusSummary summary,
                           RenderCorpus(flags.soundfont, flags.out, corpus, bar.AsProgress()));
  Say(absl::StrCat("rendered ", summary.clips, " clips into ", flags.out, "; skipped ",
                   summary.silent, " silent ones"));
  return absl::OkStatus();
}

}  // namespace

void AddRenderCommand(Flags& program) {
  const auto flags = std::make_shared<RenderFlags>();
  Flags command = program.Command(
      "render", "Make a labelled corpus from a General MIDI SoundFont",
      "  timbrel render /usr/share/sounds/sf2/FluidR3_GM.sf2 --out corpus --drum-kits 1\n"
      "  timbrel render font.sf2 --out pianos --programs 1-8 --notes C4-C5 --velocity 100");
  command.Add("SOUNDFONT", "", &flags->soundfont, "An .sf2 or .sf3 file").Required();
  command.Add("--out", "DIR", &flags->out, "Where the clips and manifest.csv go").Required();
  command.Add("--programs", "LIST", &flags->programs, "Programs from 1 to 128, or none");
  command.Add("--notes", "LIST", &flags->notes,
              "These notes of every program, such as C4-C5, each labelled with its key");
  command
      .Add("--notes-per-program", "N", &flags->corpus.notes_per_program,
           "Without --notes: this many, spread over each program's range")
      .Within(1, 9999);
  command.Add("--drum-kits", "LIST", &flags->drum_kits,
              "Also the drums of these kits; 1 is the standard kit");
  command.Add("--velocity", "N", &flags->corpus.velocity, "From 1 to 127, in place of random ones")
      .Within(1, 127);
  command
      .Add("--hold", "S", &flags->corpus.hold_s, "How long keys are held, in place of random times")
      .Within(0.001, 600);
  command.Add("--onset", "S", &flags->corpus.onset_s, "The silence before each note")
      .Within(0, 600);
  command.Add("--length", "S", &flags->corpus.length_s, "The length of each clip")
      .Within(0.01, 600);
  AddSeedFlag(command, flags->seed);
  AddJobsFlag(command, flags->corpus.threads);
  command.OnRun([flags] { return Conclude(RunRender(*flags)); });
}

}  // namespace timbrel
