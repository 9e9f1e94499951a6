#include "planner/formats/drawings.hpp"

#include <fmt/core.h>

#include "planner/formats/text.hpp"

namespace tiltd {
namespace {

std::string_view SymbolAt(std::string_view row, std::size_t column) {
  std::size_t end = column + 1;
  while (end < row.size() && (row[end] & 0xC0) == 0x80) ++end;
  return row.substr(column, end - column);
}

void AppendBoardRow(Board& board, std::string_view row, const Origin& origin) {
  for (int x = 0; x < static_cast<int>(row.size()); ++x) {
    const char symbol = row[x];
    if (symbol == '#' || symbol == '.') {
      board.ground.push_back(symbol == '#' ? Ground::kWall : Ground::kFree);
    } else if (symbol == 'O' || symbol == 'o') {
      board.ground.push_back(Ground::kOutlet);
    } else if (symbol == 'R' || symbol == 'r' || symbol == 'B' || symbol == 'b') {
      board.ground.push_back(Ground::kFree);
      const bool red = symbol == 'R' || symbol == 'r';
      board.tiles.push_back({{x, board.height}, red ? Colour::kRed : Colour::kBlue});
    } else {
      throw InputError(origin, fmt::format("{} in column {} is not a board cell; use '#' (wall), "
                                           "'.' (free), 'R' or 'B' (tile) or 'O' (outlet)",
                                           Quoted(SymbolAt(row, x)), x + 1));
    }
  }
  ++board.height;
}

}  // namespace

Board ParseBoardDrawing(std::string_view text, const Origin& origin) {
  Board board;
  Origin here = origin;
  for (const std::string_view line : SplitLines(text)) {
    const std::string_view row = Trim(line);
    if (!row.empty()) {
      if (row.size() > kMaxBoardSide || board.height >= kMaxBoardSide ||
          board.ground.size() + row.size() > kMaxBoardCells) {
        throw InputError(here, fmt::format("the board is past the limit of {} cells a side and {} "
                                           "in all; make it smaller",
                                           kMaxBoardSide, kMaxBoardCells));
      }
      if (board.height == 0) board.width = static_cast<int>(row.size());
      AppendBoardRow(board, row, here);
      if (static_cast<int>(row.size()) != board.width) {
        throw InputError(here, fmt::format("this row has {} cells but the first has {}; make all "
                                           "rows equally long",
                                           row.size(), board.width));
      }
    }
    ++here.line;
  }
  if (board.height == 0) {
    throw InputError(origin, "the board is empty; write 'board: |' and indent its rows below it");
  }
  return board;
}

Shape ParseShapeDrawing(std::string_view text, const Origin& origin) {
  std::vector<Cell> cells;
  int y = 0;
  Origin here = origin;
  for (const std::string_view row : SplitLines(text)) {
    for (int x = 0; x < static_cast<int>(row.size()); ++x) {
      if (std::string_view("#xXrRbB").find(row[x]) != std::string_view::npos) {
        cells.push_back({x, y});
      } else if (row[x] != '.' && row[x] != ' ' && row[x] != '\t') {
        throw InputError(here, fmt::format("{} is not part of a drawing; use '#' for a tile and "
                                           "'.' for none",
                                           Quoted(SymbolAt(row, x))));
      }
    }
    y += Trim(row).empty() ? 0 : 1;
    ++here.line;
  }
  Shape shape = MakeShape(std::move(cells));
  if (shape.cells.empty()) throw InputError(origin, "the shape is empty; draw its tiles with '#'");
  if (!IsConnected(shape)) {
    throw InputError(origin, "the shape is in several pieces; join its tiles along their edges");
  }
  return shape;
}

}  // namespace tiltd
