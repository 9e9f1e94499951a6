#include "drivers/rig/wall_clock_rig.hpp"

#include <spdlog/spdlog.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>

#include "drivers/board/board_connection.hpp"
#include "planner/model/errors.hpp"

namespace tiltd {

struct WallClockRig::Devices {
  explicit Devices(const BoardSettings& settings) : board(settings), camera_ready(board.io()) {}

  BoardConnection board;
  std::unique_ptr<Camera> camera;
  boost::asio::posix::stream_descriptor camera_ready;  // Borrows the camera's descriptor.
  Frame newest;
  bool has_frame = false;
  std::optional<std::string> camera_fault;
};

WallClockRig::WallClockRig(const BoardSettings& board, CameraOpener open_camera)
    : open_camera_(std::move(open_camera)), devices_(std::make_unique<Devices>(board)) {}

// A wait that has completed already cannot be cancelled, so it must run while `this` lives.
WallClockRig::~WallClockRig() {
  CloseCamera();
  devices_->board.io().poll();
}

void WallClockRig::CloseCamera() {
  if (devices_->camera_ready.is_open()) devices_->camera_ready.release();
  devices_->camera.reset();
}

void WallClockRig::Connect(const std::function<bool()>& give_up) {
  devices_->board.Connect(give_up);
  devices_->has_frame = false;
  if (devices_->camera || !link().connected()) return;
  devices_->camera = open_camera_();
  for (const std::string& warning : devices_->camera->info().warnings) spdlog::warn(warning);
  devices_->camera_fault.reset();
  devices_->camera_ready.assign(devices_->camera->descriptor());
  AwaitFrame();
}

// Waiting again from within the handler lets Asio reuse the handler's memory.
void WallClockRig::AwaitFrame() {
  devices_->camera_ready.async_wait(
      boost::asio::posix::stream_descriptor::wait_read, [this](boost::system::error_code error) {
        if (error || !devices_->camera) return;
        try {
          devices_->has_frame |= devices_->camera->Grab(devices_->newest, 0);
          AwaitFrame();
        } catch (const std::runtime_error& fault) {
          devices_->camera_fault = fault.what();
          CloseCamera();
        }
      });
}

bool WallClockRig::Pump(Frame& frame, double timeout_s) {
  devices_->board.RunUntil([this] { return devices_->has_frame || devices_->camera_fault; },
                           timeout_s);
  if (const auto fault = std::exchange(devices_->camera_fault, std::nullopt))
    throw RigFault(*fault);
  if (!std::exchange(devices_->has_frame, false)) return false;
  std::swap(frame, devices_->newest);
  return true;
}

BoardLink& WallClockRig::link() { return devices_->board.link(); }

void WallClockRig::Flush() { devices_->board.Flush(); }

}  // namespace tiltd
