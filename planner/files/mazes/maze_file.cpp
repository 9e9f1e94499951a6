#include "planner/files/mazes/maze_file.hpp"

#include <fmt/core.h>

#include "planner/base/text.hpp"
#include "planner/files/cutter/reading/dxf_strokes.hpp"
#include "planner/files/cutter/reading/svg_strokes.hpp"
#include "planner/files/mazes/matrix_maze.hpp"
#include "planner/files/mazes/maze_picture.hpp"
#include "planner/files/mazes/numpy_file.hpp"

namespace tiltd {
namespace {

[[noreturn]] void RefuseAsMaze(const std::string& file, std::string_view cause) {
  throw InputError(
      {file},
      fmt::format("{}. 'tiltd import' reads:\n"
                  "  a matrix of 0 (free), 1 (wall), 2 (red) and 3 (blue): CSV, MATLAB or NumPy\n"
                  "  a picture drawn on a grid: PNG, JPEG or PBM\n"
                  "  a cutter file, with --tile: DXF or SVG\n"
                  "  a TumbleTiles board: XML",
                  cause));
}

void RefuseOtherProgramsFile(std::string_view bytes, const std::string& file) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 15> kMarks = {{
      {"%PDF", "is a PDF; turn it into SVG with 'pdftocairo -svg -noshrink'"},
      {"%!PS", "is PostScript; save it as SVG"},
      {"AC10", "is a DWG drawing; save it as DXF"},
      {"AutoCAD Binary DXF", "is a binary DXF; save it as ASCII DXF"},
      {"PK\x03\x04", "is a workbook or archive; save the sheet as CSV"},
      {"\xD0\xCF\x11\xE0", "is a workbook or a CAD part; save it as CSV or DXF"},
      {"\x1F\x8B", "is compressed; unpack it first"},
      {"MATLAB ", "is a MAT-file; save the matrix with writematrix"},
      {"GIF8", "is a GIF picture; save it as PNG"},
      {"BM", "is a BMP picture; save it as PNG"},
      {"II*", "is a TIFF picture; save it as PNG"},
      {"RIFF", "is a WebP picture or a CorelDRAW file; save it as PNG or SVG"},
      {"solid ", "is an STL solid; save its outlines as DXF"},
      {"tiltd maze", "is an STL solid; export the plan as DXF"},
      {"format:", "is a plan already, which the other commands take as it is"},
  }};
  for (const auto& [mark, cause] : kMarks) {
    if (bytes.starts_with(mark)) RefuseAsMaze(file, cause);
  }
}

// Past the declaration, comments and the document type.
std::string_view RootTagOf(std::string_view xml) {
  constexpr std::size_t kLongestTag = 100;
  for (std::size_t at = xml.find('<'); at != std::string_view::npos; at = xml.find('<', at + 1)) {
    const std::string_view tag = xml.substr(at + 1, kLongestTag);
    if (tag.starts_with("!--")) at = std::min(xml.find("-->", at), xml.size());
    if (!tag.starts_with('!') && !tag.starts_with('?'))
      return tag.substr(0, tag.find_first_of(" \t\n/>"));
  }
  return {};
}

std::string DecodeMazeText(std::string bytes, const std::string& file) {
  try {
    return DecodeText(std::move(bytes), file);
  } catch (const InputError&) {
    RefuseAsMaze(file, "is neither text nor a known picture");
  }
}

MazeCells ReadMazeText(std::string text, const std::string& file, const MazeOptions& options,
                       MazeImport& imported) {
  const std::string_view content = Trim(text);
  if (content.starts_with('<') || LooksLikeDxf(content)) {
    const bool is_svg = content.starts_with('<');
    imported.format = is_svg ? MazeFormat::kSvg : MazeFormat::kDxf;
    return ReadCutMaze(is_svg ? ReadSvgStrokes(text, file) : ReadDxfStrokes(text, file),
                       options.cut, options.invert, imported.remarks);
  }
  if (text.find("\nboard:") != std::string::npos) RefuseOtherProgramsFile("format:", file);
  const bool is_empty = content.empty();
  std::optional<MazeCells> maze =
      ReadMatrixMaze(std::move(text), file, options.matrix, imported.remarks);
  if (!maze) RefuseAsMaze(file, is_empty ? "is empty" : "holds no maze that can be read");
  if (options.invert) maze->Invert();
  return std::move(*maze);
}

}  // namespace

MazeImport ParseMaze(std::string bytes, const std::string& file, const MazeOptions& options) {
  RefuseOtherProgramsFile(bytes, file);
  const bool is_too_large = bytes.size() > kMaxMazeBytes;
  MazeImport imported;
  std::optional<MazeCells> maze =
      ReadMazePicture(bytes, file, options.pixels_per_cell, imported.remarks);
  if (maze) imported.format = MazeFormat::kPicture;
  if (bytes.starts_with(kNumpyMark)) maze = ReadNumpyMaze(bytes, file);
  if (maze && options.invert) maze->Invert();
  if (!maze) {
    std::string text = DecodeMazeText(std::move(bytes), file);
    const std::string_view root = Trim(text).starts_with('<') ? RootTagOf(text) : "svg";
    if (root == "TileConfiguration") {
      TumbleImport board = ParseTumbleBoard(text, file, options.drop_glues);
      return {MazeFormat::kTumbleTiles,
              std::move(board.plan),
              std::move(board.scripts),
              {.warnings = std::move(board.warnings)}};
    }
    if (root != "svg" && root != "svg:svg") {
      RefuseAsMaze(file, fmt::format("is XML whose root is {}, not 'svg' or 'TileConfiguration'",
                                     Quoted(root)));
    }
    if (is_too_large) {
      throw InputError({file},
                       fmt::format("is larger than the limit of {} MiB; check that it is the "
                                   "right file",
                                   kMaxMazeBytes / kMebibyte));
    }
    maze = ReadMazeText(std::move(text), file, options, imported);
  }
  for (std::string& warning : imported.remarks.warnings) {
    if (!warning.starts_with(file + ":")) warning.insert(0, file + ": ");
  }
  imported.plan.board = maze->ToBoard();
  return imported;
}

}  // namespace tiltd
