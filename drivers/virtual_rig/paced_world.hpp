// A world that runs by the wall clock on a thread of its own, behind a pseudo-terminal and a
// camera, so that the host meets it as it would a real rig.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <thread>

#include "drivers/camera/camera.hpp"
#include "drivers/rig/rig.hpp"
#include "drivers/virtual_rig/electronics/mega_terminal.hpp"
#include "drivers/virtual_rig/world.hpp"

namespace tiltd {

class PacedWorld {
 public:
  PacedWorld(const WorldSetup& setup, const Plan& plan);
  ~PacedWorld();

  [[nodiscard]] std::string port() const { return terminal_.device(); }
  // It must not outlive this world.
  std::unique_ptr<Camera> OpenCamera();

  // Calls act(World&) between two ticks.
  template <class Action>
  auto With(Action act) {
    const std::scoped_lock lock(world_mutex_);
    return act(world_);
  }

 private:
  class Lens;

  void Run();

  std::mutex world_mutex_;
  World world_;
  MegaTerminal terminal_;

  std::mutex frame_mutex_;
  Frame newest_;
  Descriptor frame_ready_;  // An eventfd.

  std::atomic<bool> ending_ = false;
  std::thread thread_;
};

// A WallClockRig on a PacedWorld of its own.
std::unique_ptr<Rig> MakePacedRig(const WorldSetup& setup, const Plan& plan);

}  // namespace tiltd
