// Everything physical about a rig, from the serial line to the camera's sensor.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "drivers/basics/frame.hpp"
#include "drivers/virtual_rig/electronics/electronics.hpp"
#include "drivers/virtual_rig/magnetics/electromagnets.hpp"
#include "drivers/virtual_rig/optics/renderer.hpp"
#include "drivers/virtual_rig/particles/particles.hpp"
#include "drivers/virtual_rig/virtual_settings.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

struct WorldSetup {
  MegaSettings mega;  // For the wiring of drivers and sensors; the coils are in `settings`.
  VirtualSettings settings;
  std::uint64_t seed = 0;
  double tile_mm = kSpeedTile_mm;
};

class World {
 public:
  // Of the plan it uses the board, the bonding and the kind of tile; its length to time a strike;
  // and its first move, for the way in which magnets are loaded.
  World(const WorldSetup& setup, const Plan& plan);

  // The host's end of the serial line. What Read returns is valid until its next call.
  void Write(std::span<const std::uint8_t> bytes);
  std::span<const std::uint8_t> Read();

  // Lets a fraction of a frame period pass. Returns whether a frame is now due.
  bool Tick();
  void Capture(Frame& frame);
  [[nodiscard]] double time_s() const { return static_cast<double>(ticks_) * tick_s_; }
  [[nodiscard]] double tick_s() const { return tick_s_; }
  [[nodiscard]] bool IsLineCut() const { return struck_ && settings_.strike.link_cut; }

  // The operator's hands. Loading waits for the last pull to die away. Before the first
  // loading the maze stands empty for a moment.
  void Load(int trial);
  void Tilt(std::optional<Move> move);

  // Ground truth, for tests.
  [[nodiscard]] const Particles& particles() const { return *particles_; }
  Electronics& electronics() { return electronics_; }

 private:
  std::span<const std::uint8_t> OverTheLine(std::span<const std::uint8_t> bytes,
                                            std::vector<std::uint8_t>& buffer);

  VirtualSettings settings_;
  std::uint64_t seed_;
  Electronics electronics_;
  Electromagnets magnets_;
  std::unique_ptr<Particles> particles_;
  Renderer renderer_;

  double tick_s_;
  std::int64_t ticks_ = 0;
  int strike_push_;
  bool struck_ = false;
  Random line_random_;
  std::vector<std::uint8_t> to_mega_;
  std::vector<std::uint8_t> to_host_;
  std::optional<int> trial_to_load_;
  std::optional<double> empty_until_s_;
  std::optional<Move> tilt_;
  double tilt_from_s_ = 0;
};

}  // namespace tiltd
