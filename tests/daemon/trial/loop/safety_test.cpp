// What the host does for the coils: faults, heat, pause and stop.
#include <gmock/gmock.h>

#include "daemon/trial/loop/live_view.hpp"
#include "drivers/rig/wall_clock_rig.hpp"
#include "drivers/virtual_rig/paced_world.hpp"
#include "tests/daemon/trial/loop/watched_run.hpp"
#include "tests/support/allocations.hpp"

namespace tiltd {
namespace {

using ::testing::HasSubstr;

constexpr double kNoCurrent_A = 0.02;

TEST(HostSafety, EachStrikeEndsTheRunWithZeroCurrentAndAWholeLog) {
  for (const auto& [fault, words] : {std::pair{"link-cut", "link"},
                                     {"camera-stall", "camera"},
                                     {"estop", "emergency stop"},
                                     {"board-reset", "restarted"}}) {
    SCOPED_TRACE(fault);
    WatchedRun watched({.plan_text = Column3Text(), .trials = 2, .faults = {fault}});
    EXPECT_EQ(StatusOf(watched.Execute().summary), ExitStatus::kRigFault);
    EXPECT_THAT(watched.Finish().message, HasSubstr(words));
    EXPECT_EQ(watched.All<StepFinished>().size(), 2);
    EXPECT_EQ(watched.summary.tally.trials, 0);
    EXPECT_EQ(ReadRunSummary(watched.folder.path()).finish, watched.summary.finish);

    World& world = watched.rig->world();
    for (const double until_s = world.time_s() + 0.4; world.time_s() < until_s;) world.Tick();
    EXPECT_LT(PeakTrueCurrent(world), kNoCurrent_A);
  }
}

TEST(HostSafety, AStopWhileTheMegaArmsLetsNoCurrentFlow) {
  WatchedRun watched({.plan_text = Column3Text(), .overrides = {"board.drivers.mode=packet"}});
  double peak_A = 0;
  watched.rig->on_frame = [&](World& world) {
    if (watched.session.armed()) watched.controls.stop = true;
    peak_A = std::max(peak_A, PeakTrueCurrent(world));
  };
  EXPECT_EQ(watched.Execute().Finish().end, RunEnd::kStopped);
  EXPECT_EQ(peak_A, 0);
}

TEST(HostSafety, LineNoiseIsRiddenOut) {
  WatchedRun watched(
      {.plan_text = Column3Text(), .trials = SampleSize(5, 200), .faults = {"line-noise"}});
  EXPECT_EQ(StatusOf(watched.Execute().summary), ExitStatus::kGood) << watched.Finish().message;
  EXPECT_GT(watched.session.link().counts().retransmissions, 0);
}

TEST(HostSafety, RestsTheCoilsBeforeTheFirmwareWouldTrip) {
  WatchedRun watched(
      {.plan_text = Column3Text(),
       .overrides = {"board.coils.heat_capacity_J_per_K=20", "board.coils.cooling_time_s=30",
                     "virtual.coils.heat_capacity_J_per_K=20", "virtual.coils.cooling_time_s=30",
                     "board.limits.temperature_C=35"},
       .trials = 5});
  double hottest_C = 0;
  watched.rig->on_frame = [&](World& world) {
    for (const double coil_C : world.electronics().temperatures_C())
      hottest_C = std::max(hottest_C, coil_C);
  };
  EXPECT_EQ(StatusOf(watched.Execute().summary), ExitStatus::kGood) << watched.Finish().message;
  EXPECT_THAT(watched.All<Waiting>(),
              ::testing::Contains(::testing::Field(&Waiting::reason, WaitReason::kCooling)));
  EXPECT_LT(hottest_C, 35);
}

TEST(HostSafety, APushLongerThanTheOnTimeLimitIsMadeInStints) {
  WatchedRun watched(
      {.plan_text = GuidedColumn3Text(),
       .overrides = {"board.limits.on_time_s=2", "virtual.particles.speed_cells_per_s=10"}});
  EXPECT_EQ(StatusOf(watched.Execute().summary), ExitStatus::kGood) << watched.Finish().message;
  EXPECT_GT(watched.All<StepFinished>().at(2).duration_s, 3);
  EXPECT_EQ(watched.summary.tally.rescued, 0);
}

TEST(HostSafety, MagnetsGoOnWhereTheyWereAfterARestInTheMiddleOfAPush) {
  WatchedRun watched({.plan_text = Column3Text(),
                      .overrides = {"board.limits.on_time_s=2", "virtual.physics.speed_mm_s=5"}});
  EXPECT_EQ(StatusOf(watched.Execute().summary), ExitStatus::kGood) << watched.Finish().message;
  EXPECT_GT(watched.All<StepFinished>().at(2).duration_s, 3);
  EXPECT_EQ(watched.summary.tally.rescued, 0);
}

TEST(HostSafety, AHoldingFieldRestsWhenTheOperatorTakesLongerThanTheOnTimeLimit) {
  WatchedRun watched({.plan_text = Column3Text(),
                      .overrides = {"control.drive=hand", "board.limits.on_time_s=3"}});
  EXPECT_EQ(StatusOf(watched.Execute().summary), ExitStatus::kGood) << watched.Finish().message;
  EXPECT_THAT(watched.All<Waiting>(),
              ::testing::Contains(::testing::Field(&Waiting::reason, WaitReason::kCooling)));
}

TEST(HostSafety, StopEndsTheWaitForACameraThatNeverSendsAFrame) {
  WatchedRun watched({.plan_text = Column3Text()});
  watched.rig->is_blind = true;
  watched.controls.stop = true;
  EXPECT_EQ(watched.Execute().Finish().end, RunEnd::kStopped);
  EXPECT_LT(watched.session.Now(), 0.5);
}

TEST(HostSafety, PauseWaitsForTheStepAndStopDoesNot) {
  WatchedRun watched({.plan_text = GuidedColumn3Text()});
  double paused_A = 0;
  watched.rig->on_frame = [&](World& world) {
    watched.controls.pause = world.time_s() > 1 && world.time_s() < 5;
    watched.controls.stop = world.time_s() > 5.5;
    if (world.time_s() > 3 && world.time_s() < 5)
      paused_A = std::max(paused_A, PeakTrueCurrent(world));
  };
  EXPECT_EQ(watched.Execute().Finish().end, RunEnd::kStopped);
  EXPECT_EQ(watched.All<StepFinished>().size(), 2);
  EXPECT_EQ(watched.All<Waiting>().at(0).reason, WaitReason::kPaused);
  EXPECT_LT(paused_A, kNoCurrent_A);
  EXPECT_EQ(watched.session.link().state(), LinkState::kReady);
  EXPECT_LT(watched.session.Now(), 5.6);
}

TEST(HostSafety, NeverArmsOverABoardThatIsNotLoadedAsPlanned) {
  WatchedRun watched({.plan_text = Column3Text(), .overrides = {"control.load_timeout_s=2"}});
  watched.run.plan.board.tiles[1].cell = {6, 30};  // The virtual operator keeps to the old plan.
  double peak_A = 0;
  watched.rig->on_frame = [&](World& world) { peak_A = std::max(peak_A, PeakTrueCurrent(world)); };
  EXPECT_EQ(watched.Execute().Finish().end, RunEnd::kFault);
  const Waiting prompt = watched.All<Waiting>().at(0);
  EXPECT_EQ(prompt.missing, (std::vector<Cell>{{6, 30}}));
  EXPECT_EQ(prompt.unexpected, (std::vector<Cell>{{4, 31}}));
  EXPECT_LT(peak_A, kNoCurrent_A);
}

// The real rig's class, counting what the control thread allocates from one frame to the next.
class CountingRig : public WallClockRig {
 public:
  using WallClockRig::WallClockRig;

