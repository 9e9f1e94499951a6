// tiltd reference
#include "daemon/cli/manual/reference.hpp"

#include <array>
#include <iostream>
#include <nlohmann/json.hpp>

#include "daemon/cli/commands/commands.hpp"
#include "daemon/cli/commands/lab/lab_commands.hpp"
#include "daemon/cli/output.hpp"

namespace tiltd {
namespace {

ExitStatus PrintReference(const Arguments& arguments) {
  constexpr std::array kWriters = {MarkdownReference, ManPage, BashCompletion};
  const int form = arguments.Choice("FORM", {"markdown", "man", "bash"}).value_or(0);
  const std::string text = kWriters[form](AllCommands());
  if (arguments.json()) {
    PrintJson({{"text", text}});
  } else {
    std::cout << text;
  }
  return ExitStatus::kGood;
}

}  // namespace

Command ReferenceCommand() {
  return {"reference",
          "Print the reference of all commands, or their shell completion.",
          {{"FORM", "", "markdown (the default), man or bash."}},
          PrintReference};
}

}  // namespace tiltd
