#include "planner/files/matrices/text_rows.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// Prompts and the fences around pasted text count too. '#' draws a cell, so it opens a comment
// only before a word.
bool IsCommentRow(std::string_view row) {
  if (row.empty() || (row[0] >= '0' && row[0] <= '9')) return false;
  for (const std::string_view mark : {"%", "//", "```", "'''", R"(""")", ">>"}) {
    if (row.starts_with(mark)) return true;
  }
  if (!row.starts_with("# ")) return false;
  const auto is_no_cell = [](char letter) {
    return letter >= 'a' && letter <= 'z' && std::string_view("xrbo").find(letter) > 3;
  };
  return std::ranges::count_if(Lowercase(row.substr(0, 200)), is_no_cell) >= 2;
}

}  // namespace

void CheckLineCount(int lines, const Origin& origin) {
  if (lines <= kMaxTextLines) return;
  throw InputError(
      origin,
      fmt::format("is past the limit of {} lines; check that it is the right file", kMaxTextLines));
}

TextRows::TextRows(std::string_view text, Origin origin) : rest_(text), origin_(std::move(origin)) {
  --origin_.line;
}

std::optional<std::string_view> TextRows::NextLine() {
  while (!rest_.empty()) {
    const std::string_view line = TakeLine(rest_);
    ++origin_.line;
    CheckLineCount(++count_, origin_);
    if (!IsCommentRow(Trim(line))) return line;
  }
  return std::nullopt;
}

std::optional<std::string_view> TextRows::Next() {
  while (const std::optional<std::string_view> line = NextLine()) {
    const std::size_t last = line->find_last_not_of(" \t\r");
    if (last != std::string_view::npos) return line->substr(0, last + 1);
  }
  return std::nullopt;
}

}  // namespace tiltd
