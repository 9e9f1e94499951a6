#include "planner/files/shapes/listed_columns.hpp"

#include <algorithm>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr int kMostListColumns = 20;

// Empty past the row's end.
std::string_view FieldAt(std::string_view row, char separator, int index) {
  for (; index > 0; --index) row.remove_prefix(std::min(row.find(separator), row.size() - 1) + 1);
  return Trim(row.substr(0, row.find(separator)));
}

}  // namespace

std::optional<std::string> KeepRowAndColumn(const CaptionedText& body) {
  const std::size_t first = body.headings.find_first_of(",;\t");
  if (first == std::string_view::npos) return std::nullopt;
  const char separator = body.headings[first];
  std::string headings = Lowercase(body.headings);
  std::erase(headings, '"');
  std::optional<int> row;
  std::optional<int> column;
  int others = 0;
  for (int index = 0; index < kMostListColumns; ++index) {
    const std::string_view name = FieldAt(headings, separator, index);
    if (name == "z") return std::nullopt;
    const bool is_row = !row && (name == "row" || name == "y");
    const bool is_column = !column && (name == "col" || name == "column" || name == "x");
    if (is_row) row = index;
    if (is_column) column = index;
    others += is_row || is_column || name.empty() ? 0 : 1;
  }
  if (!row || !column || others == 0) return std::nullopt;
  std::string pairs;
  for (std::string_view rest = body.text; !rest.empty(); pairs += '\n') {
    const std::string_view line = TakeLine(rest);
    if (line.find(separator) == std::string_view::npos || line.starts_with('%') ||
        line.starts_with('#')) {
      pairs.append(line);
    } else {
      pairs.append(FieldAt(line, separator, *row))
          .append(",")
          .append(FieldAt(line, separator, *column));
    }
  }
  return pairs;
}

}  // namespace tiltd
