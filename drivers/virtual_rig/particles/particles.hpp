// The virtual workspace: tiles in oil under a pull, with their accidents.
#pragma once

#include <span>
#include <vector>

#include "drivers/basics/coils.hpp"
#include "drivers/virtual_rig/optics/renderer.hpp"
#include "drivers/virtual_rig/particles/bodies.hpp"
#include "planner/base/random.hpp"
#include "planner/physics/plane.hpp"

namespace tiltd {

// Pulls are along the board's axes: x to the right, y down.
struct Forcing {
  CoilCurrents outputs_A{};
  Vec2 slope_mT_m;   // From tilting by hand.
  Vec2 centre_mT_m;  // The slope and the coils together, at the coils' centre.
};

class Particles {
 public:
  virtual ~Particles() = default;

  // Loads the board afresh. All that happens until the next load follows from `random`.
  virtual void Load(Random random) = 0;
  virtual void Advance(double seconds, const Forcing& forcing) = 0;

  // What a camera can see, delivered parts that still lie in the outlet included.
  virtual std::span<const TilePose> Poses() = 0;

  // A weaker pull moves nothing.
  [[nodiscard]] virtual double friction_mT_m() const = 0;
  // How often the pull has risen above friction or turned.
  [[nodiscard]] virtual int pushes() const = 0;

  // Ground truth, for tests.
  [[nodiscard]] virtual const std::vector<Particle>& truth() const = 0;
  [[nodiscard]] virtual double still_for_s() const = 0;
};

}  // namespace tiltd
