// From settings to a rig.
#pragma once

#include <atomic>
#include <functional>
#include <string>

#include <cstdint>

#include "daemon/trial/rig_file/rig_settings.hpp"
#include "drivers/rig/rig_session.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

// Not yet connected. A virtual rig is built around the plan's board; a real one ignores the plan
// and the seed.
RigSession OpenRig(const RigSettings& settings, const Plan& plan, std::uint64_t seed);

// The rig's vision settings. Where they do not say how a symmetric maze lies and the virtual
// camera is neither turned nor mirrored, it lies upright.
VisionSettings VisionFor(const RigSettings& settings);

// The pictures that a rig's camera is set to send.
struct CameraFormat {
  int width_px = 0;
  int height_px = 0;
  double fps = 0;
};

CameraFormat CameraFormatOf(const RigSettings& settings);

// Serves an emulated Mega on a pseudo-terminal that `link` points to, until `stop` is set.
// `on_ready` is given the terminal's own name.
void ServeVirtualMega(const RigSettings& settings, const std::string& link, bool has_firmware,
                      const std::function<void(const std::string&)>& on_ready,
                      const std::atomic<bool>& stop);

}  // namespace tiltd
