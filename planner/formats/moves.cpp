#include "planner/formats/moves.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "planner/formats/text.hpp"

namespace tiltd {

std::vector<Move> ParseMoves(std::string_view text, const Origin& origin) {
  std::vector<Move> moves;
  const std::string lower = Lowercase(text);
  for (const std::string_view token : SplitAt(lower, " \t\n,;<>[]()-")) {
    for (std::string_view rest = token; !rest.empty();) {
      const auto* move = std::find_if(kAllMoves.begin(), kAllMoves.end(),
                                      [&](Move each) { return Letter(each) == rest[0]; });
      if (move == kAllMoves.end()) {
        throw InputError(origin, fmt::format("{} is not a move; use u, r, d and l, or up, right, "
                                             "down and left",
                                             Quoted(token)));
      }
      moves.push_back(*move);
      rest.remove_prefix(rest.starts_with(Word(*move)) ? Word(*move).size() : 1);
    }
  }
  if (moves.empty()) throw InputError(origin, "there are no moves; give some, such as 'drul'");
  return moves;
}

std::string FormatMoves(const std::vector<Move>& moves) {
  std::string letters;
  for (const Move move : moves) letters += Letter(move);
  return letters;
}

}  // namespace tiltd
