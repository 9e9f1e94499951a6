// The rig file's `control` section: how hard to push, and how long to wait.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "daemon/trial/control/steering_settings.hpp"

namespace tiltd {

class FieldList;

enum class Drive : std::uint8_t { kCoils, kHand };

struct ControlSettings {
  Drive drive = Drive::kCoils;
  double gradient_mT_m = 900;
  double holding_field_mT = 10.1;

  double tolerance_cells = 0.3;
  int confirm_frames = 3;
  double min_push_s = 0.15;
  double stall_s = 0.5;
  double step_timeout_s = 120;
  double view_timeout_s = 10;

  bool recovery = true;
  double longer_s = 1.5;
  double stronger_gain = 1.25;
  double stronger_s = 1.5;
  int wiggles = 6;
  double wiggle_s = 0.1;
  int detour_moves = 8;
  SteeringSettings steering;

  double load_settle_s = 2;
  // These three are about the people at the bench, and no part of an experiment.
  std::optional<double> load_timeout_s;
  bool go_ahead = false;
  std::string notify_command;
};

void ListFields(ControlSettings& settings, FieldList& fields);

}  // namespace tiltd
