#ifndef TIMBREL_BENCH_ENDURANCE_H_
#define TIMBREL_BENCH_ENDURANCE_H_

#include <sys/types.h>

#include <string>

#include "tests/support/workspace.h"

namespace timbrel {

// Whether a polyphonic transcription of that many seconds has all of the notes that were played.
bool TranscribesLongTake(const ServerProcess& server, int seconds);

// Each prints its figures, and returns whether all went as it should.

// Short calls over gRPC and HTTP, with long ones, damaged files, cancellations and slow callers
// among them.
bool Soak(int calls);

// Many uploads near the limit at once, over each route, for the peak memory.
bool UploadLargeFiles();

// Kills a server that is storing models, again and again, and checks what it leaves.
bool KillWhilePublishing(int kills);

// A field of /proc/PID/status, such as "VmRSS:".
double ResidentMegabytes(pid_t pid, const std::string& field);

}  // namespace timbrel

#endif  // TIMBREL_BENCH_ENDURANCE_H_
