// The virtual rig in simulated time: as fast as the machine allows, and repeatable from its seed.
#pragma once

#include "drivers/rig/rig.hpp"
#include "drivers/virtual_rig/world.hpp"

namespace tiltd {

class SimulatedRig : public Rig {
 public:
  SimulatedRig(const WorldSetup& setup, const Plan& plan)
      : world_(setup, plan), link_(setup.mega) {}

  void Connect(const std::function<bool()>& give_up) override;
  bool Pump(Frame& frame, double timeout_s) override;
  MegaLink& link() override { return link_; }
  void Flush() override { world_.Write(link_.Poll(Now())); }
  [[nodiscard]] double Now() const override { return world_.time_s(); }
  [[nodiscard]] bool RunsByWallClock() const override { return false; }
  void AskToLoad(int trial) override { world_.Load(trial); }
  void AskToTilt(std::optional<Move> move) override { world_.Tilt(move); }

  // Ground truth, for tests.
  World& world() { return world_; }

 private:
  bool Tick();

  World world_;
  MegaLink link_;
};

}  // namespace tiltd
