#include "drivers/virtual_rig/world.hpp"

#include <algorithm>
#include <cmath>

#include "drivers/virtual_rig/particles/guided_particles.hpp"
#include "drivers/virtual_rig/particles/turning_particles.hpp"

namespace tiltd {
namespace {

constexpr int kTicksPerFrame = 4;
constexpr double kOperatorDelay_s = 0.5;
constexpr int kFramesOfEmptyMaze = 8;

std::unique_ptr<Particles> MakeParticles(const WorldSetup& setup, const Plan& plan) {
  if (plan.tile_kind == TileKind::kGuided) {
    return std::make_unique<GuidedParticles>(plan.board, plan.bonding, setup.settings.particles);
  }
  return std::make_unique<TurningParticles>(plan, setup.settings, setup.tile_mm);
}

// The camera stands square to the coils, and sees the maze as it lies and was cut.
OpticsSettings OpticsFor(const VirtualSettings& settings, TileKind kind) {
  OpticsSettings optics = settings.optics;
  if (kind == TileKind::kGuided) return optics;
  optics.turn_deg += optics.mirror ? settings.physics.askew_deg : -settings.physics.askew_deg;
  optics.clearance_cells = std::max(optics.clearance_cells, settings.physics.clearance_tiles);
  return optics;
}

}  // namespace

World::World(const WorldSetup& setup, const Plan& plan)
    : settings_(setup.settings),
      seed_(setup.seed),
      electronics_(WithTrueCoils(setup.mega, settings_), settings_.electronics),
      magnets_(settings_),
      particles_(MakeParticles(setup, plan)),
      renderer_(plan.board, OpticsFor(settings_, plan.tile_kind), seed_),
      tick_s_(1 / (settings_.fps * kTicksPerFrame)),
      strike_push_(settings_.strike.at_push > 0 ? settings_.strike.at_push : plan.steps / 2 + 1),
      line_random_(seed_) {
  to_mega_.reserve(1024);
  to_host_.reserve(1024);
  particles_->Load(Random(seed_, 0));
}

std::span<const std::uint8_t> World::OverTheLine(std::span<const std::uint8_t> bytes,
                                                 std::vector<std::uint8_t>& buffer) {
  if (IsLineCut()) return {};
  buffer.assign(bytes.begin(), bytes.end());
  for (std::uint8_t& byte : buffer) {
    if (line_random_.Chance(settings_.line_noise)) byte ^= line_random_.Between(1, 255);
  }
  return buffer;
}

void World::Write(std::span<const std::uint8_t> bytes) {
  electronics_.Write(OverTheLine(bytes, to_mega_));
}

std::span<const std::uint8_t> World::Read() { return OverTheLine(electronics_.Read(), to_host_); }

bool World::Tick() {
  ++ticks_;
  electronics_.AdvanceTo(time_s());
  const cv::Vec3d pull_mT_m = magnets_.Pull_mT_m(electronics_.currents_A());
  Forcing forcing{.outputs_A = electronics_.currents_A()};
  if (tilt_ && time_s() >= tilt_from_s_) {
    forcing.slope_mT_m = ToVec2(Offset(*tilt_)) * kReferencePull_mT_m;
  }
  forcing.centre_mT_m = Vec2{pull_mT_m[0], -pull_mT_m[1]} + forcing.slope_mT_m;
  particles_->Advance(tick_s_, forcing);

  if (trial_to_load_ && time_s() >= empty_until_s_ &&
      Length(forcing.centre_mT_m) < particles_->friction_mT_m()) {
    particles_->Load(Random(seed_, *trial_to_load_));
    trial_to_load_.reset();
  }

  if (!struck_ && particles_->pushes() >= strike_push_) {
    struck_ = true;
    if (settings_.strike.estop) electronics_.SetEmergencyStop(true);
    if (settings_.strike.board_reset) electronics_.Reset();
  }
  return ticks_ % kTicksPerFrame == 0 && !(struck_ && settings_.strike.camera_stall);
}

void World::Capture(Frame& frame) {
  const bool is_empty = time_s() < empty_until_s_;
  renderer_.Render(is_empty ? std::span<const TilePose>() : particles_->Poses(), time_s(),
                   frame.image);
  frame.time_s = time_s();
  frame.index = ticks_ / kTicksPerFrame;
}

void World::Load(int trial) {
  trial_to_load_ = trial;
  if (!empty_until_s_) empty_until_s_ = time_s() + kFramesOfEmptyMaze / settings_.fps;
}

void World::Tilt(std::optional<Move> move) {
  tilt_ = move;
  tilt_from_s_ = time_s() + kOperatorDelay_s;
}

}  // namespace tiltd
