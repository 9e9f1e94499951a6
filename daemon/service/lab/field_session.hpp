// A field program or a live field that the service plays. Unlike a run it never waits in the
// queue: it starts while its asker is there, or not at all.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>

#include "daemon/field/field_run.hpp"
#include "daemon/field/live_field.hpp"

namespace tiltd {

struct LiveFieldRequest {
  bool log = true;
  bool record = false;
  double patience_s = 10;  // Without a field, before the rig is free again.
};

// Shared between the rig's thread and those who ask.
struct FieldSession {
  // Fixed before it starts.
  std::string id;
  std::filesystem::path directory;  // Empty if it keeps no log.
  std::optional<PreparedField> program;
  std::optional<LiveField> live;  // One of these two.
  bool record = false;

  std::atomic<bool> is_ready = false;  // The Mega and the camera have answered.
  std::atomic<bool> is_cooling = false;
  std::atomic<double> playing_since_s = 0;  // WallClockSeconds; 0 before the first segment.
  std::atomic<bool> has_ended = false;
  RunFinished finish;  // Written once, before has_ended.

  [[nodiscard]] const RigSettings& rig() const {
    return program ? program->rig : live.value().rig();
  }
  [[nodiscard]] std::string name() const { return program ? program->program.name : "live"; }
};

}  // namespace tiltd