  bool Pump(Frame& frame, double timeout_s) override {
    if (!WallClockRig::Pump(frame, timeout_s)) return false;
    if (link().state() == LinkState::kArmed)
      counts.push_back(AllocationsOnThisThread().value_or(0));
    return true;
  }

  std::vector<std::int64_t> counts;
};

TEST(HostSafety, ATrialRunsByTheWallClockOverAPseudoTerminalAndAllocatesOnlyPerStep) {
  const PreparedRun run =
      PrepareRun({.plan_text = GuidedColumn3Text()}, {.kind = RigKind::kVirtual});
  PacedWorld paced({run.rig.mega, run.rig.virtual_rig.settings()}, run.plan);
  MegaSettings mega = run.rig.mega;
  mega.port = paced.port();
  ASSERT_THAT(mega.port, ::testing::StartsWith("/dev/pts/"));
  auto rig = std::make_unique<CountingRig>(mega, [&] { return paced.OpenCamera(); });
  std::vector<std::int64_t>& counts = rig->counts;
  counts.reserve(100'000);
  RigSession session(std::move(rig));
  LiveBuffer live;
  const TemporaryFolder folder;
  const RunSummary summary = ExecuteRun(run, folder.path(), {.live = &live, .session = &session});
  ASSERT_EQ(summary.finish, RunFinished{});
  EXPECT_EQ(summary.tally.succeeded, 1);
  EXPECT_GT(live.offers(), 100);
  EXPECT_EQ(paced.With([](World& world) { return world.particles().pushes(); }), 4);

  int allocating_frames = 0;
  for (std::size_t index = 1; index < counts.size(); ++index) {
    allocating_frames += counts[index] != counts[index - 1] ? 1 : 0;
  }
  EXPECT_GT(counts.size(), 100);
  EXPECT_LE(allocating_frames, run.plan.steps);
}

}  // namespace
}  // namespace tiltd
