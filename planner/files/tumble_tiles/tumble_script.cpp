// TumbleTiles' move scripts: strings of N, E, S and W.
#include <fmt/core.h>

#include <cctype>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"
#include "planner/files/tumble_tiles/tumble_tiles.hpp"

namespace tiltd {

std::vector<Move> ParseTumbleScript(std::string_view text, const std::string& file) {
  std::vector<Move> moves;
  for (int line = 1; !text.empty(); text.remove_prefix(1)) {
    const auto letter = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
    if (const std::size_t move = kTumbleScriptLetters.find(letter); move < kAllMoves.size()) {
      moves.push_back(kAllMoves[move]);
    } else if (letter == '\n') {
      ++line;
    } else if (std::string_view(" \t,;").find(letter) == std::string_view::npos) {
      throw InputError({file, line}, fmt::format("{} is not a move; a script holds N, E, S and W",
                                                 Quoted(FirstCharacter(text))));
    }
  }
  if (moves.empty()) throw InputError({file}, "has no moves; a script holds N, E, S and W");
  return moves;
}

std::string FormatTumbleScript(const Plan& plan) {
  std::string script;
  for (int step = 1; step <= plan.steps; ++step) {
    script += kTumbleScriptLetters[static_cast<int>(plan.MoveAt(step))];
  }
  return script;
}

}  // namespace tiltd
