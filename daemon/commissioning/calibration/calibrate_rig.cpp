// Joins the calibration's experiments to a rig's camera and coils.
#include "daemon/commissioning/calibration/calibrate_rig.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "daemon/commissioning/calibration/plate.hpp"
#include "drivers/rig/real_time.hpp"
#include "planner/base/errors.hpp"
#include "vision/tracker.hpp"

namespace tiltd {
namespace {

// Two coils are on at a time, and the Mega would scale both down unasked at its limits.
double CalibrationLimit_A(const MegaSettings& mega) {
  constexpr double kShareOfLargest = 0.75;
  return std::min(kShareOfLargest * LargestCurrent(mega), mega.limits.total_current_A / 2);
}

// Corners and orientation in the rig file are those of another maze, or are what is in question.
VisionSettings VisionForPlate(VisionSettings vision) {
  vision.orientation.reset();
  vision.corners_px.clear();
  return vision;
}

class PlateObserver {
 public:
  PlateObserver(RigSession& session, const RigSettings& rig, const std::atomic<bool>& stop,
                const std::function<void(std::string_view)>& announce)
      : session_(session),
        rig_(rig),
        stop_(stop),
        announce_(announce),
        tracker_(plate_, VisionForPlate(rig.vision)) {}

  // Until the plate and its magnet have been in plain view for a while, with no hand over them.
  void AwaitPlate() {
    constexpr double kLongestWait_s = 60;
    const double longest_wait_s = rig_.is_virtual() ? 0 : kLongestWait_s;
    const double start_s = session_.Now();
    std::string announced;
    for (double good_since_s = start_s;
         session_.Now() < good_since_s + rig_.control.load_settle_s;) {
      if (Look()) continue;
      good_since_s = session_.Now();
      if (good_since_s > start_s + longest_wait_s + rig_.control.load_settle_s) {
        throw CalibrationFailure(problem_);
      }
      if (announced != problem_) announce_("Waiting: " + problem_);
      announced = problem_;
    }
  }

  Sighting DriveAndLook(const CoilCurrents& currents_A) {
    constexpr double kLongestLostView_s = 0.3;
    if (currents_A == CoilCurrents{}) CoolIfNeeded();
    session_.SetCurrents(currents_A);
    for (const double current_A : currents_A) peak_A_ = std::max(peak_A_, std::abs(current_A));
    for (const double until_s = session_.Now() + kLongestLostView_s; !Look();) {
      if (session_.Now() > until_s) throw CalibrationFailure("the view was lost: " + problem_);
    }
    return sighting_;
  }

  // Only ever with the coils off, so that no measurement is cut in two.
  void CoolIfNeeded() {
    const auto rest_s = [&] {
      double longest_s = 0;
      for (int output = 0; output < kCoilCount; ++output) {
        CoilCurrents push_A{};
        push_A[output] = CalibrationLimit_A(rig_.mega);
        longest_s =
            std::max(longest_s, session_.link().SecondsToRest(push_A, Probe::kLongestPulse_s));
      }
      return longest_s;
    };
    constexpr double kShortestAnnouncedRest_s = 1;
    const double first_s = rest_s();
    if (std::isinf(first_s)) {
      throw CalibrationFailure(
          fmt::format("the limits allow no pulse of {} s. Raise board.limits.on_time_s, or lower "
                      "board.limits.coil_current_A",
                      Probe::kLongestPulse_s));
    }
    if (first_s > kShortestAnnouncedRest_s) announce_(fmt::format("Cooling for {:.0f} s", first_s));
    session_.SetCurrents({});
    while (rest_s() > 0) Look();
  }

  [[nodiscard]] int reach_cells() const { return reach_cells_; }
  [[nodiscard]] Orientation orientation() const { return orientation_; }
  [[nodiscard]] double peak_A() const { return peak_A_; }

 private:
  // On false, `problem_` says why the next frame shows no single magnet.
  bool Look() {
    constexpr std::size_t kMostHiddenCells = 36;  // Dust and glints hide fewer than a finger does.
    if (stop_) throw CalibrationFailure("calibration was interrupted");
    const Frame& frame = session_.NextFrame();
    const Observation& seen = tracker_.Track(frame.image);
    const Cell middle = plate_.tiles.front().cell;
    int magnets = 0;
    for (const SeenTile& tile : seen.tiles) {
      const Point at{tile.x - middle.x, tile.y - middle.y};
      if (std::max(std::abs(at.x), std::abs(at.y)) > reach_cells_ + 1) continue;
      sighting_ = {at, frame.time_s};
      ++magnets;
    }
    if (!seen.HasView()) {
      problem_ = fmt::format(
          "the camera does not see the calibration plate ({}). Cut it from calibration-plate.yaml "
          "in the examples, and lay it where mazes lie",
          Name(seen.view));
    } else if (seen.hidden.size() > (magnets == 1 ? kMostHiddenCells : 0)) {
      problem_ = "part of the plate is hidden. Take away what covers it, or move the glare";
    } else if (magnets != 1) {
      problem_ = fmt::format("the plate's room holds {} magnets. Put in exactly one", magnets);
    } else {
      orientation_ = seen.orientation;
      return true;
    }
    return false;
  }

  RigSession& session_;
  const RigSettings& rig_;
  const std::atomic<bool>& stop_;
  const std::function<void(std::string_view)>& announce_;
  Board plate_ = CalibrationPlate().board;
  int reach_cells_ = RoomReach_cells(plate_);
  Tracker tracker_;
  Sighting sighting_;
  Orientation orientation_;
  std::string problem_;
  double peak_A_ = 0;
};

}  // namespace

RigCalibration CalibrateRig(RigSession& session, const RigSettings& rig,
                            const std::atomic<bool>& stop,
                            const std::function<void(std::string_view)>& announce) {
  constexpr int kLowestRealTimePriority = 1;
  if (const auto fault = session.link().fault()) throw RigFault(fault->message);
  PlateObserver observer(session, rig, stop, announce);
  try {
    observer.AwaitPlate();
    std::optional<RealTimePriority> priority;
    if (session.rig().RunsByWallClock()) priority.emplace(kLowestRealTimePriority);
    session.Arm();
    const double start_s = session.Now();
    Probe probe([&](const CoilCurrents& currents_A) { return observer.DriveAndLook(currents_A); },
                observer.reach_cells());
    FoundWiring wiring =
        FindWiring(probe, rig.field, rig.calibration, CalibrationLimit_A(rig.mega), announce);
    session.Disarm();
    return {.wiring = std::move(wiring),
            .orientation = observer.orientation(),
            .peak_current_A = observer.peak_A(),
            .rig_seconds = session.Now() - start_s};
  } catch (...) {
    session.DisarmQuietly();
    throw;
  }
}

}  // namespace tiltd
