// Plays a file at its own pace, and skips the frames that nobody came for.
#include "drivers/camera/file_camera.hpp"

#include <fmt/core.h>
#include <sys/timerfd.h>

#include <cmath>
#include <optional>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/camera/device_files.hpp"
#include "drivers/camera/raw_picture.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/descriptor.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

class FileCamera final : public Camera {
 public:
  explicit FileCamera(const CameraSettings& settings)
      : colour_(settings.colour), max_age_s_(settings.max_age_ms / 1000) {
    if (IsImageFile(settings.device)) {
      next_.image = ReadImage(settings.device);
    } else if (!video_.emplace(settings.device).Read(next_)) {
      throw InputError({settings.device}, "the video has no frames");
    }
    info_.name = Printable(settings.device);
    info_.mode = fmt::format("{}x{} {}", next_.image.cols, next_.image.rows,
                             video_ ? "video" : "still image");
    info_.fps = video_ ? video_->FramesPerSecond() : settings.fps;
    if (!timer_) throw RigFault("no timer is left for the camera. Close some programs");
    start_s_ = WallClockSeconds();
    WakeForNextFrame();
  }

  bool Grab(Frame& frame, double timeout_s) override {
    const double deadline_s = WallClockSeconds() + timeout_s;
    while (!TakeDue(frame)) {
      if (!WaitUntilReadable(timer_.get(), deadline_s)) return false;
    }
    return true;
  }

  [[nodiscard]] int descriptor() const override { return timer_.get(); }
  [[nodiscard]] const CameraInfo& info() const override { return info_; }

 private:
  bool TakeDue(Frame& frame) {
    if (ended_) throw RigFault(fmt::format("the camera's video, {}, has ended", info_.name));
    const double played_s = WallClockSeconds() - start_s_;
    if (next_.time_s > played_s) return false;
    while (!ended_ && next_.time_s <= played_s) Advance();
    WakeForNextFrame();
    if (played_s - due_.time_s > max_age_s_) return false;
    CopyInWantedColours(due_.image, colour_, frame.image);
    frame.time_s = start_s_ + due_.time_s;
    frame.index = due_.index;
    return true;
  }

  void Advance() {
    if (video_) {
      std::swap(due_, next_);
      ended_ = !video_->Read(next_);
    } else {
      due_ = next_;
      next_.time_s = static_cast<double>(++next_.index) / info_.fps;
    }
  }

  // Setting a timer also forgets that it has rung.
  void WakeForNextFrame() {
    const double wait_s = std::max(start_s_ + next_.time_s - WallClockSeconds(), 1e-6);
    itimerspec alarm{};
    alarm.it_value.tv_sec = static_cast<time_t>(wait_s);
    alarm.it_value.tv_nsec = static_cast<long>(std::fmod(wait_s, 1) * 1e9);
    timerfd_settime(timer_.get(), 0, &alarm, nullptr);
  }

  bool colour_;
  double max_age_s_;
  CameraInfo info_;
  std::optional<VideoReader> video_;
  Descriptor timer_{timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK)};
  double start_s_ = 0;
  Frame due_;
  Frame next_;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<Camera> OpenFileCamera(const CameraSettings& settings) {
  if (settings.device.empty()) {
    throw RigFault("camera.kind is file, but no file is named. Set camera.device to its path");
  }
  try {
    return std::make_unique<FileCamera>(settings);
  } catch (const InputError& error) {
    throw RigFault(fmt::format("{}. Check camera.device", error.what()));
  }
}

}  // namespace tiltd
