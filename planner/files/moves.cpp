#include "planner/files/moves.hpp"

#include <fmt/core.h>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {
namespace {

constexpr std::string_view kMoveSeparators = " \t\n,;<>[]()-";
constexpr std::array<std::string_view, 4> kMoveArrows = {"↑", "→", "↓", "←"};

// Removes one move or separator from the front of `text`, which is in lower case.
bool TakeMove(std::string_view& text, std::vector<Move>& moves) {
  const std::string_view symbol = FirstCharacter(text);
  for (const Move move : kAllMoves) {
    if (symbol[0] != Letter(move) && symbol != kMoveArrows[static_cast<int>(move)]) continue;
    moves.push_back(move);
    text.remove_prefix(text.starts_with(Word(move)) ? Word(move).size() : symbol.size());
    return true;
  }
  const bool is_separator =
      kMoveSeparators.find(symbol[0]) != std::string_view::npos || symbol == "⟨" || symbol == "⟩";
  if (is_separator) text.remove_prefix(symbol.size());
  return is_separator;
}

[[noreturn]] void RefuseMoveAt(std::string_view text, std::size_t at, const Origin& origin) {
  const std::size_t begin = text.find_last_of(kMoveSeparators, at) + 1;
  const std::string_view word = text.substr(begin, text.find_first_of(kMoveSeparators, at) - begin);
  const bool is_script = Lowercase(word).find_first_not_of("nesw") == std::string::npos;
  throw InputError(
      origin,
      fmt::format("{} is not a move; use u, r, d and l, or up, right, down and left{}",
                  Quoted(word), is_script ? " ('tiltd import --script' reads N, E, S and W)" : ""));
}

}  // namespace

std::vector<Move> ParseMoves(std::string_view text, const Origin& origin) {
  constexpr std::size_t kMaxMovesBytes = 2 * kMaxSteps;
  std::vector<Move> moves;
  const std::string lower = Lowercase(text.substr(0, kMaxMovesBytes));
  for (std::string_view rest = lower; !rest.empty();) {
    if (!TakeMove(rest, moves)) RefuseMoveAt(text, lower.size() - rest.size(), origin);
    if (moves.size() > kMaxSteps || text.size() > kMaxMovesBytes) {
      throw InputError(origin, fmt::format("the moves are past the limit of {} in {} characters; "
                                           "give one cycle, which 'steps' repeats",
                                           kMaxSteps, kMaxMovesBytes));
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
