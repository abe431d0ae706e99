#ifndef TIMBREL_CLIENT_COMMANDS_COMMANDS_H_
#define TIMBREL_CLIENT_COMMANDS_COMMANDS_H_

#include "cli/flags.h"

namespace timbrel {

// Each adds one command to the program, and is defined in the file of its name.
void AddClassifyCommand(Flags& program);
void AddTranscribeCommand(Flags& program);
void AddCheckCommand(Flags& program);
void AddListenCommand(Flags& program);
void AddTagCommand(Flags& program);
void AddSliceCommand(Flags& program);
void AddSfzCommand(Flags& program);
void AddSimilarCommand(Flags& program);
void AddTrainCommand(Flags& program);
void AddEvaluateCommand(Flags& program);
void AddFeaturesCommand(Flags& program);
void AddPartialsCommand(Flags& program);
void AddSimilarityCommand(Flags& program);
void AddSpaceCommand(Flags& program);
void AddRenderCommand(Flags& program);
void AddModelsCommand(Flags& program);
void AddExportCommand(Flags& program);
void AddHealthCommand(Flags& program);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_COMMANDS_H_
