#include "planner/files/matrices/table_labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// Whether the values are 0, 1, 2... or 1, 2, 3...
template <class ValueAt>
bool CountsUp(int count, ValueAt value_at) {
  if (count == 0 || (value_at(0) != 0 && value_at(0) != 1)) return false;
  for (int index = 1; index < count; ++index) {
    if (value_at(index) != value_at(0) + index) return false;
  }
  return true;
}

std::span<const int> WithoutBlankEnd(std::span<const int> row) {
  while (row.size() > 1 && row.back() == kTableBlank) row = row.first(row.size() - 1);
  return row;
}

// "4 5" above four rows of five values, either way round.
bool StatesSize(std::span<const int> first, int rows, int columns) {
  return first.size() == 2 && columns > 2 &&
         std::minmax(first[0], first[1]) == std::minmax(rows, columns);
}

// "A B C", as opposed to a title that happens to have as many words.
bool NameColumns(std::string_view headings, std::size_t columns) {
  constexpr std::size_t kExaminedOfHeadings = 1 << 16;
  const auto words = SplitAt(headings.substr(0, kExaminedOfHeadings), ",;\t ");
  return words.size() == columns && std::ranges::all_of(words, [&](std::string_view word) {
           return word.size() == words[0].size();
         });
}

}  // namespace

void SkipTableLabels(WrittenMatrix& matrix, int largest_number, const std::string& file,
                     std::vector<std::string>& notes) {
  const ValueTable& table = matrix.table;
  int height = table.height();
  while (height > 0 && WithoutBlankEnd(table.Row(height - 1)).back() == kTableBlank) --height;
  if (height == 0) return;
  const auto note = [&](std::string_view text) {
    notes.push_back(fmt::format("{}: {}", file, text));
  };
  const auto first_column_counts_up = [&](int top) {
    return CountsUp(height - top, [&](int y) { return table.Row(top + y)[0]; });
  };
  const std::span<const int> first = WithoutBlankEnd(table.Row(0));
  std::size_t width = 0;
  for (int y = height > 1 ? 1 : 0; y < height; ++y) {
    width = std::max(width, WithoutBlankEnd(table.Row(y)).size());
  }
  const bool has_corner = first[0] == kTableBlank || first[0] == kTableWord;
  const std::span<const int> numbers = first.subspan(has_corner ? 1 : 0);
  bool has_row_labels = matrix.headings.find_first_of(",;\t") == 0 ||
                        matrix.headings.starts_with("\"\"") ||
                        (height > 2 && NameColumns(matrix.headings, width - 1));
  if (!matrix.has_empty_cells && StatesSize(first, height - 1, static_cast<int>(width))) {
    matrix.corner.y = 1;
    note("the numbers in its first row were taken as its size");
  } else if (height > 1 && CountsUp(numbers.size(), [&](int x) { return numbers[x]; })) {
    const bool is_offset = first_column_counts_up(1) &&
                           (has_corner ? numbers.size() + 1 >= width
                                       : numbers.size() + 1 == width && !matrix.has_empty_cells);
    const bool are_no_cells = numbers.size() > 2 && numbers.back() > largest_number;
    if (is_offset ? numbers[0] == 0 || numbers.back() > 1 : are_no_cells) {
      matrix.corner.y = 1;
      has_row_labels = is_offset;
      note("the numbers in its first row were taken as headings");
    } else if (numbers.size() > 2) {
      note("its first row was read as cells; if it numbers the columns, remove it");
    }
  }
  // Of the labels a, b, c..., some are also the symbols of cells.
  const int rows = height - matrix.corner.y;
  int words = 0;
  for (int y = matrix.corner.y; y < height; ++y) words += table.Row(y)[0] == kTableWord ? 1 : 0;
  const bool has_words = words == rows || (words > 1 && 2 * words > rows);
  const bool passes_cells = width > 2 && table.Row(height - 1)[0] > largest_number;
  if ((has_words && width > 1) ||
      ((has_row_labels || passes_cells) && first_column_counts_up(matrix.corner.y))) {
    matrix.corner.x = 1;
    note("its first column was taken as the rows' labels");
  }
}

}  // namespace tiltd
