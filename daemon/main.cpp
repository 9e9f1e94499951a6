// The tiltd program.
#include <csignal>

#include "daemon/cli/command_line.hpp"
#include "daemon/cli/diagnostics.hpp"
#include "daemon/commands/commands.hpp"

int main(int argc, char** argv) {
  // A closed pipe or a file-size limit must fail a write, not end a run with its log open.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  tiltd::SendDiagnosticsToStandardError();
  return static_cast<int>(tiltd::RunCommandLine(tiltd::AllCommands(), argc, argv));
}
