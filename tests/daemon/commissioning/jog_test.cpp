// tiltd jog: its keys, and the coils of a rig by the wall clock.
#include <gmock/gmock.h>

#include <csignal>

#include "daemon/commissioning/jog_controls.hpp"
#include "tests/daemon/commissioning/bench_rig.hpp"
#include "tests/daemon/commissioning/miswiring.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;
using Jog = BenchRig;

TEST(JogControls, ArrowsPullTheRightWayThroughTheCalibration) {
  const RigSettings rig{.calibration = RandomMiswiring(3)};
  JogControls controls(rig);
  for (const Move move : kAllMoves) {
    controls.Press({move}, 0);
    const Vector3 pull =
        CoilModel(rig.field).PullAt(CurrentsInCoils(rig.calibration, controls.Currents(0)));
    const double strength = std::hypot(pull.x, pull.y);
    EXPECT_NEAR(pull.x / strength, Offset(move).x, 1e-9);
    EXPECT_NEAR(pull.y / strength, -Offset(move).y, 1e-9);
  }
}

TEST(JogControls, ACoilIsOnOnlyWhileItsKeyRepeats) {
  JogControls controls({});
  controls.Press({.letter = '3'}, 10);
  EXPECT_NEAR(controls.Currents(10.6)[2], 1.19, 0.01);
  EXPECT_EQ(controls.Currents(10.8), CoilCurrents{});
  controls.Press({.letter = 'z'}, 11);
  EXPECT_THAT(controls.Describe(11), HasSubstr("field z +4.3 mT"));
  controls.Press({.letter = ' '}, 11.1);
  EXPECT_EQ(controls.Currents(11.1), CoilCurrents{});
}

TEST(JogControls, StrengthEndsAtTheLimitAndReverses) {
  RigSettings rig;
  rig.mega.limits.coil_current_A = 2;
  JogControls controls(rig);
  for (int press = 0; press < 50; ++press) controls.Press({.letter = '+'}, 0);
  controls.Press({.letter = 'r'}, 0);
  controls.Press({.letter = '6'}, 0);
  EXPECT_EQ(controls.Currents(0), (CoilCurrents{0, 0, 0, 0, 0, -2}));
}

TEST_F(Jog, AnArrowDrivesItsCoilUntilItIsReleased) {
  Process jog = Start({"jog"});
  held_key = "\x1b[D";
  ASSERT_TRUE(ServeUntil([&] { return board.currents_A()[kX2] > 1; })) << jog.Err();
  EXPECT_EQ(board.drives()[kX1], 0);
  held_key = "";
  EXPECT_TRUE(ServeUntil([&] { return IsOff(); }));
  Type("q");
  EXPECT_EQ(ServeToTheEnd(jog).status, 0);
}

TEST_F(Jog, ACameraThatFallsSilentEndsInZeroCurrent) {
  Process jog = Start({"jog"});
  held_key = "1";
  ASSERT_TRUE(ServeUntil([&] { return peak_A > 1; })) << jog.Err();
  folder.Write("silence", "");
  const Finished finished = ServeToTheEnd(jog);
  EXPECT_EQ(finished.status, 4);
  EXPECT_THAT(finished.err, HasSubstr("no frame"));
  EXPECT_TRUE(ServeUntil([&] { return IsOff(); }));
}

TEST_F(Jog, SigtermEndsItWithACoilOnAndTheCameraSilent) {
  Process jog = Start({"jog"});
  held_key = "1";
  ASSERT_TRUE(ServeUntil([&] { return peak_A > 1; })) << jog.Err();
  folder.Write("silence", "");
  jog.Signal(SIGTERM);
  EXPECT_THAT(ServeToTheEnd(jog).status, testing::AnyOf(0, 4));  // Whichever it notices first.
  EXPECT_TRUE(ServeUntil([&] { return IsOff(); }));
}

TEST_F(Jog, ACameraThatNeverSendsLetsNoCoilBeDriven) {
  folder.Write("silence", "");
  held_key = "1";
  EXPECT_EQ(RunOnBench({"jog"}).status, 4);
  EXPECT_EQ(peak_A, 0);
}

TEST_F(Jog, ACameraWithoutBandwidthLeavesTheMegaDisarmed) {
  folder.Write("no-bandwidth", "");
  held_key = "1";
  const Finished finished = RunOnBench({"jog"});
  EXPECT_EQ(finished.status, 4);
  EXPECT_THAT(finished.err, HasSubstr("bandwidth"));
  EXPECT_EQ(peak_A, 0);
}

TEST_F(Jog, MovesTheMagnetOfTheVirtualRig) {
  Process jog = Start({"jog", "--rig", "virtual"});
  held_key = "\x1b[A";
  EXPECT_TRUE(ServeUntil([&] { return jog.Err().find("at 16.0, 9.0") != std::string::npos; }))
      << jog.Err();
  Type("q");
  EXPECT_THAT(ServeToTheEnd(jog).out, HasSubstr("VIRTUAL"));
}

TEST_F(Jog, NeedsATerminal) { EXPECT_EQ(RunTiltd({"jog"}).status, 2); }

}  // namespace
}  // namespace tiltd
