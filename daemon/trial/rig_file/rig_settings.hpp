// The rig file: every setting of a real or virtual rig.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/trial/control/control_settings.hpp"
#include "daemon/trial/rig_file/virtual_section.hpp"
#include "drivers/camera/camera_settings.hpp"
#include "drivers/field/calibration.hpp"
#include "drivers/field/field_settings.hpp"
#include "drivers/mega/mega_settings.hpp"
#include "planner/base/yaml_entries.hpp"
#include "planner/physics/physics_settings.hpp"
#include "vision/settings.hpp"

namespace tiltd {

inline constexpr int kRigFormat = 1;

// What can choose a rig. These words go into logs.
inline constexpr std::string_view kChosenByOption = "option";
inline constexpr std::string_view kChosenByEnvironment = "environment";
inline constexpr std::string_view kChosenByService = "service";
inline constexpr std::string_view kChosenByDefault = "default";

enum class RigKind : std::uint8_t { kReal, kVirtual };

struct WorkspaceSettings {
  double tile_mm = 0.5;
  double width_mm = 43;
  double length_mm = 62;
};

struct RigSettings {
  std::filesystem::path file;  // Where they were read from; empty for the built-in virtual rig.
  std::string chosen_by{kChosenByDefault};

  RigKind kind = RigKind::kReal;
  WorkspaceSettings workspace;
  MegaSettings mega;
  FieldSettings field;
  Calibration calibration;
  CameraSettings camera;
  VisionSettings vision;
  ControlSettings control;
  PhysicsSettings physics;  // What predictions assume. No trial reads it.
  VirtualSection virtual_rig;

  [[nodiscard]] bool is_virtual() const { return kind == RigKind::kVirtual; }
};

void ListFields(RigSettings& settings, FieldList& fields);

// `text` is decoded already. These throw InputError, also for keys that contradict each other.
RigSettings ParseRigSettings(std::string_view text, const std::string& file);
RigSettings ReadRigFile(const std::filesystem::path& path);
// The settings that a run wrote down, as they were in force then.
RigSettings ReadLoggedRig(const std::filesystem::path& path);

// KEY=VALUE, as given to --set.
YamlEntry ParseOverride(const std::string& text);
void ApplyOverrides(RigSettings& settings, const std::vector<std::string>& overrides);

// The rig that `choice` names: a file or "virtual". If it is empty: $TILTD_RIG, the user's rig
// file, the system's, and only where none of these exists the virtual rig.
RigSettings FindRigSettings(const std::string& choice);

// A path that holds from any directory. Links stay links, since one may be pointed elsewhere.
std::string AbsoluteRigFile(const RigSettings& settings);

// A whole rig file. A real rig's leaves out the `virtual` section.
std::string FormatRigSettings(RigSettings settings);

}  // namespace tiltd
