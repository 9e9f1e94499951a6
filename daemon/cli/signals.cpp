#include "daemon/cli/signals.hpp"

#include <csignal>

namespace tiltd {
namespace {

std::atomic<std::atomic<bool>*> signalled_flag = nullptr;

}  // namespace

void StopOnSignals(std::atomic<bool>& flag) {
  signalled_flag = &flag;
  struct sigaction action {};
  action.sa_handler = [](int /*number*/) { signalled_flag.load()->store(true); };
  action.sa_flags = SA_RESETHAND;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction old {};
    sigaction(number, nullptr, &old);
    const bool under_nohup = number == SIGHUP && old.sa_handler == SIG_IGN;
    if (!under_nohup) sigaction(number, &action, nullptr);
  }
}

}  // namespace tiltd
