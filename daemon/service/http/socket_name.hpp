// Lets a Unix socket have a long path.
#pragma once

#include <filesystem>
#include <string>

#include "planner/base/descriptor.hpp"

namespace tiltd {

// A name for a socket that fits an address, which holds only 107 bytes of path.
class SocketName {
 public:
  explicit SocketName(const std::filesystem::path& path);
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  Descriptor folder_;
  std::string text_;
};

}  // namespace tiltd
