#include "planner/files/shapes/table_shape.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "planner/base/text.hpp"
#include "planner/files/shape_rows.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxListedCells = 1'000'000;
constexpr int kMaxListedCoordinate = 1'000'000;
constexpr int kLargestMazeValue = 3;

std::optional<int> ValueOfShapeSymbol(std::string_view symbol) {
  if (const std::optional<bool> is_tile = IsTileSymbol(symbol)) return *is_tile ? 1 : 0;
  return symbol.size() == 3 && Lowercase(symbol) == "nan" ? std::optional(0) : std::nullopt;
}

std::string NoShapeCellMessage(std::string_view value, std::size_t column) {
  return fmt::format(
      "{} in column {} is neither 1 (a tile) nor 0 or empty (none); correct it{}", Quoted(value),
      column, value == "2" || value == "3" ? ", or use 'tiltd import' if this is a maze" : "");
}

// Whether the first of two headings is that of the rows; nothing unless they name both axes.
std::optional<bool> HeadingsPutRowsFirst(std::string_view headings) {
  constexpr std::size_t kLongestHeadings = 200;
  const std::string lower = Lowercase(headings.substr(0, kLongestHeadings));
  const std::vector<std::string_view> words = SplitAt(lower, ",;|\t \"'#%");
  if (words.size() < 2 || words.size() > 3) return std::nullopt;
  const auto is_row = [](std::string_view word) {
    return word.starts_with("row") || word == "r" || word == "y" || word == "i";
  };
  const auto is_column = [](std::string_view word) {
    return word.starts_with("col") || word == "c" || word == "x" || word == "j";
  };
  const std::string_view first = words[words.size() - 2];
  if (is_row(first) && is_column(words.back())) return true;
  return is_column(first) && is_row(words.back()) ? std::optional(false) : std::nullopt;
}

class TableReader {
 public:
  TableReader(const WrittenMatrix& matrix, const Origin& origin, std::vector<std::string>& notes)
      : matrix_(matrix),
        table_(matrix.table),
        corner_(matrix.corner),
        origin_(origin),
        notes_(notes) {}

  Shape Read() {
    if (table_.height() == 0) return ShapeTiles().Finish(origin_);
    const std::optional<bool> rows_first = HeadingsPutRowsFirst(matrix_.headings);
    std::optional<std::vector<Cell>> pairs = ReadPairs(matrix_.transposed);
    const bool is_binary = IsBinary();
    if (pairs && (!is_binary || rows_first || (matrix_.has_tuples && !HasRepeats(*pairs)))) {
      // A narrow matrix with a stray 2 or 3 repeats its rows.
      if (rows_first || !HasRepeats(*pairs) || LargestOf(*pairs) > kLargestMazeValue) {
        return ShapeOfPairs(std::move(*pairs), rows_first);
      }
    }
    if (is_binary && pairs && pairs->size() > 1 && !HasRepeats(*pairs) &&
        std::ranges::count(*pairs, Cell{}) > 0) {
      Note("read as a matrix of 0 and 1; if it is a list of cells, head it with 'row,column'");
    }
    if (!is_binary && matrix_.is_code) {
      pairs = ReadPairs(!matrix_.transposed);
      if (pairs && !HasRepeats(*pairs) && IsConnected(MakeShape(*pairs))) {
        return ShapeOfPairs(std::move(*pairs), std::nullopt);
      }
    }
    const bool has_other_marks = !is_binary && MarksTilesOtherwise();
    if (has_other_marks) Note("every number but 0 was read as a tile");
    return ShapeOfRows(has_other_marks);
  }

 private:
  void Note(std::string_view note) { notes_.push_back(fmt::format("{}: {}", origin_.file, note)); }

  [[nodiscard]] std::span<const int> Row(int y) const { return table_.Row(y).subspan(corner_.x); }

  [[nodiscard]] bool IsBinary() const {
    for (int y = corner_.y; y < table_.height(); ++y) {
      for (const int value : Row(y)) {
        if (value != 0 && value != 1 && value != kTableBlank) return false;
      }
    }
    return true;
  }

  // A picture's 255, or the 2 and 3 of red and blue tiles where no 1 would make a maze of it.
  [[nodiscard]] bool MarksTilesOtherwise() const {
    constexpr int kBrightest = 255;
    bool are_bright = true;
    bool are_coloured = true;
    for (int y = 0; y < matrix_.height() && (are_bright || are_coloured); ++y) {
      for (const int value : matrix_.Row(y)) {
        if (value == 0 || value == kTableBlank) continue;
        are_bright = are_bright && value == kBrightest;
        are_coloured = are_coloured && (value == 2 || value == 3);
      }
    }
    return are_bright || are_coloured;
  }

