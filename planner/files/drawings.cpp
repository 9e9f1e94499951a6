#include "planner/files/drawings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"
#include "planner/files/matrices/matrix_in_table.hpp"
#include "planner/files/matrices/text_rows.hpp"
#include "planner/files/shape_rows.hpp"
#include "planner/files/shapes/table_shape.hpp"

namespace tiltd {
namespace {

constexpr std::string_view kEmojiSelector = "\xEF\xB8\x8F";
constexpr std::size_t kMaxBoardTiles = 16'000'000;

std::size_t CountBoardTiles(std::string_view text, const Origin& origin) {
  std::size_t count = 0;
  for (const char symbol : text) {
    if (symbol < 'B' || symbol == 'O' || symbol == 'o' || ++count <= kMaxBoardTiles) continue;
    throw InputError(
        origin, fmt::format("the board is past the limit of {} tiles; load fewer", kMaxBoardTiles));
  }
  return count;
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
                                           Quoted(FirstCharacter(row.substr(x))), x + 1));
    }
  }
  ++board.height;
}

// Turns rows that were pasted from a spreadsheet or a CSV file into plain ones.
class PastedBoardRows {
 public:
  explicit PastedBoardRows(std::string_view text) {
    constexpr std::size_t kBytesToLookAt = 1 << 20;
    for (std::string_view start = text.substr(0, kBytesToLookAt); !start.empty() && !separator_;) {
      const std::string_view row = Trim(TakeLine(start));
      for (const char separator : {' ', ',', ';', '\t'}) {
        if (row.find(separator) != std::string_view::npos) separator_ = separator;
      }
    }
    if (!separator_) return;
    blank_is_free_ = text.find('.') == std::string_view::npos;
    // Where nothing else draws a free cell, a space may be meant as one.
    if (blank_is_free_ && separator_ == ' ') separator_.reset();
  }

  // Valid until the next call.
  std::string_view Plain(std::string_view line, const Origin& origin) {
    if (!separator_ || line.size() > 8 * kMaxBoardSide) return Trim(line);
    if (blank_is_free_) {
      const char indentation = line.starts_with('\t') ? '\t' : ' ';
      line.remove_prefix(std::min(line.find_first_not_of(indentation), line.size()));
    } else {
      line = Trim(line);
      while (line.ends_with(*separator_)) line.remove_suffix(1);
    }
    row_.clear();
    for (std::size_t begin = 0, end = 0; !line.empty() && begin <= line.size(); begin = ++end) {
      while (end < line.size() && line[end] != *separator_) ++end;
      const std::string_view cell = end == begin + 1 && line[begin] > ' '
                                        ? line.substr(begin, 1)
                                        : Trim(line.substr(begin, end - begin));
      if (cell.empty() ? !blank_is_free_ : FirstCharacter(cell).size() != cell.size()) {
        throw InputError(
            origin,
            fmt::format("the board has {} between its cells, but cell {} of this row is {}; give "
                        "each cell one character, with '.' for a free one",
                        separator_ == '\t'  ? "tabs"
                        : separator_ == ' ' ? "spaces"
                                            : "separators",
                        row_.size() + 1, cell.empty() ? "empty" : Quoted(cell)));
      }
      row_.append(cell.empty() ? "." : cell);
    }
    return row_;
  }

 private:
  std::optional<char> separator_;
  bool blank_is_free_ = false;
  std::string row_;
};

class DrawingReader {
 public:
  void ReadRow(std::string_view row, const Origin& origin) {
    CheckIndentation(row, origin);
    const int y = static_cast<int>(tiles_.row_lines.size());
    tiles_.row_lines.push_back(origin.line);
    for (int x = 0; !row.empty(); ++x) {
      const std::string_view symbol = FirstCharacter(row);
      row.remove_prefix(symbol.size());
      if (symbol.size() > 1 && row.starts_with(kEmojiSelector)) row.remove_prefix(3);
      if (symbol[0] == ' ' || (symbol[0] == '\t' && x < static_cast<int>(tabs_.size()))) continue;
      const std::optional<bool> is_tile = IsTileSymbol(symbol);
      if (!is_tile) {
        throw InputError(origin, fmt::format("{} in column {} is not part of a drawing; use '#' "
                                             "for a tile and '.' for none",
                                             symbol == "\t" ? "the tab" : Quoted(symbol), x + 1));
      }
      if (first_x_ < 0) first_x_ = x;
      if (pitch_ != 1) pitch_ = std::gcd(pitch_, x - first_x_);
      spaces_may_separate_ |= !*is_tile || symbol[0] == '1';
      if (*is_tile) tiles_.Add({x, y}, origin);
    }
  }

  Shape Finish(const Origin& origin) {
    if (pitch_ <= 1) return tiles_.Finish(origin);
    if (!spaces_may_separate_) {
      return tiles_.Finish(origin, ", and remove spaces that only separate cells");
    }
    for (Cell& cell : tiles_.cells) cell.x /= pitch_;
    return tiles_.Finish(origin);
  }

 private:
  // A tab has no fixed width, so it is harmless only where every row has it.
  void CheckIndentation(std::string_view row, const Origin& origin) {
    const std::string_view indentation = row.substr(0, row.find_first_not_of(" \t"));
    const std::string_view tabs = indentation.substr(0, indentation.rfind('\t') + 1);
    if (tiles_.row_lines.empty()) tabs_ = tabs;
    if (tabs == tabs_) return;
    throw InputError(origin,
                     "this row is indented with other tabs than the first, so its columns are "
                     "ambiguous; use spaces or '.' instead");
  }

  ShapeTiles tiles_;
  std::string_view tabs_;
  int first_x_ = -1;
  int pitch_ = 0;  // Of the columns that hold symbols: 2 in "# . #".
  bool spaces_may_separate_ = false;
};

}  // namespace

Board ParseBoardDrawing(std::string_view text, const Origin& origin) {
  Board board;
  board.tiles.reserve(CountBoardTiles(text, origin));
  board.ground.reserve(std::min(text.size(), kMaxBoardCells));
  Origin here = origin;
  PastedBoardRows pasted(text);
  while (!text.empty()) {
    const std::string_view row = pasted.Plain(TakeLine(text), here);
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
  if (text.find('\t') != std::string_view::npos) {
    std::vector<std::string> unwanted;
    if (const auto pasted = ReadMatrixInTable({text, origin}, kShapeLegend, unwanted)) {
      return ShapeOfMatrix(*pasted, origin, unwanted);
    }
  }
  DrawingReader reader;
  TextRows rows(text, origin);
  while (const std::optional<std::string_view> row = rows.Next()) {
    reader.ReadRow(*row, rows.origin());
  }
  return reader.Finish(origin);
}

}  // namespace tiltd
