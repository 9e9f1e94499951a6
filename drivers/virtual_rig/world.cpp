#include "drivers/virtual_rig/world.hpp"

#include <cmath>

namespace tiltd {
namespace {

constexpr int kTicksPerFrame = 4;
constexpr double kOperatorDelay_s = 0.5;

}  // namespace

World::World(const WorldSetup& setup, const Plan& plan)
    : settings_(setup.settings),
      seed_(setup.seed),
      electronics_(WithTrueCoils(setup.mega, settings_), settings_.electronics),
      magnets_(settings_),
      particles_(plan.board, plan.bonding, settings_.particles),
      renderer_(plan.board, settings_.optics, seed_),
      tick_s_(1 / (settings_.fps * kTicksPerFrame)),
      strike_push_(settings_.strike.at_push > 0 ? settings_.strike.at_push : plan.steps / 2 + 1),
      line_random_(seed_) {
  to_mega_.reserve(1024);
  to_host_.reserve(1024);
  particles_.Load(Random(seed_, 0));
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
  cv::Point2d pull(pull_mT_m[0], pull_mT_m[1]);
  if (tilt_ && time_s() >= tilt_from_s_) {
    pull.x += Offset(*tilt_).x * kReferencePull_mT_m;
    pull.y -= Offset(*tilt_).y * kReferencePull_mT_m;
  }
  particles_.Advance(tick_s_, pull.x, -pull.y);
  if (trial_to_load_ && std::hypot(pull.x, pull.y) < settings_.particles.friction_mT_m) {
    particles_.Load(Random(seed_, *trial_to_load_));
    trial_to_load_.reset();
  }

  if (!struck_ && particles_.pushes() >= strike_push_) {
    struck_ = true;
    if (settings_.strike.estop) electronics_.SetEmergencyStop(true);
    if (settings_.strike.board_reset) electronics_.Reset();
  }
  return ticks_ % kTicksPerFrame == 0 && !(struck_ && settings_.strike.camera_stall);
}

void World::Capture(Frame& frame) {
  renderer_.Render(particles_.Poses(), time_s(), frame.image);
  frame.time_s = time_s();
  frame.index = ticks_ / kTicksPerFrame;
}

void World::Tilt(std::optional<Move> move) {
  tilt_ = move;
  tilt_from_s_ = time_s() + kOperatorDelay_s;
}

}  // namespace tiltd
