#include "planner/files/shapes/shape_file.hpp"

#include <fmt/core.h>

#include <array>

#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/drawings.hpp"
#include "planner/files/matrices/matrix_in_code.hpp"
#include "planner/files/matrices/matrix_in_table.hpp"
#include "planner/files/shapes/bitmap.hpp"
#include "planner/files/shapes/listed_columns.hpp"
#include "planner/files/shapes/picture.hpp"
#include "planner/files/shapes/table_shape.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxShapeBytes = 64 * kMebibyte;

void RefuseForeignFormat(std::string_view bytes, const std::string& file) {
  struct Foreign {
    std::string_view magic;
    std::string_view what;
    std::string_view remedy;
  };
  constexpr std::string_view kAsPng = "save it as PNG";
  constexpr std::array<Foreign, 13> kForeign = {{
      {"II*", "a TIFF picture", kAsPng},
      {"%PDF", "a PDF", kAsPng},
      {"\x93NUMPY", "a binary NumPy array", "save it with numpy.savetxt"},
      {"RIFF", "a WebP picture or a film", kAsPng},
      {"GIF8", "a GIF picture", kAsPng},
      {"BM", "a BMP picture", kAsPng},
      {"P2", "a PGM picture", kAsPng},
      {"P3", "a PPM picture", kAsPng},
      {"P5", "a PGM picture", kAsPng},
      {"P6", "a PPM picture", kAsPng},
      {"PK\x03\x04", "a workbook or archive", "save the sheet as CSV"},
      {"MATLAB ", "a MAT-file", "save the matrix with writematrix"},
      {"format:", "a plan", "give a drawing of the shape alone"},
  }};
  for (const Foreign& format : kForeign) {
    if (!bytes.starts_with(format.magic)) continue;
    throw InputError({file},
                     fmt::format("is {}, not a shape file; {}", format.what, format.remedy));
  }
}

// Only its author knows what the code around a shape does, unless they have named the matrix.
Shape ShapeOfCode(const MatrixInCode& found, bool is_named, const Origin& origin,
                  std::vector<std::string>& notes) {
  if (found.rival_line > 0) {
    throw InputError(
        {origin.file, std::max(found.line, found.rival_line)},
        fmt::format("a second matrix starts here, after that of line {}; choose one by its "
                    "name or line with --matrix",
                    std::min(found.line, found.rival_line)));
  }
  if (found.change && !is_named) {
    throw InputError(
        {origin.file, found.change->line},
        fmt::format("{} may change the values, and tiltd runs no code; write out the result, "
                    "or add '--matrix {}' to read them as they are written",
                    Quoted(found.change->code), found.line));
  }
  if (const std::optional<CodeLine> unread = found.change ? found.change : found.other_code) {
    notes.push_back(
        fmt::format("{}:{}: only the values in brackets at line {} were read, not code such as {}",
                    origin.file, unread->line, found.line, Quoted(unread->code)));
  }
  return ShapeOfMatrix(found.matrix, origin, notes);
}

Shape ShapeOfText(std::string text, const Origin& origin, std::string_view wanted,
                  std::vector<std::string>& notes) {
  if (const auto found = ReadMatrixInCode(text, origin.file, wanted, kShapeLegend)) {
    return ShapeOfCode(*found, !wanted.empty(), origin, notes);
  }
  JoinPrintedColumns(text, origin.file);
  CaptionedText body = SkipCaptions(text, origin, kShapeLegend, notes);
  const std::optional<std::string> pairs = KeepRowAndColumn(body);
  if (pairs) {
    body = {*pairs, body.origin, "row,column"};
    notes.push_back(origin.file + ": read as a list of cells, from the columns that are headed so");
  }
  const std::optional<WrittenMatrix> table = ReadMatrixInTable(body, kShapeLegend, notes);
  return table ? ShapeOfMatrix(*table, body.origin, notes)
               : ParseShapeDrawing(body.text, body.origin);
}

}  // namespace

Shape ParseShape(std::string bytes, const std::string& file, const PictureOptions& options,
                 std::vector<std::string>* notes, std::string_view matrix) {
  std::vector<std::string> unwanted;
  std::vector<std::string>& said = notes != nullptr ? *notes : unwanted;
  if (std::optional<ColourBitmap> picture = DecodeColourBitmap(bytes, file)) {
    return ShapeOfPicture(std::move(*picture), file, options, said);
  }
  if (bytes.starts_with("P4")) return ShapeOfPicture(DecodePbm(bytes, file), file, options, said);
  RefuseForeignFormat(bytes, file);
  std::string text = DecodeText(std::move(bytes), file);
  if (Trim(text).starts_with("P1")) {
    return ShapeOfPicture(DecodePbm(Trim(text), file), file, options, said);
  }
  return ShapeOfText(std::move(text), {file, 1}, matrix, said);
}

Shape ReadShapeFile(const std::filesystem::path& path, const PictureOptions& options,
                    std::vector<std::string>* notes, std::string_view matrix) {
  return ParseShape(ReadBytes(path, kMaxShapeBytes), DisplayName(path), options, notes, matrix);
}

}  // namespace tiltd
