#include "cli/manual.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "base/version.h"

namespace timbrel {
namespace {

std::string Roff(const std::string& text) {
  return absl::StrReplaceAll(text, {{"\\", "\\e"}, {"-", "\\-"}});
}

}  // namespace

std::string ManualPage(const std::vector<CommandHelp>& commands) {
  const CommandHelp& program = commands[0];
  std::string page = absl::StrFormat(
      ".TH %s 1 \"\" \"Timbrel %s\"\n.SH NAME\n%s \\- %s\n.SH SYNOPSIS\n.B %s\n%s[FLAG]...\n",
      absl::AsciiStrToUpper(program.name), Version(), Roff(program.name), Roff(program.summary),
      Roff(program.name), commands.size() > 1 ? "COMMAND " : "");
  for (const CommandHelp& command : commands) {
    page += &command == &program
                ? ".SH OPTIONS\n"
                : absl::StrFormat(".SH \"%s\"\n%s.\n", Roff(command.name), Roff(command.summary));
    for (const CommandHelp::Flag& flag : command.flags)
      absl::StrAppendFormat(&page, ".TP\n\\fB%s\\fR %s\n%s\n", Roff(flag.name), flag.value,
                            Roff(flag.text));
    if (!command.examples.empty())
      absl::StrAppendFormat(&page, ".PP\n.nf\n%s\n.fi\n", Roff(command.examples));
  }
  return page +
         ".SH \"EXIT STATUS\"\n0 if all was done, 1 if something failed, and 2 for wrong usage.\n";
}

std::string BashCompletion(const std::vector<CommandHelp>& commands) {
  const std::string& program = commands[0].name;
  const std::string function = "_" + absl::StrReplaceAll(program, {{"-", "_"}});
  std::string cases;
  // The most specific command must match first.
  for (auto command = commands.rbegin(); command != commands.rend(); ++command) {
    std::vector<std::string> flags;
    for (const CommandHelp::Flag& flag : command->flags) {
      if (flag.name.starts_with("--")) flags.push_back(flag.name);
    }
    absl::StrAppendFormat(&cases, "    '%s '*) flags='%s' words='%s' ;;\n", command->name,
                          absl::StrJoin(flags, " "), absl::StrJoin(command->subcommands, " "));
  }
  return absl::StrFormat(
      "%s() {\n  local flags words current=${COMP_WORDS[COMP_CWORD]}\n  case \"%s "
      "${COMP_WORDS[*]:1:COMP_CWORD-1} \" in\n%s  esac\n"
      "  [[ $current != -* ]] || words=$flags\n  COMPREPLY=($(compgen -W \"$words\" -- "
      "\"$current\"))\n}\ncomplete -o default -F %s %s\n",
      function, program, cases, function, program);
}

}  // namespace timbrel
