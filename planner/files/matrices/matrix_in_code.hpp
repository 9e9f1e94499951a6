// A matrix in brackets, alone or within a MATLAB, Python, C or JSON file.
#pragma once

#include "planner/files/matrices/value_table.hpp"

namespace tiltd {

struct CodeLine {
  int line = 0;
  std::string_view code;
};

struct MatrixInCode {
  WrittenMatrix matrix;
  std::string_view name;
  int line = 0;
  int rival_line = 0;                  // Of another matrix that could be meant, or 0.
  std::optional<CodeLine> change;      // Code that may alter the values.
  std::optional<CodeLine> other_code;  // The first that is more than routine.
};

// Reads the largest matrix, or the largest that has the name or first line `wanted`. If that line
// is a comment, its marks are blanked in `text`, to which the result refers. Nothing if the text is
// no source code. Throws InputError for a faulty matrix.
std::optional<MatrixInCode> ReadMatrixInCode(std::string& text, const std::string& file,
                                             std::string_view wanted, const CellLegend& legend);

}  // namespace tiltd
