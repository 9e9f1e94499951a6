// A live source of frames, whatever is behind it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "drivers/basics/frame.hpp"
#include "drivers/basics/wall_clock.hpp"
#include "drivers/camera/camera_settings.hpp"

namespace tiltd {

struct CameraInfo {
  std::string name;
  std::string mode;                   // Such as "640x480 mono 8-bit, Format7 mode 0".
  double fps = 0;                     // What the camera agreed to.
  std::vector<std::string> warnings;  // Settings that the camera could not take, with remedies.
};

class Camera {
 public:
  virtual ~Camera() = default;

  // Waits up to `timeout_s`, which may be 0, and gives the newest frame: never one that it gave
  // before, and never one that has waited camera.max_age_ms. False if there is none, or if a signal
  // ended the wait. The time is by WallClockSeconds(). The pixels of `frame.image` are
  // overwritten, so that no call after the first allocates. Throws RigFault if the camera is gone.
  virtual bool Grab(Frame& frame, double timeout_s) = 0;

  // Becomes readable when Grab has something to look at. It remains the camera's.
  [[nodiscard]] virtual int descriptor() const = 0;

  [[nodiscard]] virtual const CameraInfo& info() const = 0;
};

// Starts the camera. Throws RigFault with the cause and a remedy, and then holds on to nothing.
std::unique_ptr<Camera> OpenCamera(const CameraSettings& settings);

}  // namespace tiltd
