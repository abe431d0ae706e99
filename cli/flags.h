#ifndef TIMBREL_CLI_FLAGS_H_
#define TIMBREL_CLI_FLAGS_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "audio/audio.h"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace timbrel {

inline constexpr int kExitDone = 0;
inline constexpr int kExitFailed = 1;
inline constexpr int kExitUsage = 2;

// A program's or a command's flags (CLI11, whose header takes long to compile).
class Flags {
 public:
  // A list flag is repeated, or takes commas; a list of positional arguments takes them all.
  using Target =
      std::variant<bool*, int*, int64_t*, double*, std::string*, std::vector<std::string>*>;

  class Flag {
   public:
    explicit Flag(CLI::Option* option) : option_(option) {}
    Flag& Required();
    Flag& OneOf(const std::vector<std::string>& choices);
    Flag& Within(double low, double high);
    Flag& SplitAtCommas();
    // Also read from this environment variable.
    Flag& FromEnvironment(const std::string& variable);

   private:
    CLI::Option* option_;
  };

  // With `environment_prefix`, every flag is also read from a variable: --max-bytes from
  // PREFIX_MAX_BYTES.
  Flags(const std::string& program, const std::string& summary, const std::string& examples,
        std::string environment_prefix = "");

  Flags Command(const std::string& name, const std::string& summary,
                const std::string& examples = "");

  // `name` is "--flag" or "POSITIONAL". The target's value is the default, and it must outlive
  // Run().
  Flag Add(const std::string& name, const std::string& value_name, Target target,
           const std::string& help);

  // For an action to call: it gives those of the named flags that were given, as "--seed 3 --tune".
  // Of a path, it keeps only the last name.
  std::function<std::string()> Recorder(std::vector<std::string> names) const;

  // What runs if this command is the one given. It returns the exit status.
  void OnRun(std::function<int()> action);

  int Run(int argc, char** argv);

 private:
  struct Program;
  Flags(std::shared_ptr<Program> program, CLI::App* app)
      : program_(std::move(program)), app_(app) {}

  std::shared_ptr<Program> program_;
  CLI::App* app_;
};

// --max-bytes, --max-seconds, --max-channels and --max-rate.
void AddLimitFlags(Flags& flags, AudioLimits& limits);

}  // namespace timbrel

#endif  // TIMBREL_CLI_FLAGS_H_
