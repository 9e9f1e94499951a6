// What tiltd takes for a real rig: an emulated board on a terminal, and the stand-in FireWire bus.
#pragma once

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/wait.h>

#include <algorithm>
#include <cmath>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/virtual_rig/electronics/mega_terminal.hpp"
#include "tests/support/process.hpp"

namespace tiltd {

class BenchRig : public testing::Test {
 protected:
  // The program's standard input is a terminal, at which Type types.
  Process Start(std::vector<std::string> arguments) {
    EXPECT_EQ(unlockpt(keys_.get()), 0);
    arguments = Tiltd(std::move(arguments));
    arguments.insert(arguments.begin(),
                     {"/bin/sh", "-c", R"(exec "$@" < "$0")", ptsname(keys_.get())});
    return Process(arguments, {"TILTD_RIG=" + rig_file, "STAND_IN_ORDERS=" + folder.path().string(),
                               "LD_PRELOAD=" + BuildPath("stand_in_firewire.so").string(),
                               "ASAN_OPTIONS=verify_asan_link_order=0"});
  }

  void Type(std::string_view keys) const { EXPECT_TRUE(keys_.WriteAll(keys)); }

  // Keeps the board running meanwhile, and `held_key` repeating.
  bool ServeUntil(const std::function<bool()>& done) {
    constexpr double kPatience_s = 120;
    double repeat_s = 0;
    for (const double until_s = WallClockSeconds() + kPatience_s; !done();) {
      if (WallClockSeconds() > until_s) return false;
      terminal_.Serve();
      for (const double current_A : board.currents_A())
        peak_A = std::max(peak_A, std::abs(current_A));
      if (WallClockSeconds() < repeat_s) continue;
      Type(held_key);
      repeat_s = WallClockSeconds() + 0.05;
    }
    return true;
  }

  Finished ServeToTheEnd(Process& process) {
    const bool ended = ServeUntil([&] {
      siginfo_t child{};
      waitid(P_PID, process.pid(), &child, WEXITED | WNOHANG | WNOWAIT);
      return child.si_pid != 0;
    });
    return ended ? process.Wait() : Finished{};
  }

  Finished RunOnBench(std::vector<std::string> arguments) {
    Process process = Start(std::move(arguments));
    return ServeToTheEnd(process);
  }

  [[nodiscard]] bool IsOff() const { return board.drives() == std::array<double, kCoilCount>{}; }

  TemporaryFolder folder;
  std::string port = folder / "port";
  // The camera is slow, so that a busy machine does not miss its frames.
  std::string rig_file = folder.Write(
      "rig.yaml", "format: 1\nboard: {reply_timeout_s: 5, port: " + port +
                      "}\ncamera: {width_px: 128, height_px: 96, fps: 10, max_age_ms: 1000}\n");
  Electronics board{{}, {}};
  std::string held_key;
  double peak_A = 0;

 private:
  MegaTerminal terminal_{board, port};
  Descriptor keys_{posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK)};
};

}  // namespace tiltd
