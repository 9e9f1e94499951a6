// An open V4L2 device file.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "planner/base/descriptor.hpp"

namespace tiltd {

// As ioctl(2). Tests put a model of a driver here.
using Ioctl = std::function<int(int descriptor, unsigned long request, void* argument)>;

int SystemIoctl(int descriptor, unsigned long request, void* argument);

class V4l2Device {
 public:
  // Throws RigFault if the file cannot be opened.
  V4l2Device(const std::string& path, Ioctl ioctl);

  // On false, errno says why.
  bool Ask(unsigned long request, void* argument) const;
  // Throws RigFault, saying that the camera failed to do `action`.
  void Demand(unsigned long request, void* argument, std::string_view action) const;
  [[noreturn]] void ThrowFailure(std::string_view action) const;

  [[nodiscard]] int descriptor() const { return file_.get(); }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  std::string name_;
  Descriptor file_;
  Ioctl ioctl_;
};

}  // namespace tiltd
