// Drains a ring of buffers and judges the age of the last frame in it.
#include "drivers/camera/ring_camera.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/camera/device_files.hpp"

namespace tiltd {
namespace {

// libdc1394 works out a frame's age modulo 8 s, so after a long absence its word is worthless.
constexpr double kLongestTrustedAbsence_s = 4;
constexpr int kMostFramesPerDrain = 64;

}  // namespace

RingCamera::RingCamera(const CameraSettings& settings)
    : decoder_(settings), max_age_s_(settings.max_age_ms / 1000) {}

void RingCamera::Started(const CameraSettings& settings, CameraInfo info) {
  info_ = std::move(info);
  last_empty_s_ = WallClockSeconds();
  if (info_.fps < 0.95 * settings.fps) {
    info_.warnings.push_back(fmt::format(
        "the camera gives {:.3g} frames/s, not {:g}. Choose a smaller picture or 8 bits, or lower "
        "camera.fps",
        info_.fps, settings.fps));
  }
  if (settings.shutter_ms > 1000 / info_.fps) {
    info_.warnings.push_back(
        fmt::format("the shutter is open for longer than a frame lasts. Set camera.shutter_ms "
                    "below {:.3g} and add light",
                    1000 / info_.fps));
  }
}

bool RingCamera::Grab(Frame& frame, double timeout_s) {
  const double deadline_s = WallClockSeconds() + timeout_s;
  while (!TakeNewest(frame)) {
    if (!WaitUntilReadable(descriptor(), deadline_s)) return false;
  }
  return true;
}

bool RingCamera::TakeNewest(Frame& frame) {
  const double arrived_after_s = last_empty_s_;
  const double period_s = 1 / info_.fps;
  std::optional<FilledBuffer> newest;
  double taken_s = 0;
  for (int count = 0; count < kMostFramesPerDrain; ++count) {
    const double asked_s = WallClockSeconds();
    const std::optional<FilledBuffer> next = Dequeue();
    if (!next) {
      last_empty_s_ = asked_s;
      break;
    }
    if (newest) Requeue(newest->slot);
    newest = next;
    ++frames_seen_;
    const bool stamped = next->age_s && asked_s - arrived_after_s < kLongestTrustedAbsence_s;
    taken_s = stamped ? asked_s - std::max(0.0, *next->age_s) : arrived_after_s - period_s;
  }
  if (!newest) return false;

  // The transfer itself takes up to a period.
  const bool fresh = WallClockSeconds() - taken_s <= max_age_s_ + period_s;
  const bool usable = fresh && decoder_.Decode(newest->picture, frame.image);
  Requeue(newest->slot);
  if (usable) {
    frame.time_s = taken_s;
    frame.index = frames_seen_ - 1;
  }
  return usable;
}

}  // namespace tiltd
