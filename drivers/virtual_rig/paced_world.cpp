#include "drivers/virtual_rig/paced_world.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <random>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/rig/real_time.hpp"
#include "drivers/rig/wall_clock_rig.hpp"

namespace tiltd {
namespace {

constexpr int kWorldPriority = 30;  // Hardware is never late, but it must not delay the host.

// A base class, so that the world is built before the rig and outlives it.
struct WorldOwner {
  PacedWorld paced;
};

MegaSettings OnPort(MegaSettings mega, std::string port) {
  mega.port = std::move(port);
  return mega;
}

class PacedRig : private WorldOwner, public WallClockRig {
 public:
  PacedRig(const WorldSetup& setup, const Plan& plan)
      : WorldOwner{{setup, plan}},
        WallClockRig(OnPort(setup.mega, paced.port()), [this] { return paced.OpenCamera(); }) {}

  void AskToLoad(int trial) override {
    paced.With([&](World& world) { world.Load(trial); });
  }
  void AskToTilt(std::optional<Move> move) override {
    paced.With([&](World& world) { world.Tilt(move); });
  }
};

std::filesystem::path UnusedLinkPath() {
  return std::filesystem::temp_directory_path() /
         fmt::format("tiltd-mega-{}-{:08x}", getpid(), std::random_device()());
}

}  // namespace

class PacedWorld::Lens : public Camera {
 public:
  explicit Lens(PacedWorld& world) : world_(world) {}

  bool Grab(Frame& frame, double timeout_s) override {
    pollfd ready{descriptor(), POLLIN, 0};
    if (timeout_s > 0) poll(&ready, 1, static_cast<int>(timeout_s * 1000));
    const std::scoped_lock lock(world_.frame_mutex_);
    eventfd_t count = 0;
    if (eventfd_read(descriptor(), &count) != 0) return false;
    world_.newest_.image.copyTo(frame.image);
    frame.time_s = world_.newest_.time_s;
    frame.index = world_.newest_.index;
    return true;
  }
  [[nodiscard]] int descriptor() const override { return world_.frame_ready_.get(); }
  [[nodiscard]] const CameraInfo& info() const override { return info_; }

 private:
  PacedWorld& world_;
  CameraInfo info_{"virtual camera", "mono 8-bit"};
};

PacedWorld::PacedWorld(const WorldSetup& setup, const Plan& plan)
    : world_(setup, plan),
      terminal_(world_.electronics(), UnusedLinkPath()),
      frame_ready_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)),
      thread_([this] { Run(); }) {}

PacedWorld::~PacedWorld() {
  ending_ = true;
  thread_.join();
}

std::unique_ptr<Camera> PacedWorld::OpenCamera() { return std::make_unique<Lens>(*this); }

void PacedWorld::Run() {
  constexpr double kMostCatchUp_s = 0.05;
  const RealTimePriority priority(kWorldPriority);
  Frame frame;
  for (double origin_s = WallClockSeconds(); !ending_;) {
    const double next_s = world_.time_s() + world_.tick_s();
    const double early_s = origin_s + next_s - WallClockSeconds();
    // After a stall the world loses the time, since it could not hear the host meanwhile.
    if (early_s < -kMostCatchUp_s) origin_s -= early_s;
    std::this_thread::sleep_for(std::chrono::duration<double>(std::max(early_s, 1e-4)));
    const bool has_frame = With([&](World& world) {
      if (!world.IsLineCut()) terminal_.Exchange(next_s);
      const bool is_due = world.Tick();
      if (is_due) world.Capture(frame);
      return is_due;
    });
    if (!has_frame) continue;
    frame.time_s = WallClockSeconds();
    {
      const std::scoped_lock lock(frame_mutex_);
      std::swap(frame, newest_);
    }
    eventfd_write(frame_ready_.get(), 1);
  }
}

std::unique_ptr<Rig> MakePacedRig(const WorldSetup& setup, const Plan& plan) {
  return std::make_unique<PacedRig>(setup, plan);
}

}  // namespace tiltd
