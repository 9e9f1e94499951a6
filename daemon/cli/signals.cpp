#include "daemon/cli/signals.hpp"

#include <chrono>

namespace tiltd {
namespace {

using SignalClock = std::chrono::steady_clock;

// One request to stop often comes as several signals: `timeout` sends its own twice, and so does a
// terminal that closes. Dying of the echo would leave the log open and the Mega armed.
constexpr std::chrono::seconds kSignalEcho(1);

std::atomic<std::atomic<bool>*> signalled_flag = nullptr;
std::atomic<SignalClock::time_point> first_signal_time;

void OnStopSignal(int number) {
  const SignalClock::time_point now = SignalClock::now();
  SignalClock::time_point first;
  if (first_signal_time.compare_exchange_strong(first, now)) {
    signalled_flag.load()->store(true);
  } else if (now - first > kSignalEcho) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

}  // namespace

void StopOnSignals(std::atomic<bool>& flag, std::initializer_list<int> signals) {
  if (signalled_flag.exchange(&flag) != &flag) first_signal_time = SignalClock::time_point();
  struct sigaction action {};
  action.sa_handler = OnStopSignal;
  for (const int number : signals) {
    struct sigaction old {};
    sigaction(number, nullptr, &old);
    const bool under_nohup = number == SIGHUP && old.sa_handler == SIG_IGN;
    if (!under_nohup) sigaction(number, &action, nullptr);
  }
}

}  // namespace tiltd
