// Keeps users' text as text in a spreadsheet and in a page.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tiltd {

// Quoted where it must be. What a spreadsheet would take for a formula gets a leading apostrophe;
// a plain number, negative ones too, is left alone.
std::string CsvCell(std::string_view text);

// The escaped cells and a line end.
std::string CsvRow(const std::vector<std::string>& cells);

// For text and quoted attributes in HTML and SVG.
std::string EscapeMarkup(std::string_view text);

}  // namespace tiltd
