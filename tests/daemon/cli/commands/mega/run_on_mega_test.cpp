// `tiltd run` against the real firmware, in both driver modes.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/wait.h>

#include <csignal>
#include <opencv2/core/mat.hpp>

#include "drivers/virtual_rig/electronics/mega_terminal.hpp"
#include "drivers/virtual_rig/optics/renderer.hpp"
#include "planner/files/plan_file.hpp"
#include "tests/firmware/wired_mega.hpp"
#include "tests/support/process.hpp"

namespace tiltd {
namespace {

class RunOnMega : public testing::TestWithParam<std::string> {
 protected:
  // The loaded maze as a PGM file. Its tiles never move, so the first push goes on and on.
  std::string StillPicture() {
    const Board maze = ReadPlanFile(plan).board;
    std::vector<TilePose> poses;
    for (const Tile& tile : maze.tiles) poses.push_back({1.0 * tile.cell.x, 1.0 * tile.cell.y});
    cv::Mat image;
    Renderer(maze, {}, 1).Render(poses, 0, image);
    return folder.Write("still.pgm", fmt::format("P5 {} {} 255\n", image.cols, image.rows) +
                                         std::string(image.datastart, image.dataend));
  }

  TemporaryFolder folder;
  std::string plan = SourcePath("config/examples/column-3.yaml");
  std::string mode = "board.drivers.mode=" + GetParam();
};

INSTANTIATE_TEST_SUITE_P(, RunOnMega, testing::Values("rc", "packet"),
                         [](const auto& mode) { return mode.param; });

TEST_P(RunOnMega, CompletesThePapersExperiment) {
  const Finished run =
      RunTiltd({"run", plan, "--trials", "2", "--seed", "1", "--set", mode, "--json"});
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.out, testing::HasSubstr(R"("succeeded":2)"));
}

TEST(OtherFirmware, IsNoticedOnConnectingAndTheUserIsToldToFlash) {
  constexpr std::size_t kUnusedVector = 4;
  const TemporaryFolder folder;
  for (const bool is_shipped : {true, false}) {
    std::string image(FirmwareImage());
    if (!is_shipped) image[kUnusedVector] ^= 1;
    Electronics mega({}, {}, {.image = image});
    MegaTerminal terminal(mega, folder / "mega");
    Process clear(Tiltd({"clear", "--port", folder / "mega", "--set", "board.reply_timeout_s=5"}));
    siginfo_t ending{};
    while (waitid(P_PID, clear.pid(), &ending, WEXITED | WNOHANG | WNOWAIT) == 0 &&
           ending.si_pid == 0) {
      terminal.Serve();
    }
    const Finished ended = clear.Wait();
    EXPECT_EQ(ended.status, 0) << ended.err;
    EXPECT_EQ(ended.err.find("tiltd flash") == std::string::npos, is_shipped) << ended.err;
  }
}

// From a field report. These drivers ignore their timeout command.
TEST_P(RunOnMega, TheCoilsStopInTimeWhenTheHostIsKilledStoppedOrTerminated) {
  const std::string rig =
      folder.Write("rig.yaml", fmt::format("format: 1\nboard: {{port: {}, reply_timeout_s: 5}}\n"
                                           "camera: {{kind: file, device: {}}}\n",
                                           folder / "mega", StillPicture()));
  for (const int signal : {SIGKILL, SIGSTOP, SIGTERM}) {
    Electronics mega(InMode(GetParam() == "rc" ? DriverMode::kPulses : DriverMode::kPackets), {});
    MegaTerminal terminal(mega, folder / "mega");
    Process host(Tiltd({"run", plan, "--rig", rig, "--set", mode}));
    while (LargestOf(mega.currents_A()) < 0.5 && mega.time_s() < 60) terminal.Serve();
    ASSERT_GT(LargestOf(mega.drives()), 0) << host.Out() << host.Err();

    // The Mega stands still until the signal has taken effect, so its clock alone is the judge.
    host.Signal(signal);
    siginfo_t ending{};
    waitid(P_PID, host.pid(), &ending, WEXITED | WSTOPPED | WNOWAIT);
    const double signalled_s = mega.time_s();
    while (LargestOf(mega.drives()) > 0 && mega.time_s() < signalled_s + 1) {
      terminal.Exchange(mega.time_s() + 0.001);
    }
    const double undriven_s = mega.time_s() - signalled_s;
    fmt::print("{}: no drive after {:.0f} ms (virtual)\n", strsignal(signal), undriven_s * 1000);
    EXPECT_LE(undriven_s, signal == SIGTERM ? 0.03 : 0.28);
  }
}

}  // namespace
}  // namespace tiltd
