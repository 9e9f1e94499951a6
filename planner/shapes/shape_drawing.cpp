#include "planner/shapes/shape_drawing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "planner/formats/text.hpp"
#include "planner/model/disjoint_sets.hpp"
#include "planner/model/neighbours.hpp"
#include "planner/shapes/scanning.hpp"

namespace tiltd {
namespace {

constexpr auto kAsciiSymbols = [] {
  std::array<std::optional<bool>, 256> meanings;
  for (const char symbol : std::string_view("#xXrRbB1*@")) meanings[symbol] = std::optional(true);
  for (const char symbol : std::string_view(".0_-")) meanings[symbol] = std::optional(false);
  return meanings;
}();
constexpr std::array<std::string_view, 11> kWideTiles = {"█", "■", "▓", "▒",    "◼",   "▪",
                                                         "●", "×", "⬛", "🟥", "🟦"};
constexpr std::array<std::string_view, 6> kWideGaps = {"·", "□", "░", "◻", "▫", "⬜"};
constexpr std::string_view kEmojiSelector = "\xEF\xB8\x8F";

// '#' draws a tile too, so it opens a comment only before a word.
bool IsShapeComment(std::string_view row) {
  if (row.starts_with('%') || row.starts_with("//")) return true;
  if (!row.starts_with("# ")) return false;
  const std::string start = Lowercase(row.substr(0, 200));
  const auto is_foreign = [](char letter) {
    return letter >= 'a' && letter <= 'z' && !kAsciiSymbols[letter] && letter != 'o';
  };
  return std::count_if(start.begin(), start.end(), is_foreign) >= 2;
}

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

std::optional<bool> IsTileSymbol(std::string_view symbol) {
  if (symbol.size() == 1) return kAsciiSymbols[static_cast<unsigned char>(symbol[0])];
  if (std::find(kWideTiles.begin(), kWideTiles.end(), symbol) != kWideTiles.end()) return true;
  if (std::find(kWideGaps.begin(), kWideGaps.end(), symbol) != kWideGaps.end()) return false;
  return std::nullopt;
}

ShapeRows::ShapeRows(std::string_view text, Origin origin)
    : rest_(text), origin_(std::move(origin)) {
  --origin_.line;
}

std::optional<std::string_view> ShapeRows::Next() {
  while (!rest_.empty()) {
    const std::string_view line = TakeLine(rest_);
    ++origin_.line;
    if (++count_ > kMaxShapeLines) {
      throw InputError(origin_, fmt::format("the shape is past the limit of {} lines; check that "
                                            "it is the right file",
                                            kMaxShapeLines));
    }
    const std::string_view content = Trim(line);
    if (content.empty() || IsShapeComment(content)) continue;
    return std::string_view(line.begin(), content.end());
  }
  return std::nullopt;
}

void ShapeTiles::Add(Cell cell, const Origin& origin) {
  if (cells.size() == kMaxShapeTiles) {
    throw InputError(origin, fmt::format("the shape is past the limit of {} tiles; make it smaller",
                                         kMaxShapeTiles));
  }
  cells.push_back(cell);
}

Shape ShapeTiles::Finish(const Origin& origin, std::string_view hint) {
  if (cells.empty()) {
    throw InputError(origin, fmt::format("the shape is empty; give it at least one tile{}", hint));
  }
  int pieces = static_cast<int>(cells.size());
  DisjointSets sets(cells.size());
  ForEachTouchingPair(
      pieces, [&](int index) { return cells[index]; },
      [&](int a, int b) { pieces -= sets.Join(a, b) ? 1 : 0; });
  if (pieces == 1) return MakeShape(std::move(cells));
  int stray = 0;
  while (sets.Find(stray) == 0) ++stray;
  const Cell cell = cells[stray];
  throw InputError({origin.file, row_lines.empty() ? 0 : row_lines[cell.y]},
                   fmt::format("the shape is not connected: it has {} pieces, and the second "
                               "starts in row {}, column {}; join them along tile edges{}",
                               pieces, cell.y + 1, cell.x + 1, hint));
}

Shape ParseDrawnShape(std::string_view text, const Origin& origin) {
  DrawingReader reader;
  ShapeRows rows(text, origin);
  while (const std::optional<std::string_view> row = rows.Next()) {
    reader.ReadRow(*row, rows.origin());
  }
  return reader.Finish(origin);
}

}  // namespace tiltd
