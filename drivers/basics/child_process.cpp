#include "drivers/basics/child_process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <fstream>
#include <tuple>

#include "planner/base/descriptor.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr int kSignalledStatus = 128;

// All that the child needs, made beforehand: it shares our memory, and must not allocate.
struct Launch {
  const ChildSetup& setup;
  std::vector<char*> words;
  std::vector<char*> environment;
  Descriptor nowhere{open("/dev/null", O_RDWR | O_CLOEXEC)};
  volatile int failure = 0;
};

[[noreturn]] void BecomeChild(Launch& launch) {
  const ChildSetup& setup = launch.setup;
  const int nowhere = launch.nowhere.get();
  // Not a session of its own, which the kernel would give a full share of the processor.
  setpgid(0, 0);
  dup2(nowhere, STDIN_FILENO);
  dup2(setup.output >= 0 ? setup.output : nowhere, STDOUT_FILENO);
  dup2(setup.messages >= 0 ? setup.messages : nowhere, STDERR_FILENO);
  close_range(STDERR_FILENO + 1, ~0U, 0);
  std::ignore = nice(setup.extra_niceness);
  if (setup.largest_file_bytes) {
    const rlimit limit{*setup.largest_file_bytes, *setup.largest_file_bytes};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  if (setup.ends_with_thread) prctl(PR_SET_PDEATHSIG, SIGTERM);
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) std::signal(number, SIG_DFL);
  sigset_t none{};
  sigprocmask(SIG_SETMASK, &none, nullptr);
  if (setup.folder.empty() || chdir(setup.folder.c_str()) == 0) {
    execvpe(launch.words[0], launch.words.data(), launch.environment.data());
  }
  launch.failure = errno;
  _exit(1);
}

[[gnu::noinline]] pid_t StartChild(Launch& launch) {
  const pid_t id = vfork();
  if (id == 0) BecomeChild(launch);
  if (id < 0) launch.failure = errno;
  return id;
}

}  // namespace

ChildProcess::ChildProcess(const ChildSetup& setup) {
  Launch launch{setup};
  for (const std::string& word : setup.words)
    launch.words.push_back(const_cast<char*>(word.c_str()));
  for (const std::string& entry : setup.environment) {
    launch.environment.push_back(const_cast<char*>(entry.c_str()));
  }
  for (char** own = environ; *own != nullptr; ++own) {
    const std::string_view name(*own, std::strcspn(*own, "=") + 1);
    const auto replaces = [&](const std::string& entry) { return entry.starts_with(name); };
    if (std::ranges::none_of(setup.environment, replaces)) launch.environment.push_back(*own);
  }
  launch.words.push_back(nullptr);
  launch.environment.push_back(nullptr);

  // None of our signal handlers may run in the child while it shares our memory.
  sigset_t all{};
  sigset_t before{};
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  id_ = StartChild(launch);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  if (launch.failure == 0) return;
  if (id_ > 0) waitpid(id_, nullptr, 0);
  throw InputError(fmt::format("cannot start {}: {}", Quoted(setup.words.front()),
                               std::strerror(launch.failure)));
}

std::optional<int> ChildProcess::Poll() {
  int status = 0;
  if (!status_ && waitpid(id_, &status, WNOHANG) != 0) {
    status_ = WIFSIGNALED(status) ? kSignalledStatus + WTERMSIG(status) : WEXITSTATUS(status);
  }
  return status_;
}

void ChildProcess::Signal(int number) const {
  if (!status_) kill(-id_, number);
}

double ChildProcess::ResidentBytes() const {
  double pages = 0;
  std::ifstream(fmt::format("/proc/{}/statm", id_)) >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

}  // namespace tiltd
