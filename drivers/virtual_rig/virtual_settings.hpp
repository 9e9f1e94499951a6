// The rig file's `virtual` section.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "drivers/field/calibration.hpp"
#include "drivers/mega/mega_settings.hpp"
#include "drivers/virtual_rig/electronics/electronics_settings.hpp"
#include "drivers/virtual_rig/magnetics/magnet_settings.hpp"
#include "drivers/virtual_rig/optics/optics_settings.hpp"
#include "drivers/virtual_rig/particles/particle_settings.hpp"
#include "planner/physics/physics_settings.hpp"

namespace tiltd {

enum class VirtualClock : std::uint8_t { kSimulated, kWall };

// What goes wrong at one moment of the first trial.
struct Strike {
  int at_push = 0;  // 0 is the middle of the plan.
  bool link_cut = false;
  bool camera_stall = false;
  bool estop = false;
  bool board_reset = false;
};

struct VirtualSettings {
  VirtualClock clock = VirtualClock::kSimulated;
  double fps = 60;
  double line_noise = 0;
  Strike strike;
  ElectronicsSettings electronics;
  // Written out, so that they do not follow the controller's defaults.
  WindingSettings coils{.supply_V = 24,
                        .resistance_ohm = 7.9,
                        .heat_capacity_J_per_K = 1070,
                        .cooling_time_s = 2100,
                        .ambient_C = 25};
  MagnetSettings field;
  Calibration wiring;  // How the coils are truly wired.
  ParticleSettings particles;
  PhysicsSettings physics;  // For tiles that can turn.
  OpticsSettings optics;
};

void ListFields(VirtualSettings& settings, FieldList& fields);

// Throws InputError where the keys contradict each other.
void CheckVirtualSettings(const VirtualSettings& settings);

// `mega` with the virtual rig's supply and coils in place of those that the controller believes
// in.
MegaSettings WithTrueCoils(MegaSettings mega, const VirtualSettings& settings);

std::vector<std::string_view> FaultNames();

// Changes the settings as `--fault NAME` asks. Throws InputError for an unknown name.
void ApplyFault(VirtualSettings& settings, std::string_view name);

}  // namespace tiltd
