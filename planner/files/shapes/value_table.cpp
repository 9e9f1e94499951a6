#include "planner/files/shapes/value_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "planner/base/text.hpp"
#include "planner/files/shape_rows.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxMatrixCells = 16'000'000;
constexpr std::size_t kLargeTableCells = 1 << 16;
constexpr std::size_t kMaxMatrixLabels = 10'000;
constexpr std::size_t kLongestTableValue = 40;
constexpr int kLargestTableNumber = 1'000'000'000;

// Quicker than == on the single characters that fill most tables.
bool IsSpelledAs(std::string_view text, std::string_view spelling) {
  return text.size() == spelling.size() && text[0] == spelling[0] &&
         (text.size() == 1 || text == spelling);
}

}  // namespace

int ParseTableValue(std::string_view text) {
  int whole = 0;
  const char* const end = text.data() + text.size();
  if (text.empty()) return kTableBlank;
  if (const auto parsed = std::from_chars(text.data(), end, whole);
      parsed.ec == std::errc() && parsed.ptr == end && whole > 0 && text[0] != '0') {
    return whole <= kLargestTableNumber ? whole : kTableWord;
  }
  text = Trim(text);
  if (text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'')) {
    text = Trim(text.substr(1, text.size() - 2));
  }
  if (text.empty()) return kTableBlank;
  if (const std::optional<bool> is_tile = IsTileSymbol(text)) return *is_tile ? 1 : 0;
  if (text.size() > kLongestTableValue) return kTableWord;
  std::string word = Lowercase(text);
  std::replace(word.begin(), word.end(), ',', '.');
  if (const std::optional<double> number = ParseNumber(word)) {
    // "01" and "001" are rows of a drawing.
    const bool is_drawn = word.size() > 1 && word[0] == '0' && word[1] != '.' && word[1] != 'e';
    const bool is_whole =
        *number == std::floor(*number) && std::abs(*number) <= kLargestTableNumber;
    return is_whole && !is_drawn ? static_cast<int>(*number) : kTableWord;
  }
  if (word == "true") return 1;
  return word == "false" || word == "nan" ? 0 : kTableWord;
}

void ValueTable::Add(std::string_view text, const Origin& origin) {
  if (values_.size() == kMaxMatrixCells) {
    throw InputError(origin, fmt::format("the matrix is past the limit of {} cells; crop it to the "
                                         "shape",
                                         kMaxMatrixCells));
  }
  if (!is_open_ && height() == kMaxShapeLines) {
    throw InputError(origin,
                     fmt::format("the matrix is past the limit of {} rows; crop it to the shape",
                                 kMaxShapeLines));
  }
  // Memory that is never touched costs nothing, and copying a large table does.
  if (values_.size() == kLargeTableCells) values_.reserve(kMaxMatrixCells);
  if (!is_open_) rows_.push_back({static_cast<int>(values_.size()), origin.line});
  is_open_ = true;
  int value = IsSpelledAs(text, spellings_[0])   ? 0
              : IsSpelledAs(text, spellings_[1]) ? 1
                                                 : kTableWord;
  if (value == kTableWord) {
    value = ParseTableValue(text);
    if (value == 0 || value == 1) {
      spellings_[value] = text;
      if (!first_row_with_symbol_ && text.find_first_of("01") == std::string_view::npos)
        first_row_with_symbol_ = height() - 1;
    }
  }
  const Cell cell{static_cast<int>(values_.size()) - rows_.back().index, height() - 1};
  values_.push_back(value);
  if (value != kTableWord) return;
  words_.emplace_back(cell, Trim(text));
  if (cell.x > 0 || words_.size() > kMaxMatrixLabels) RefuseValue(cell, origin.file);
}

std::span<const int> ValueTable::Row(int y) const {
  const std::size_t end = y + 1 < height() ? rows_[y + 1].index : values_.size();
  return std::span(values_).subspan(rows_[y].index, end - rows_[y].index);
}

void ValueTable::RefuseValue(Cell cell, const std::string& file) const {
  const int value = Row(cell.y)[cell.x];
  const auto word = std::ranges::find(words_, cell, &std::pair<Cell, std::string_view>::first);
  throw InputError(
      {file, LineOf(cell.y)},
      fmt::format("{} in column {} is neither 1 (a tile) nor 0 or empty (none); correct it{}",
                  Quoted(word != words_.end() ? std::string(word->second) : std::to_string(value)),
                  cell.x + 1,
                  value == 2 || value == 3 ? ", or use 'tiltd import' if this is a maze" : ""));
}

}  // namespace tiltd
