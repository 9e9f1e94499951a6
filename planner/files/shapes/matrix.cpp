#include "planner/files/shapes/matrix.hpp"

#include <algorithm>

#include "planner/base/text.hpp"
#include "planner/files/shape_rows.hpp"
#include "planner/files/shapes/source_code.hpp"
#include "planner/files/shapes/table_shape.hpp"

namespace tiltd {
namespace {

// In place of a separator: values parted by blanks, and rows by semicolons or line ends.
constexpr char kFreeForm = '[';

// Without semicolons at its end, which close a row in MATLAB and are empty cells elsewhere.
std::string_view WithoutRowEnd(std::string_view row) {
  return row.substr(0, row.find_last_not_of("; \t") + 1);
}

std::string_view WithoutRemark(std::string_view row) { return row.substr(0, row.find('%')); }

bool HasSpacedDigits(std::string_view row) {
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  for (std::size_t at = row.find(' '); at != std::string_view::npos; at = row.find(' ', at)) {
    const char before = at > 0 ? row[at - 1] : ' ';
    while (at < row.size() && row[at] == ' ') ++at;
    if (at + 1 < row.size() && row[at] == '-') ++at;
    if (at < row.size() && is_digit(before) && is_digit(row[at])) return true;
  }
  return false;
}

// "1.000e+00" or "TRUE": what no drawing starts with.
bool StartsWithLongValue(std::string_view row) {
  const std::string_view value = row.substr(0, row.find(' '));
  return value.size() >= 3 && value.find_first_not_of(".1") != std::string_view::npos &&
         static_cast<unsigned char>(value[0]) < 0x80 && value[0] != '.' && value[0] != '-' &&
         (ParseTableValue(value) == 0 || ParseTableValue(value) == 1);
}

std::optional<char> FindSeparator(ShapeRows rows) {
  constexpr std::string_view kByPrecedence = ";\t|,";
  const auto is_other_digit = [](char letter) {
    return letter >= '0' && letter <= '9' && letter != '1';
  };
  std::size_t best = kByPrecedence.size();
  bool spaced = false;
  bool has_other_digit = false;
  bool is_matrix = false;
  for (bool first = true; const std::optional<std::string_view> row = rows.Next(); first = false) {
    const std::string_view inner = Trim(WithoutRowEnd(WithoutRemark(*row)));
    if (first && inner.starts_with("sep=")) return row->size() > 4 ? (*row)[4] : '\t';
    for (std::size_t rank = 0; rank < best; ++rank) {
      const std::size_t at = inner.find(kByPrecedence[rank]);
      const bool is_padding =
          at != std::string_view::npos && at > 0 && inner.substr(at - 1, 2) == ",\t";
      if (at != std::string_view::npos && !is_padding) best = rank;
    }
    spaced = spaced || HasSpacedDigits(inner);
    has_other_digit = has_other_digit || std::ranges::any_of(inner, is_other_digit);
    is_matrix = is_matrix || row->ends_with(';') || (first && StartsWithLongValue(inner));
  }
  if (best < kByPrecedence.size()) {
    return kByPrecedence[best] == ';' && spaced ? kFreeForm : kByPrecedence[best];
  }
  // Where no zero marks the gaps, the spaces do, as in a drawing.
  return is_matrix || (spaced && has_other_digit) ? std::optional(kFreeForm) : std::nullopt;
}

ValueTable ReadSeparatedValues(ShapeRows rows, char separator) {
  ValueTable table;
  while (const std::optional<std::string_view> line = rows.Next()) {
    if (line->starts_with("sep=")) continue;
    const std::string_view row = WithoutRowEnd(WithoutRemark(*line));
    for (std::size_t begin = 0, end = 0; begin <= row.size(); begin = ++end) {
      while (end < row.size() && row[end] != separator) ++end;
      table.Add(row.substr(begin, end - begin), rows.origin());
    }
    table.EndRow();
  }
  return table;
}

}  // namespace

std::optional<Shape> ParseMatrix(std::string_view text, const Origin& origin,
                                 std::string_view headings, std::vector<std::string>* notes) {
  const ShapeRows rows(text, origin);
  const std::optional<char> separator = FindSeparator(rows);
  if (!separator) return std::nullopt;
  const bool is_free = *separator == kFreeForm;
  std::vector<std::string> unwanted;
  return ShapeOfTable(is_free ? ReadBareValues(rows) : ReadSeparatedValues(rows, *separator),
                      {.headings = headings, .has_empty_cells = !is_free}, origin,
                      notes != nullptr ? *notes : unwanted);
}

}  // namespace tiltd
