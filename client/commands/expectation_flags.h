#ifndef TIMBREL_CLIENT_COMMANDS_EXPECTATION_FLAGS_H_
#define TIMBREL_CLIENT_COMMANDS_EXPECTATION_FLAGS_H_

#include <string>
#include <vector>

#include "base/text.h"
#include "cli/flags.h"

namespace timbrel {

// What the user knows of the instrument, for `classify`, `transcribe`, `check` and `listen`.
struct ExpectationFlags {
  std::vector<std::string> families;
  std::vector<std::string> instruments;
  bool no_prior = false;

  void AddTo(Flags& command) {
    command.Add("--families", "LIST", &families, "Answer with one of these labels only")
        .SplitAtCommas();
    command.Add("--instruments", "LIST", &instruments, "Answer with one of these instruments only")
        .SplitAtCommas();
    command.Add("--no-prior", "", &no_prior,
                "Take a rare instrument as just as likely as a common one");
  }

  template <typename Request>
  void Fill(Request& request) const {
    for (const std::string& family : families) request.add_families(ToUtf8(family));
    for (const std::string& instrument : instruments) request.add_instruments(ToUtf8(instrument));
    request.set_no_prior(no_prior);
  }
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_EXPECTATION_FLAGS_H_
