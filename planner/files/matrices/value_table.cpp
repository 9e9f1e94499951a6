#include "planner/files/matrices/value_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "planner/base/text.hpp"
#include "planner/files/matrices/text_rows.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxMatrixCells = 16'000'000;
constexpr std::size_t kLargeTableCells = 1 << 16;
constexpr std::size_t kMaxMatrixLabels = 10'000;
constexpr std::size_t kLongestTableValue = 40;

// Quicker than == on the single characters that fill most tables.
bool IsSpelledAs(std::string_view text, std::string_view spelling) {
  return text.size() == spelling.size() && text[0] == spelling[0] &&
         (text.size() == 1 || text == spelling);
}

}  // namespace

int CellLegend::ValueOf(std::string_view text) const {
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
  if (const std::optional<int> value = value_of_symbol(text)) return *value;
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
  return word == "false" ? 0 : kTableWord;
}

int ValueTable::Parse(std::string_view text) {
  for (int value = 0; value < std::ssize(spellings_); ++value) {
    if (IsSpelledAs(text, spellings_[value])) return value;
  }
  const int value = legend_->ValueOf(text);
  if (value < 0 || value >= std::ssize(spellings_)) return value;
  spellings_[value] = text;
  if (!first_row_with_symbol_ && text.find_first_of("0123") == std::string_view::npos) {
    first_row_with_symbol_ = height() - 1;
  }
  return value;
}

int ValueTable::Add(std::string_view text, const Origin& origin) {
  if (values_.size() == kMaxMatrixCells) {
    throw InputError(
        origin, fmt::format("the matrix is past the limit of {} cells; crop it", kMaxMatrixCells));
  }
  if (!is_open_ && height() == kMaxTextLines) {
    throw InputError(
        origin, fmt::format("the matrix is past the limit of {} rows; crop it", kMaxTextLines));
  }
  // Memory that is never touched costs nothing, and copying a large table does.
  if (values_.size() == kLargeTableCells) values_.reserve(kMaxMatrixCells);
  if (!is_open_) rows_.push_back({static_cast<int>(values_.size()), origin.line});
  is_open_ = true;
  const int value = Parse(text);
  if (value == kTableWord && word_count_++ <= kMaxMatrixLabels) {
    words_.emplace_back(Cell{static_cast<int>(values_.size()) - rows_.back().index, height() - 1},
                        Trim(text));
  }
  values_.push_back(value);
  return value;
}

void ValueTable::AddCell(std::string_view text, const Origin& origin) {
  if (Add(text, origin) != kTableWord) return;
  const Cell cell = words_.back().first;
  if (cell.x > 0 || word_count_ > kMaxMatrixLabels) RefuseValue(cell, origin.file);
}

std::span<const int> ValueTable::Row(int y) const {
  const std::size_t end = y + 1 < height() ? rows_[y + 1].index : values_.size();
  return std::span(values_).subspan(rows_[y].index, end - rows_[y].index);
}

void ValueTable::RefuseValue(Cell cell, const std::string& file) const {
  const auto word = std::ranges::find(words_, cell, &std::pair<Cell, std::string_view>::first);
  const std::string value =
      word != words_.end() ? std::string(word->second) : std::to_string(Row(cell.y)[cell.x]);
  const bool is_caption = word != words_.end() && value.size() > 1 && Row(cell.y).size() == 1 &&
                          cell.y > 0 && cell.y + 1 < height();
  throw InputError({file, LineOf(cell.y)},
                   is_caption
                       ? fmt::format("{} lies between the rows of the matrix; remove it, and "
                                     "keep one matrix to a file",
                                     Quoted(value))
                       : legend_->describe_fault(value, cell.x + 1));
}

void ValueTable::RefuseAnyWord(const std::string& file) const {
  if (!words_.empty()) RefuseValue(words_.front().first, file);
}

void WrittenMatrix::CheckRowsAreEqual(const std::string& file) const {
  for (int y = 0; y < height(); ++y) {
    if (Row(y).size() == Row(0).size()) continue;
    throw InputError({file, LineOf(y)},
                     fmt::format("this row has {} values but the first has {}; write 0 for every "
                                 "empty cell",
                                 Row(y).size(), Row(0).size()));
  }
}

}  // namespace tiltd
