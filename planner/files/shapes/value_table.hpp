// The values of a table or of a matrix in source code, before it is known what they stand for.
#pragma once

#include <array>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "planner/base/errors.hpp"
#include "planner/model/grid.hpp"

namespace tiltd {

inline constexpr int kTableWord = std::numeric_limits<int>::min();
inline constexpr int kTableBlank = kTableWord + 1;

// A whole number, with 1 for a tile's symbol and 0 for a gap's; else one of the two above.
int ParseTableValue(std::string_view text);

class ValueTable {
 public:
  // Only labels may be words, so one outside the first column is refused at once.
  void Add(std::string_view text, const Origin& origin);
  void EndRow() { is_open_ = false; }

  [[nodiscard]] int height() const { return static_cast<int>(rows_.size()); }
  [[nodiscard]] std::span<const int> Row(int y) const;
  [[nodiscard]] int LineOf(int y) const { return rows_[y].line; }
  // The first row with a value such as 'x' or NaN, which stands for 1 or 0 but is no number.
  [[nodiscard]] std::optional<int> first_row_with_symbol() const { return first_row_with_symbol_; }
  [[noreturn]] void RefuseValue(Cell cell, const std::string& file) const;

 private:
  struct RowStart {
    int index = 0;
    int line = 0;
  };

  std::vector<int> values_;
  std::vector<RowStart> rows_;
  bool is_open_ = false;
  std::optional<int> first_row_with_symbol_;
  std::vector<std::pair<Cell, std::string_view>> words_;    // With their places.
  std::array<std::string_view, 2> spellings_ = {"0", "1"};  // The latest of each, parsed already.
};

}  // namespace tiltd
