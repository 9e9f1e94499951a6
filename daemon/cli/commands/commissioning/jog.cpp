// tiltd jog
#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "daemon/cli/client/rig_loan.hpp"
#include "daemon/cli/commands/commissioning/commissioning_commands.hpp"
#include "daemon/cli/commands/commissioning/confirm_off.hpp"
#include "daemon/cli/keyboard.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/cli/signals.hpp"
#include "daemon/commissioning/calibration/plate.hpp"
#include "daemon/commissioning/jog_controls.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "drivers/basics/wall_clock.hpp"
#include "drivers/rig/real_time.hpp"
#include "planner/base/errors.hpp"
#include "planner/files/plan_file.hpp"
#include "vision/tracker.hpp"

namespace tiltd {
namespace {

// One line on standard error, redrawn in place.
class JogStatusLine {
 public:
  JogStatusLine() = default;
  JogStatusLine(const JogStatusLine&) = delete;
  JogStatusLine& operator=(const JogStatusLine&) = delete;
  ~JogStatusLine() { std::fputs("\n", stderr); }

  void Show(const std::string& line) {
    if (line != shown_) fmt::print(stderr, "\r{}\x1b[K", line);
    shown_ = line;
  }

 private:
  std::string shown_;
};

std::string DescribeJogView(const Observation& seen) {
  if (!seen.HasView()) return std::string(Name(seen.view));
  if (seen.tiles.size() != 1) return fmt::format("{} tiles", seen.tiles.size());
  return fmt::format("magnet at {:.1f}, {:.1f}", seen.tiles[0].x, seen.tiles[0].y);
}

// Until `q` or a signal.
void FollowKeys(RigSession& session, const RigSettings& rig, const Keyboard& keyboard,
                std::optional<Tracker>& tracker, const std::atomic<bool>& stop) {
  constexpr double kTripMargin_s = 0.5;
  JogControls controls(rig);
  JogStatusLine status;
  const double clock_offset_s = session.Now() - WallClockSeconds();
  while (!stop) {
    // Simulated time would run ahead of the person at the keys.
    const double ahead_s = session.Now() - clock_offset_s - WallClockSeconds();
    for (auto key = keyboard.Wait(std::max(0.0, ahead_s)); key; key = keyboard.Wait(0)) {
      if (key->letter == 'q') return;
      controls.Press(*key, session.Now());
    }
    const CoilCurrents currents_A = controls.Currents(session.Now());
    const bool must_rest =
        currents_A != CoilCurrents{} && session.link().SecondsUntilTrip(currents_A) < kTripMargin_s;
    // The Mega is armed only around a push, so a suspended terminal latches no fault.
    if (currents_A == CoilCurrents{} || must_rest) {
      session.Disarm();
    } else {
      session.Arm();
      session.SetCurrents(currents_A);
    }
    const Frame& frame = session.NextFrame();
    if (!session.link().connected()) {
      status.Show("no answer from the Mega; zero current is unconfirmed");
      continue;
    }
    status.Show(fmt::format("{}  warmest {:.0f} °C{}  {}", controls.Describe(session.Now()),
                            std::ranges::max(session.link().status().temperatures_C),
                            must_rest ? " (resting)" : "",
                            tracker ? DescribeJogView(tracker->Track(frame.image)) : ""));
  }
}

ExitStatus Jog(const Arguments& arguments) {
  const RigSettings rig = ChosenRig(arguments);
  const Plan plan =
      arguments.Has("PLAN") ? ReadPlanFile(arguments.Text("PLAN")) : CalibrationPlate();
  std::optional<Tracker> tracker;
  if (arguments.Has("PLAN") || rig.is_virtual()) tracker.emplace(plan.board, VisionFor(rig));
  static std::atomic<bool> stop;
  StopOnSignals(stop);
  const Keyboard keyboard;
  const RigLoan loan(arguments, "jog", rig.kind);
  RigSession session = OpenRig(rig, plan, 1);
  session.Connect([] { return stop.load(); });
  if (const auto fault = session.link().fault()) throw RigFault(fault->message);
  if (!stop) session.NextFrame();  // No coil is driven before the camera has proved itself.

  Say(arguments,
      fmt::format("Jogging the {}rig\n{}", rig.is_virtual() ? "VIRTUAL " : "", kJogKeys));
  // Keys that were pressed while the Mega started must not drive a coil now.
  while (const auto early = keyboard.Wait(0)) {
    if (early->letter != 'q') continue;
    stop = true;
    break;
  }
  std::optional<RealTimePriority> priority;
  if (session.rig().RunsByWallClock()) priority.emplace(1);
  DriveAndConfirmOff(session, [&] { FollowKeys(session, rig, keyboard, tracker, stop); });
  if (arguments.json()) {
    PrintJson({{"virtual", rig.is_virtual()},
               {"temperatures_C", session.link().status().temperatures_C}});
  }
  return ExitStatus::kGood;
}

}  // namespace

Command JogCommand() {
  return {"jog",
          "Drive the field from the arrow keys",
          {{"PLAN", "", "The maze in view, if its tiles are to be shown."},
           RigOption(),
           SetOption(),
           SocketOption()},
          Jog};
}

}  // namespace tiltd
