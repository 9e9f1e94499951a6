// A matrix as a table of values: CSV, a paste from a spreadsheet, or what MATLAB prints.
#pragma once

#include "planner/files/matrices/captions.hpp"

namespace tiltd {

// MATLAB prints a wide matrix in pieces, each under "Columns 1 through 13". This makes one of them.
void JoinPrintedColumns(std::string& text, const std::string& file);

// Nothing if the text is not laid out as a table. Throws InputError if it is a faulty one.
std::optional<WrittenMatrix> ReadMatrixInTable(const CaptionedText& body, const CellLegend& legend,
                                               std::vector<std::string>& notes);

}  // namespace tiltd
