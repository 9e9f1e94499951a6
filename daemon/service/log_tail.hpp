// Follows a log as it grows. Clients are fed from the disk, so no run ever waits for one.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "planner/base/descriptor.hpp"

namespace tiltd {

class LogTail {
 public:
  LogTail(Descriptor file, std::int64_t offset) : file_(std::move(file)), offset_(offset) {}

  // The next whole line, which holds until the next call; or nothing for now.
  std::optional<std::string_view> NextLine();

  // Where the next line starts.
  [[nodiscard]] std::int64_t offset() const { return offset_; }

 private:
  Descriptor file_;
  std::int64_t offset_;
  std::string buffer_;
  std::string_view unread_;
};

}  // namespace tiltd
