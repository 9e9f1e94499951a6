#include "tests/support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <thread>

#include "planner/base/text_file.hpp"

namespace tiltd {

Process::Process(const std::vector<std::string>& command,
                 const std::vector<std::string>& environment, const std::string& input) {
  const std::string home = home_.path();
  std::vector<std::string> words = {"env", "--default-signal", "--chdir=" + home};
  for (const char* name : {"TILTD_RIG", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"}) {
    words.push_back(std::string("--unset=") + name);
  }
  words.insert(words.end(),
               {"HOME=" + home, "XDG_RUNTIME_DIR=" + home, "TILTD_SOCKET=" + home_ / "tiltd.sock"});
  words.insert(words.end(), environment.begin(), environment.end());
  words.insert(words.end(), command.begin(), command.end());
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);

  const std::vector<std::string> streams = {home_.Write(".in", input), home_.Write(".out", ""),
                                            home_.Write(".err", "")};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int stream = 0; stream < 3; ++stream) {
    posix_spawn_file_actions_addopen(&actions, stream, streams[stream].c_str(), O_RDWR, 0);
  }
  const int error = posix_spawnp(&pid_, "env", &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start " + command.front());
}

Process::~Process() {
  if (pid_ < 0) return;
  kill(pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

void Process::Signal(int number) const {
  if (pid_ > 0) kill(pid_, number);
}

Finished Process::Wait() {
  int status = 0;
  while (waitpid(pid_, &status, 0) < 0 && errno == EINTR) {
  }
  pid_ = -1;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), Out(), Err()};
}

std::string Process::Out() const { return ReadBytes(home_ / ".out", 1024 * kMebibyte); }
std::string Process::Err() const { return ReadBytes(home_ / ".err", 1024 * kMebibyte); }

std::vector<std::string> Tiltd(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), BuildPath("tiltd"));
  return arguments;
}

Finished RunTiltd(std::vector<std::string> arguments, const std::string& input) {
  return Process(Tiltd(std::move(arguments)), {}, input).Wait();
}

bool Eventually(const std::function<bool()>& done, double patience_s) {
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::duration<double>(patience_s);
  while (!done()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return true;
}

}  // namespace tiltd
