// Small inputs that several tests share, and a way to read what a reader says of a bad one.
#pragma once

#include <string>
#include <string_view>

#include "planner/base/errors.hpp"

namespace tiltd {

// Delivers four bars of three tiles, on moves 3, 7, 11 and 15.
inline constexpr std::string_view kBarPlan = R"(format: 1
name: bar
bonding: unlike
moves: ruld
steps: 15
copies: 4
target: |
  #
  #
  #
board: |
  ######
  #R#O.#
  #R#O.#
  #R#O.#
  #R...#
  ####.#
  ##B#.#
  ##B#.#
  ##B#.#
  ##B..#
  #R##.#
  #R##.#
  #R##.#
  #R...#
  ######
)";

inline std::string Replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

// ASCII as UTF-16 with a byte-order mark, as Windows saves "Unicode".
inline std::string AsUtf16(std::string_view ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : ascii) bytes += {letter, '\0'};
  return bytes;
}

// The message of the InputError that `read` throws.
template <class Read>
std::string RefusalOf(Read read) {
  try {
    read();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

}  // namespace tiltd
