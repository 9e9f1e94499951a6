// Requests to a V4L2 driver, and what its refusals mean.
#include "drivers/camera/v4l2/v4l2_device.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/ioctl.h>

#include <cstring>

#include "drivers/camera/device_files.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

std::string_view RemedyForCamera(int error) {
  switch (error) {
    case EACCES:
    case EPERM:
      return kJoinVideoGroup;
    case ENOENT:
      return "Plug the camera in, or correct camera.device; /dev/v4l/by-id has stable names";
    case EBUSY:
      return "Close the other program that uses it";
    case ENOSPC:
      return "The USB bus is out of bandwidth: give the camera a port of its own";
    default:
      return "Check its cable, and plug it in again";
  }
}

}  // namespace

int SystemIoctl(int descriptor, unsigned long request, void* argument) {
  return ioctl(descriptor, request, argument);
}

V4l2Device::V4l2Device(const std::string& path, Ioctl ioctl)
    : name_(Printable(path)),
      file_(open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY)),
      ioctl_(std::move(ioctl)) {
  if (!file_) ThrowFailure("open");
}

bool V4l2Device::Ask(unsigned long request, void* argument) const {
  while (ioctl_(file_.get(), request, argument) < 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

void V4l2Device::Demand(unsigned long request, void* argument, std::string_view action) const {
  if (!Ask(request, argument)) ThrowFailure(action);
}

void V4l2Device::ThrowFailure(std::string_view action) const {
  const int error = errno;
  throw RigFault(fmt::format("the camera {} failed to {}: {}. {}", name_, action,
                             std::strerror(error), RemedyForCamera(error)));
}

}  // namespace tiltd
