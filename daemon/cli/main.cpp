// The tiltd program.
#include <fcntl.h>
#include <unistd.h>

#include <csignal>

#include "daemon/cli/command_line.hpp"
#include "daemon/cli/commands/commands.hpp"
#include "daemon/cli/diagnostics.hpp"

int main(int argc, char** argv) {
  // A log or the serial port would take the number of a closed stream, and get its messages.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDWR);
  }
  // A closed pipe or a file-size limit must fail a write, not end a run with its log open.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  tiltd::SendDiagnosticsToStandardError();
  return static_cast<int>(tiltd::RunCommandLine(tiltd::AllCommands(), argc, argv));
}
