// Drains a ring of buffers and judges the age of the last frame in it.
#include "drivers/camera/ring_camera.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/camera/device_files.hpp"

namespace tiltd {
namespace {

// A stamp that has moved on by less than this share of a frame's period is frozen.
constexpr double kLeastStampAdvance = 0.1;
constexpr int kLooksPerMaxAge = 4;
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
  const bool has_raw_shutter = settings.kind == CameraKind::kIeee1394 && settings.shutter_raw >= 0;
  if (!has_raw_shutter && settings.shutter_ms > 1000 / info_.fps) {
    info_.warnings.push_back(
        fmt::format("the shutter is open for longer than a frame lasts. Set camera.shutter_ms "
                    "below {:.3g} and add light",
                    1000 / info_.fps));
  }
}

bool RingCamera::Grab(Frame& frame, double timeout_s) {
  const double deadline_s = WallClockSeconds() + timeout_s;
  while (!TakeNewest(frame)) {
    const double now_s = WallClockSeconds();
    if (now_s >= deadline_s) return false;
    // Finding the ring empty now and then is what shows the next frame to be new.
    const double look_s = std::min(deadline_s, now_s + max_age_s_ / kLooksPerMaxAge);
    const bool signalled = !WaitUntilReadable(descriptor(), look_s) && WallClockSeconds() < look_s;
    if (signalled) return false;
  }
  return true;
}

bool RingCamera::IsLiveStamp(const std::optional<FrameStamp>& stamp) {
  const std::optional<FrameStamp> last = std::exchange(last_stamp_, stamp);
  return stamp && (!last || stamp->time_s - last->time_s > kLeastStampAdvance / info_.fps);
}

// Stamps can freeze, wrap after 8 s and jump with the calendar. So a stamp may show a frame to be
// old, but only our own clock shows it to be new: the ring was empty a moment ago.
bool RingCamera::TakeNewest(Frame& frame) {
  const double arrived_after_s = last_empty_s_;
  const double period_s = 1 / info_.fps;
  std::optional<FilledBuffer> newest;
  bool stamped = false;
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
    stamped = IsLiveStamp(next->stamp);
    // The transfer itself takes up to a period.
    taken_s = stamped ? asked_s - std::max(0.0, next->stamp->age_s) : arrived_after_s - period_s;
  }
  if (!newest) return false;

  // A reader that wakes for each frame last found the ring empty a period ago.
  const double oldest_s = stamped ? std::min(taken_s, arrived_after_s) : taken_s;
  const bool fresh = WallClockSeconds() - oldest_s <= max_age_s_ + period_s;
  const bool usable = fresh && decoder_.Decode(newest->picture, frame.image);
  Requeue(newest->slot);
  if (usable) {
    frame.time_s = taken_s;
    frame.index = frames_seen_ - 1;
  }
  return usable;
}

}  // namespace tiltd
