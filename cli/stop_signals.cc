#include "cli/stop_signals.h"

#include <csignal>
#include <cstdlib>
#include <thread>

#include "base/staged_file.h"

namespace timbrel {

void EndCleanlyOnStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // One that the caller has chosen to ignore, as nohup does, stays ignored.
    struct sigaction action = {};
    sigaction(number, nullptr, &action);
    if (action.sa_handler != SIG_IGN) sigaddset(&signals, number);
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread([signals] {
    constexpr int kShellsSignalBase = 128;
    int number = 0;
    sigwait(&signals, &number);
    StagedFile::RemoveAllBeforeExit();
    // A shell leaves its loop only if the program has died of the signal.
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(number);
    std::_Exit(kShellsSignalBase + number);
  }).detach();
}

}  // namespace timbrel
