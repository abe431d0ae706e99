#ifndef TIMBREL_CLI_STOP_SIGNALS_H_
#define TIMBREL_CLI_STOP_SIGNALS_H_

namespace timbrel {

// Lets Ctrl-C, SIGTERM and SIGHUP end the program without a half-written file left behind, also as
// a container's first process, which the kernel does not end by default. Comes before any thread
// starts.
void EndCleanlyOnStopSignals();

}  // namespace timbrel

#endif  // TIMBREL_CLI_STOP_SIGNALS_H_
