// Gets the newest frame out of a driver's ring of buffers, which hands out the oldest first.
#pragma once

#include <optional>

#include "drivers/camera/camera.hpp"
#include "drivers/camera/raw_picture.hpp"

namespace tiltd {

inline constexpr int kRingBuffers = 4;

// When a frame's transfer began, as its driver says.
struct FrameStamp {
  double time_s = 0;  // By whatever clock the driver uses.
  double age_s = 0;
};

class RingCamera : public Camera {
 public:
  bool Grab(Frame& frame, double timeout_s) final;
  [[nodiscard]] const CameraInfo& info() const final { return info_; }

 protected:
  struct FilledBuffer {
    int slot = 0;
    RawPicture picture;  // Without bytes if the driver calls it damaged.
    std::optional<FrameStamp> stamp;
  };

  explicit RingCamera(const CameraSettings& settings);

  // The oldest filled buffer, without waiting. Both throw RigFault if the camera is gone.
  virtual std::optional<FilledBuffer> Dequeue() = 0;
  virtual void Requeue(int slot) = 0;

  // Call once the camera is running.
  void Started(const CameraSettings& settings, CameraInfo info);

 private:
  bool TakeNewest(Frame& frame);
  bool IsLiveStamp(const std::optional<FrameStamp>& stamp);

  CameraInfo info_;
  PictureDecoder decoder_;
  double max_age_s_;
  double last_empty_s_ = 0;
  std::optional<FrameStamp> last_stamp_;
  std::int64_t frames_seen_ = 0;
};

}  // namespace tiltd
