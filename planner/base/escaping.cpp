#include "planner/base/escaping.hpp"

#include "planner/base/text.hpp"

namespace tiltd {
namespace {

bool StartsFormula(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n\"");
  return text.starts_with('\t') || text.starts_with('\r') ||
         (first != std::string_view::npos &&
          std::string_view("=+-@").find(text[first]) != std::string_view::npos);
}

}  // namespace

std::string CsvCell(std::string_view text) {
  if (ParseNumber(text) && Trim(text) == text) return std::string(text);
  std::string cell;
  bool may_start_cell = true;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (may_start_cell && StartsFormula(text.substr(i))) cell += '\'';
    cell += text[i];
    if (text[i] == '"') cell += '"';
    // A spreadsheet that is set to split at these ignores quotes that open mid-cell.
    may_start_cell = text[i] == ';' || text[i] == '\t' || text[i] == '\n';
  }
  return cell.find_first_of(",;\"\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

std::string CsvRow(const std::vector<std::string>& cells) {
  std::string row;
  for (const std::string& cell : cells) row += (&cell == cells.data() ? "" : ",") + CsvCell(cell);
  return row + '\n';
}

std::string EscapeMarkup(std::string_view text) {
  std::string escaped;
  for (const char letter : Printable(text)) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      escaped += letter;
    } else {
      escaped += letter == '&'   ? "&amp;"
                 : letter == '<' ? "&lt;"
                 : letter == '>' ? "&gt;"
                 : letter == '"' ? "&quot;"
                                 : "&#39;";
    }
  }
  return escaped;
}

}  // namespace tiltd
