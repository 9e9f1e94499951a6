#include "drivers/virtual_rig/virtual_settings.hpp"

#include <fmt/format.h>

#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

struct NamedFault {
  std::string_view name;
  const char* key;
  const char* value;
};

constexpr std::array<NamedFault, 9> kNamedFaults = {{
    {"link-cut", "strike.link_cut", "true"},
    {"camera-stall", "strike.camera_stall", "true"},
    {"estop", "strike.estop", "true"},
    {"board-reset", "strike.board_reset", "true"},
    {"line-noise", "line_noise", "0.002"},
    {"sticky", "particles.stick_chance", "0.3"},
    {"knocks", "particles.knock_chance", "0.1"},
    {"lost-tile", "particles.loss_chance", "0.1"},
    {"wrong-bond", "particles.wrong_bond_chance", "0.5"},
}};

void ListTrueCoilFields(WindingSettings& coils, FieldList fields) {
  fields.Add("supply_V", coils.supply_V, 6, 30, "What the virtual supply truly gives.");
  fields.Add("resistance_ohm", coils.resistance_ohm, 0.2, 200, "Of each virtual coil at 20 °C.");
  fields.Add("heat_capacity_J_per_K", coils.heat_capacity_J_per_K, 5, 20000, "Of its winding.");
  fields.Add("cooling_time_s", coils.cooling_time_s, 30, 30000,
             "Time in which it loses 63% of its heat.");
  fields.Add("ambient_C", coils.ambient_C, 0, 50, "The virtual room's temperature.");
}

}  // namespace

void ListFields(VirtualSettings& settings, FieldList& fields) {
  fields.AddChoice("clock", settings.clock, {"simulated", "wall"},
                   "`wall` runs in real time over a pseudo-terminal, on a real rig's code path.");
  fields.Add("fps", settings.fps, 10, 500, "The virtual camera's frame rate.");
  fields.Add("line_noise", settings.line_noise, 0, 1,
             "The share of serial bytes that are damaged.");
  FieldList strike = fields.Section("strike");
  strike.Add("at_push", settings.strike.at_push, 0, 1'000'000,
             "The push in which these faults strike; 0 is the middle of the first trial.");
  strike.Add("link_cut", settings.strike.link_cut, "No more serial bytes pass.");
  strike.Add("camera_stall", settings.strike.camera_stall, "No more frames come.");
  strike.Add("estop", settings.strike.estop, "The emergency stop is pressed.");
  strike.Add("board_reset", settings.strike.board_reset, "The Mega resets.");
  fields.AddSection("electronics", settings.electronics);
  ListTrueCoilFields(settings.coils, fields.Section("coils"));
  fields.AddSection("field", settings.field);
  fields.AddSection("wiring", settings.wiring);
  fields.AddSection("particles", settings.particles);
  fields.AddSection("physics", settings.physics);
  fields.AddSection("optics", settings.optics);
}

void CheckVirtualSettings(const VirtualSettings& settings) {
  CheckCalibration(settings.wiring);
  if (settings.field.bore_mm >= settings.field.outer_diameter_mm) {
    throw InputError("virtual.field.bore_mm must be less than virtual.field.outer_diameter_mm");
  }
  if (settings.clock == VirtualClock::kWall && settings.line_noise > 0) {
    throw InputError("line noise exists only in simulated time; set virtual.clock to simulated");
  }
}

MegaSettings WithTrueCoils(MegaSettings mega, const VirtualSettings& settings) {
  mega.coils = settings.coils;
  return mega;
}

std::vector<std::string_view> FaultNames() {
  std::vector<std::string_view> names;
  names.reserve(kNamedFaults.size());
  for (const NamedFault& fault : kNamedFaults) names.push_back(fault.name);
  return names;
}

void ApplyFault(VirtualSettings& settings, std::string_view name) {
  FieldList fields;
  ListFields(settings, fields);
  for (const NamedFault& fault : kNamedFaults) {
    if (fault.name == Lowercase(name)) return fields.Set({fault.key, fault.value});
  }
  throw InputError(
      fmt::format("there is no fault {}; use {}", Quoted(name), fmt::join(FaultNames(), ", ")));
}

}  // namespace tiltd
