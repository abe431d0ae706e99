#include <algorithm>
#include <csignal>
#include <string_view>

#include "audio/codecs/ffmpeg_decoder.h"
#include "cli/allocator.h"
#include "cli/locks.h"
#include "cli/stop_signals.h"
#include "client/commands/commands.h"

namespace timbrel {
namespace {

struct Command {
  std::string_view name;
  void (*add)(Flags& program);
};

constexpr Command kCommands[] = {
    {"classify", AddClassifyCommand},
    {"transcribe", AddTranscribeCommand},
    {"check", AddCheckCommand},
    {"listen", AddListenCommand},
    {"tag", AddTagCommand},
    {"slice", AddSliceCommand},
    {"sfz", AddSfzCommand},
    {"similar", AddSimilarCommand},
    {"train", AddTrainCommand},
    {"evaluate", AddEvaluateCommand},
    {"features", AddFeaturesCommand},
    {"partials", AddPartialsCommand},
    {"similarity", AddSimilarityCommand},
    {"space", AddSpaceCommand},
    {"render", AddRenderCommand},
    {"models", AddModelsCommand},
    {"export", AddExportCommand},
    {"health", AddHealthCommand},
};

// Declaring every command's flags takes as long as a clip, so a command that is named stands alone.
void AddCommands(std::string_view first_argument, Flags& program) {
  const bool named = std::ranges::count(kCommands, first_argument, &Command::name) > 0;
  for (const Command& command : kCommands) {
    if (!named || command.name == first_argument) command.add(program);
  }
}

}  // namespace
}  // namespace timbrel

int main(int argc, char** argv) {
  timbrel::KeepFreedMemory();
  timbrel::RestrainFfmpegInThisProcess();
  timbrel::TurnOffDeadlockDetection();
  std::signal(SIGPIPE, SIG_IGN);  // Print() ends quietly on a closed pipe.
  timbrel::EndCleanlyOnStopSignals();
  timbrel::Flags program("timbrel",
                         "Says which note a clip is and which instrument family plays it.",
                         "  timbrel classify note.wav samples/\n"
                         "  timbrel classify samples/ --server 127.0.0.1:50051 --format jsonl\n"
                         "  timbrel train my-samples/ --out mine.tmbl\n"
                         "  timbrel classify --help");
  timbrel::AddCommands(argc > 1 ? argv[1] : "", program);
  return program.Run(argc, argv);
}