  // The first number of each pair as y. Stops one past the limit.
  [[nodiscard]] std::optional<std::vector<Cell>> ReadPairs(bool from_two_rows) const {
    std::vector<Cell> pairs;
    const auto is_number = [](int value) { return value > kTableBlank; };
    if (from_two_rows) {
      if (table_.height() != 2 || table_.first_row_with_symbol()) return std::nullopt;
      for (std::size_t x = 0; x < Row(0).size() && x <= kMaxListedCells; ++x) {
        if (!is_number(Row(0)[x]) || !is_number(Row(1)[x])) return std::nullopt;
        pairs.push_back({Row(1)[x], Row(0)[x]});
      }
      return pairs;
    }
    std::optional<std::size_t> indent;
    for (int y = corner_.y; y < table_.height() && pairs.size() <= kMaxListedCells; ++y) {
      std::span<const int> row = Row(y);
      while (!row.empty() && row.back() == kTableBlank) row = row.first(row.size() - 1);
      if (row.empty()) continue;
      const auto is_filled = [](int value) { return value != kTableBlank; };
      if (!indent) indent = std::ranges::find_if(row, is_filled) - row.begin();
      if (row.size() != *indent + 2 || std::ranges::count_if(row, is_filled) != 2 ||
          !is_number(row[*indent]) || !is_number(row.back()) ||
          y == table_.first_row_with_symbol()) {
        const bool is_list =
            HeadingsPutRowsFirst(matrix_.headings) || LargestOf(pairs) > kLargestMazeValue;
        if (!is_list) return std::nullopt;
        throw InputError({origin_.file, table_.LineOf(y)},
                         "this is a list of cells, but here it has no pair of whole numbers; give "
                         "the cell's row and column");
      }
      pairs.push_back({row.back(), row[*indent]});
    }
    return pairs.empty() ? std::nullopt : std::optional(std::move(pairs));
  }

  static bool HasRepeats(const std::vector<Cell>& pairs) {
    constexpr std::size_t kSampledPairs = 1000;  // Small values repeat long before this.
    std::vector<Cell> sample(pairs.begin(), pairs.begin() + std::min(pairs.size(), kSampledPairs));
    std::sort(sample.begin(), sample.end());
    return std::ranges::adjacent_find(sample) != sample.end();
  }

  static int LargestOf(const std::vector<Cell>& pairs) {
    int largest = 0;
    for (const Cell pair : pairs) largest = std::max({largest, std::abs(pair.x), std::abs(pair.y)});
    return largest;
  }

  Shape ShapeOfPairs(std::vector<Cell> pairs, std::optional<bool> rows_first) {
    const std::size_t listed = pairs.size();
    if (listed > kMaxListedCells || LargestOf(pairs) > kMaxListedCoordinate) {
      throw InputError(origin_,
                       fmt::format("the list is past the limit of {} cells, or of {} for a "
                                   "row or column; make the shape smaller",
                                   kMaxListedCells, kMaxListedCoordinate));
    }
    if (!rows_first) Note("read as a list of cells, each its row and then its column");
    if (!rows_first.value_or(true)) {
      for (Cell& pair : pairs) pair = {pair.y, pair.x};
    }
    ShapeTiles tiles{MakeShape(std::move(pairs)).cells};
    if (tiles.cells.size() < listed) {
      Note(fmt::format("of its {} pairs, only {} are different cells", listed, tiles.cells.size()));
    }
    return tiles.Finish(origin_);
  }

  [[nodiscard]] Shape ShapeOfRows(bool any_number_is_a_tile) const {
    ShapeTiles tiles;
    Origin here = origin_;
    const int height = table_.height() - corner_.y;
    const auto add = [&](int x, int y) {
      const int value = Row(corner_.y + y)[x];
      if (value == 0 || value == kTableBlank) return;
      if (value != 1 && !any_number_is_a_tile)
        table_.RefuseValue(corner_ + Cell{x, y}, origin_.file);
      here.line = table_.LineOf(corner_.y + y);
      tiles.Add(matrix_.transposed ? Cell{y, x} : Cell{x, y}, here);
    };
    if (matrix_.transposed) {
      for (int x = 0; x < std::ssize(Row(0)); ++x) {
        for (int y = 0; y < height; ++y) add(x, y);
      }
      return tiles.Finish(origin_);
    }
    for (int y = 0; y < height; ++y) {
      tiles.row_lines.push_back(table_.LineOf(corner_.y + y));
      for (int x = 0, width = Row(corner_.y + y).size(); x < width; ++x) add(x, y);
    }
    return tiles.Finish(origin_);
  }

  const WrittenMatrix& matrix_;
  const ValueTable& table_;
  Cell corner_;
  const Origin& origin_;
  std::vector<std::string>& notes_;
};

}  // namespace

const CellLegend kShapeLegend{1, ValueOfShapeSymbol, NoShapeCellMessage};

Shape ShapeOfMatrix(const WrittenMatrix& matrix, const Origin& origin,
                    std::vector<std::string>& notes) {
  return TableReader(matrix, origin, notes).Read();
}

}  // namespace tiltd
