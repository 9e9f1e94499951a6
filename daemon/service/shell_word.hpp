// For commands that tiltd suggests.
#pragma once

#include <algorithm>
#include <cctype>
#include <string>
#include <string_view>

namespace tiltd {

// `text` as one word for a shell, quoted only where it must be.
inline std::string ShellWord(std::string_view text) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("-_./").find(letter) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + '\'';
}

}  // namespace tiltd
