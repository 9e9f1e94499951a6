#include "daemon/service/log_tail.hpp"

#include <algorithm>

#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kFirstReadBytes = 32 << 10;
constexpr std::size_t kLongestLineBytes = 32 * kMebibyte;

}  // namespace

std::optional<std::string_view> LogTail::NextLine() {
  // Half a line is read afresh, since a writer that resumes after a crash replaces it.
  for (std::size_t size = kFirstReadBytes; unread_.find('\n') == std::string_view::npos;
       size *= 2) {
    buffer_.resize(size);
    const ssize_t count = pread(file_.get(), buffer_.data(), size, offset_);
    unread_ = {buffer_.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))};
    const bool at_end = unread_.size() < size || size >= kLongestLineBytes;
    if (at_end && unread_.find('\n') == std::string_view::npos) return std::nullopt;
  }
  const std::string_view line = unread_.substr(0, unread_.find('\n'));
  unread_.remove_prefix(line.size() + 1);
  offset_ += line.size() + 1;
  return line;
}

}  // namespace tiltd
