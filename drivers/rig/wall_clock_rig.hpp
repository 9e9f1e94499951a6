// A Mega on a serial port and a camera, driven by Asio on the wall clock.
#pragma once

#include <functional>
#include <memory>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/camera/camera.hpp"
#include "drivers/rig/rig.hpp"

namespace tiltd {

class WallClockRig : public Rig {
 public:
  using CameraOpener = std::function<std::unique_ptr<Camera>()>;

  WallClockRig(const MegaSettings& mega, CameraOpener open_camera);
  ~WallClockRig() override;

  // A camera that has fallen silent is closed and opened again.
  void Connect(const std::function<bool()>& give_up) override;
  bool Pump(Frame& frame, double timeout_s) override;
  MegaLink& link() override;
  void Flush() override;
  [[nodiscard]] double Now() const override { return WallClockSeconds(); }
  [[nodiscard]] bool RunsByWallClock() const override { return true; }

 private:
  struct Devices;

  void AwaitFrame();
  void TakeFrame();
  void CloseCamera();

  CameraOpener open_camera_;
  std::unique_ptr<Devices> devices_;
};

}  // namespace tiltd
