#include "daemon/results/pictures/terminal_board.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace tiltd {
namespace {

// Of the 256 colours that terminals share.
int TerminalColour(char symbol) {
  constexpr std::array kColours = {239, 255, 151, 160, 26};
  return kColours[std::string_view("#.ORB").find(symbol)];
}

std::vector<std::string> CropBoard(const Board& board, const std::vector<Tile>& tiles, Cell corner,
                                   Cell size) {
  Board crop = MakeBoard(size.x, size.y, Ground::kWall);
  for (int y = 0; y < size.y; ++y) {
    for (int x = 0; x < size.x; ++x) crop.Set({x, y}, board.At(corner + Cell{x, y}));
  }
  for (const Tile& tile : tiles) crop.tiles.push_back({tile.cell - corner, tile.colour});
  return DrawBoard(crop, crop.tiles);
}

class PaintedLine {
 public:
  void Add(std::string_view text, int foreground, int background) {
    if (colours_ != std::pair(foreground, background)) {
      line_ += fmt::format("\x1B[38;5;{};48;5;{}m", foreground, background);
    }
    colours_ = {foreground, background};
    line_ += text;
  }
  [[nodiscard]] std::string Finish() const { return line_ + "\x1B[m"; }

 private:
  std::string line_;
  std::pair<int, int> colours_{-1, -1};
};

std::string WideLine(const std::string& row) {
  PaintedLine line;
  for (const char symbol : row) {
    const bool is_tile = symbol == 'R' || symbol == 'B';
    line.Add(std::string{is_tile ? symbol : ' ', ' '}, TerminalColour('.'), TerminalColour(symbol));
  }
  return line.Finish();
}

std::string HalfHeightLine(const std::string& upper, const std::string& lower) {
  PaintedLine line;
  for (std::size_t x = 0; x < upper.size(); ++x) {
    line.Add("▀", TerminalColour(upper[x]), TerminalColour(lower[x]));
  }
  return line.Finish();
}

}  // namespace

std::vector<std::string> DrawInTerminal(const Board& board, const std::vector<Tile>& tiles,
                                        TerminalWindow& window) {
  const bool is_wide = 2 * board.width <= window.columns && board.height <= window.lines;
  const bool is_halved = window.has_colour && !is_wide;
  const Cell size{std::min(board.width, window.columns),
                  std::min(board.height, window.lines * (is_halved ? 2 : 1))};
  window.corner = {std::clamp(window.corner.x, 0, board.width - size.x),
                   std::clamp(window.corner.y, 0, board.height - size.y)};
  std::vector<std::string> rows = CropBoard(board, tiles, window.corner, size);
  if (!window.has_colour) return rows;
  rows.emplace_back(size.x, '#');
  std::vector<std::string> lines;
  for (int y = 0; y < size.y; y += is_halved ? 2 : 1) {
    lines.push_back(is_halved ? HalfHeightLine(rows[y], rows[y + 1]) : WideLine(rows[y]));
  }
  return lines;
}

}  // namespace tiltd
