#include "daemon/settings/open_rig.hpp"

#include "drivers/rig/wall_clock_rig.hpp"
#include "drivers/virtual_rig/paced_world.hpp"
#include "drivers/virtual_rig/simulated_rig.hpp"

namespace tiltd {

RigSession OpenRig(const RigSettings& settings, const Plan& plan, std::uint64_t seed) {
  if (!settings.is_virtual()) {
    return RigSession(std::make_unique<WallClockRig>(
        settings.board, [camera = settings.camera] { return OpenCamera(camera); }));
  }
  const WorldSetup setup{settings.board, settings.virtual_rig, seed};
  if (settings.virtual_rig.clock == VirtualClock::kWall)
    return RigSession(MakePacedRig(setup, plan));
  return RigSession(std::make_unique<SimulatedRig>(setup, plan));
}

VisionSettings VisionFor(const RigSettings& settings) {
  VisionSettings vision = settings.vision;
  const OpticsSettings& optics = settings.virtual_rig.optics;
  if (settings.is_virtual() && !vision.orientation && optics.turn_deg == 0 && !optics.mirror) {
    vision.orientation = Orientation{};
  }
  return vision;
}

}  // namespace tiltd
