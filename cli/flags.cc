#include "cli/flags.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "base/out_of_memory.h"
#include "base/version.h"
#include "cli/console.h"
#include "cli/manual.h"

namespace timbrel {
namespace {

// Shows a flag as "--name VALUE", and leaves the rest to its help text.
class PlainFormatter : public CLI::Formatter {
 public:
  std::string make_option_opts(const CLI::Option* option) const override {
    return option->get_positional() || option->get_option_text().empty()
               ? ""
               : " " + option->get_option_text();
  }

  std::string make_option_desc(const CLI::Option* option) const override {
    std::string text = option->get_description();
    if (!option->get_default_str().empty()) text += " (default: " + option->get_default_str() + ")";
    if (!option->get_envname().empty()) text += " [" + option->get_envname() + "]";
    return text;
  }
};

void CollectHelp(const CLI::App& app, const std::string& name, std::vector<CommandHelp>& commands) {
  CommandHelp help{name, std::string(absl::StripSuffix(app.get_description(), ".")),
                   app.get_footer()};
  for (const CLI::Option* option : app.get_options()) {
    help.flags.push_back({option->get_name(option->get_positional()), option->get_option_text(),
                          PlainFormatter().make_option_desc(option)});
  }
  const std::vector<const CLI::App*> subcommands = app.get_subcommands({});
  for (const CLI::App* command : subcommands) help.subcommands.push_back(command->get_name());
  commands.push_back(help);
  for (const CLI::App* command : subcommands)
    CollectHelp(*command, name + " " + command->get_name(), commands);
}

template <typename T>
CLI::Option* AddOption(CLI::App& app, const std::string& name, T* target, const std::string& help) {
  if constexpr (std::is_same_v<T, bool>) {
    return app.add_flag(name, *target, help);
  } else {
    CLI::Option* option = app.add_option(name, *target, help);
    if constexpr (std::is_same_v<T, std::vector<std::string>>) {
      return option->allow_extra_args(option->get_positional());
    } else {
      return *target == T() ? option : option->capture_default_str();
    }
  }
}

}  // namespace

struct Flags::Program {
  CLI::App app;
  std::string environment_prefix;
  std::function<int()> chosen;
};

Flags::Flag& Flags::Flag::Required() {
  option_->required();
  return *this;
}

Flags::Flag& Flags::Flag::OneOf(const std::vector<std::string>& choices) {
  const std::string list = absl::StrJoin(choices, ", ");
  option_->description(option_->get_description() + ": " + list);
  option_->check([=](const std::string& value) {
    return std::ranges::count(choices, value) > 0
               ? ""
               : absl::StrFormat("\"%s\" is not one of %s", value, list);
  });
  return *this;
}

Flags::Flag& Flags::Flag::Within(double low, double high) {
  option_->check([=](const std::string& text) {
    double value = 0;
    return absl::SimpleAtod(text, &value) && value >= low && value <= high
               ? ""
               : absl::StrFormat("%s is not a number from %.10g to %.10g", text, low, high);
  });
  return *this;
}

Flags::Flag& Flags::Flag::SplitAtCommas() {
  option_->delimiter(',');
  return *this;
}

Flags::Flag& Flags::Flag::FromEnvironment(const std::string& variable) {
  option_->envname(variable);
  return *this;
}

Flags::Flags(const std::string& program, const std::string& summary, const std::string& examples,
             std::string environment_prefix)
    : program_(std::make_shared<Program>()), app_(&program_->app) {
  program_->environment_prefix = std::move(environment_prefix);
  app_->name(program)
      ->description(summary)
      ->footer("Examples:\n" + examples)
      ->formatter(std::make_shared<PlainFormatter>());
  app_->set_version_flag("--version", program + " " + Version(), "Print the version and exit");
  const auto print = [app = app_](decltype(&ManualPage) write) {
    std::vector<CommandHelp> commands;
    CollectHelp(*app, app->get_name(), commands);
    std::cout << write(commands);
    throw CLI::Success();
  };
  app_->add_flag_callback(
      "--manual", [print] { print(ManualPage); }, "Print the manual page");
  const auto print_completion = [print](const std::string& shell) {
    print(shell == "zsh" ? ZshCompletion : shell == "fish" ? FishCompletion : BashCompletion);
  };
  Flag(app_->add_option_function<std::string>("--completion", print_completion,
                                              "Print the completion for a shell")
           ->expected(0, 1)
           ->default_str("bash")
           ->option_text("[SHELL]"))
      .OneOf({"bash", "zsh", "fish"});
}

Flags Flags::Command(const std::string& name, const std::string& summary,
                     const std::string& examples) {
  app_->require_subcommand(1);
  CLI::App* command = app_->add_subcommand(name, summary);
  command->require_subcommand(0)->footer(examples.empty() ? "" : "Examples:\n" + examples);
  return {program_, command};
}

Flags::Flag Flags::Add(const std::string& name, const std::string& value_name, Target target,
                       const std::string& help) {
  CLI::Option* option =
      std::visit([&](auto* value) { return AddOption(*app_, name, value, help); }, target);
  option->option_text(value_name);
  if (!program_->environment_prefix.empty()) {
    option->envname(program_->environment_prefix +
                    absl::AsciiStrToUpper(absl::StrReplaceAll(name.substr(1), {{"-", "_"}})));
  }
  return Flag(option);
}

std::function<std::string()> Flags::Recorder(std::vector<std::string> names) const {
  return [app = app_, names = std::move(names)] {
    std::vector<std::string> words;
    for (const std::string& name : names) {
      const CLI::Option& option = *app->get_option(name);
      for (const std::string& value : option.results()) {
        words.push_back(name);
        if (option.get_expected_max() == 0) continue;
        const std::string path(absl::StripSuffix(value, "/"));
        words.push_back(path.substr(path.rfind('/') + 1));
      }
    }
    return absl::StrJoin(words, " ");
  };
}

void Flags::OnRun(std::function<int()> action) {
  app_->callback(
      [program = program_.get(), action = std::move(action)] { program->chosen = action; });
}

int Flags::Run(int argc, char** argv) {
  try {
    app_->parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    const bool no_command =
        argc > 1 && app_->get_require_subcommand_min() > 0 && app_->get_subcommands().empty();
    if (error.get_exit_code() == 0 || !no_command)
      return app_->exit(error) == 0 ? kExitDone : kExitUsage;
    std::cerr << "\"" << argv[1] << "\" is not a command\nRun with --help for more information.\n";
    return kExitUsage;
  }
  int exit_status = kExitFailed;
  const absl::Status ran = UnlessOutOfMemory([&] {
    exit_status = program_->chosen();
    return absl::OkStatus();
  });
  return ran.ok() ? exit_status : Conclude(ran);
}

void AddLimitFlags(Flags& flags, AudioLimits& limits) {
  flags.Add("--max-bytes", "N", &limits.max_bytes, "The largest audio file").Within(1, 2e9);
  flags.Add("--max-seconds", "S", &limits.max_seconds, "The longest clip").Within(0.001, 86400);
  flags.Add("--max-channels", "N", &limits.max_channels, "The most channels").Within(1, 256);
  flags.Add("--max-rate", "HZ", &limits.max_rate_hz, "The highest sample rate").Within(1000, 1e7);
}

}  // namespace timbrel
