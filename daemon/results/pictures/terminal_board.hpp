// Draws a board in a terminal's window.
#pragma once

#include <string>
#include <vector>

#include "planner/model/board.hpp"

namespace tiltd {

struct TerminalWindow {
  int columns = 80;
  int lines = 24;
  bool has_colour = true;
  Cell corner;  // The cell at the top left, where the board does not fit.
};

// Two columns per cell if that fits; else, with colour, two cells per character.
// Pulls `window.corner` back as far as is needed to keep the window on the board.
std::vector<std::string> DrawInTerminal(const Board& board, const std::vector<Tile>& tiles,
                                        TerminalWindow& window);

}  // namespace tiltd
