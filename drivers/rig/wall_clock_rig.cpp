#include "drivers/rig/wall_clock_rig.hpp"

#include <spdlog/spdlog.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>

#include "drivers/mega/mega_connection.hpp"
#include "drivers/rig/rig_session.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {

namespace {

// Less than ends a run, so that the next one starts with the camera opened afresh.
constexpr double kSilenceBeforeReopening_s = 0.8 * RigSession::kCameraTimeout_s;

}  // namespace

struct WallClockRig::Devices {
  explicit Devices(const MegaSettings& settings) : mega(settings), camera_ready(mega.io()) {}

  MegaConnection mega;
  std::unique_ptr<Camera> camera;
  boost::asio::posix::stream_descriptor camera_ready;  // Borrows the camera's descriptor.
  int cameras_closed = 0;
  double silent_s = 0;  // How long Pump has waited in vain since the last frame.
  Frame newest;
  bool has_frame = false;
  std::optional<std::string> camera_fault;
};

WallClockRig::WallClockRig(const MegaSettings& mega, CameraOpener open_camera)
    : open_camera_(std::move(open_camera)), devices_(std::make_unique<Devices>(mega)) {}

// A wait that has completed already cannot be cancelled, so it must run while `this` lives.
WallClockRig::~WallClockRig() {
  CloseCamera();
  devices_->mega.io().poll();
}

void WallClockRig::CloseCamera() {
  if (devices_->camera_ready.is_open()) devices_->camera_ready.release();
  devices_->camera.reset();
  ++devices_->cameras_closed;
}

void WallClockRig::Connect(const std::function<bool()>& give_up) {
  devices_->mega.Connect(give_up);
  devices_->has_frame = false;
  // After a short break a camera has forgotten its settings, though its descriptor is still valid.
  if (devices_->camera && devices_->silent_s >= kSilenceBeforeReopening_s) CloseCamera();
  if (devices_->camera || !link().connected()) return;
  devices_->camera = open_camera_();
  for (const std::string& warning : devices_->camera->info().warnings) spdlog::warn(warning);
  devices_->camera_fault.reset();
  devices_->silent_s = 0;
  devices_->camera_ready.assign(devices_->camera->descriptor());
  AwaitFrame();
}

// Waiting again from within the handler lets Asio reuse the handler's memory.
void WallClockRig::AwaitFrame() {
  devices_->camera_ready.async_wait(
      boost::asio::posix::stream_descriptor::wait_read,
      [this, closed_before = devices_->cameras_closed](boost::system::error_code error) {
        if (error || closed_before != devices_->cameras_closed) return;
        TakeFrame();
        if (devices_->camera) AwaitFrame();
      });
}

void WallClockRig::TakeFrame() {
  try {
    if (!devices_->camera->Grab(devices_->newest, 0)) return;
    devices_->has_frame = true;
    devices_->silent_s = 0;
  } catch (const std::runtime_error& fault) {
    devices_->camera_fault = fault.what();
    CloseCamera();
  }
}

bool WallClockRig::Pump(Frame& frame, double timeout_s) {
  const double began_s = Now();
  const auto has_news = [this] { return devices_->has_frame || devices_->camera_fault; };
  if (!devices_->mega.RunUntil(has_news, timeout_s) && devices_->camera) {
    devices_->silent_s += Now() - began_s;
    TakeFrame();  // A camera that is seen to have nothing now can vouch for its next frame's age.
  }
  if (const auto fault = std::exchange(devices_->camera_fault, std::nullopt))
    throw RigFault(*fault);
  if (!std::exchange(devices_->has_frame, false)) return false;
  std::swap(frame, devices_->newest);
  return true;
}

MegaLink& WallClockRig::link() { return devices_->mega.link(); }

void WallClockRig::Flush() { devices_->mega.Flush(); }

}  // namespace tiltd
