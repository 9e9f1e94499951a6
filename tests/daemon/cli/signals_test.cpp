#include "daemon/cli/signals.hpp"

#include <gtest/gtest.h>

#include <thread>

namespace tiltd {
namespace {

void SignalTwice(int number, std::chrono::milliseconds gap) {
  static std::atomic<bool> stop = false;
  StopOnSignals(stop);
  std::raise(number);
  std::this_thread::sleep_for(gap);
  std::raise(number);
  std::_Exit(stop ? 0 : 1);
}

TEST(SignalsDeathTest, TheEchoOfASignalIsOneRequestToStop) {
  EXPECT_EXIT(SignalTwice(SIGINT, {}), ::testing::ExitedWithCode(0), "");
  EXPECT_EXIT(SignalTwice(SIGTERM, {}), ::testing::ExitedWithCode(0), "");
}

TEST(SignalsDeathTest, ALaterSignalEndsAProcessThatDoesNotStop) {
  EXPECT_EXIT(SignalTwice(SIGINT, std::chrono::milliseconds(1100)),
              ::testing::KilledBySignal(SIGINT), "");
}

}  // namespace
}  // namespace tiltd
