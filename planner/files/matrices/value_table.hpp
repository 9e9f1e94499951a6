// The values of a table or of a matrix in source code, before they become a shape or a maze.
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
inline constexpr int kLargestTableNumber = 1'000'000'000;

// What the cells of a shape, or those of a maze, are written with.
struct CellLegend {
  int largest_number;
  std::optional<int> (*value_of_symbol)(std::string_view symbol);
  // The message for a value that is no cell. `column` counts from 1.
  std::string (*describe_fault)(std::string_view value, std::size_t column);

  [[nodiscard]] bool HasSymbol(std::string_view symbol) const {
    return value_of_symbol(symbol).has_value();
  }
  // A whole number or a symbol's value; else kTableWord or kTableBlank.
  [[nodiscard]] int ValueOf(std::string_view text) const;
};

class ValueTable {
 public:
  explicit ValueTable(const CellLegend& legend) : legend_(&legend) {}

  // Returns the value. The text must outlive the table.
  int Add(std::string_view text, const Origin& origin);
  // The same, but only a label may be a word, so one outside the first column is refused at once.
  void AddCell(std::string_view text, const Origin& origin);
  void EndRow() { is_open_ = false; }

  [[nodiscard]] int height() const { return static_cast<int>(rows_.size()); }
  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] std::size_t word_count() const { return word_count_; }
  [[nodiscard]] std::span<const int> Row(int y) const;
  [[nodiscard]] int LineOf(int y) const { return rows_[y].line; }
  // The first row with a value such as 'x' or NaN, which stands for 1 or 0 but is no number.
  [[nodiscard]] std::optional<int> first_row_with_symbol() const { return first_row_with_symbol_; }
  [[noreturn]] void RefuseValue(Cell cell, const std::string& file) const;
  void RefuseAnyWord(const std::string& file) const;

 private:
  struct RowStart {
    int index = 0;
    int line = 0;
  };

  int Parse(std::string_view text);

  const CellLegend* legend_;
  std::vector<int> values_;
  std::vector<RowStart> rows_;
  bool is_open_ = false;
  std::optional<int> first_row_with_symbol_;
  std::size_t word_count_ = 0;
  std::vector<std::pair<Cell, std::string_view>> words_;  // The first ones, with their places.
  // The latest of each of the smallest numbers, parsed already.
  std::array<std::string_view, 4> spellings_ = {"0", "1", "2", "3"};
};

// A table, and what the text around its values says of them.
struct WrittenMatrix {
  ValueTable table;
  Cell corner;  // The first value that is no label.
  std::string_view headings;
  bool has_empty_cells = false;  // Its separators can show one, so rows may end early.
  bool is_code = false;
  bool has_tuples = false;  // Its rows are in round brackets.
  bool transposed = false;

  // These count from the corner.
  [[nodiscard]] int height() const { return table.height() - corner.y; }
  [[nodiscard]] std::span<const int> Row(int y) const {
    return table.Row(corner.y + y).subspan(corner.x);
  }
  [[nodiscard]] int LineOf(int y) const { return table.LineOf(corner.y + y); }
  // A short row does not say which of its cells are missing.
  void CheckRowsAreEqual(const std::string& file) const;
};

}  // namespace tiltd
