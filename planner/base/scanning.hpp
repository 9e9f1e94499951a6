// Walks through large UTF-8 text without copying it.
#pragma once

#include <algorithm>
#include <string_view>

namespace tiltd {

// Removes the first line from `text` and returns it, without its line end.
inline std::string_view TakeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

// All the bytes of the first character. `text` is not empty.
inline std::string_view FirstCharacter(std::string_view text) {
  std::size_t size = 1;
  while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;
  return {text.data(), size};
}

}  // namespace tiltd
