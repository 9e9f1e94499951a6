#include "planner/files/mazes/matrix_maze.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"
#include "planner/files/matrices/matrix_in_code.hpp"
#include "planner/files/matrices/matrix_in_table.hpp"
#include "planner/files/matrices/text_rows.hpp"
#include "planner/files/shape_rows.hpp"

namespace tiltd {
namespace {

constexpr int kOutletValue = kLargestTableNumber + 1;  // It has a symbol, but no number.

std::optional<int> ValueOfMazeSymbol(std::string_view symbol) {
  const auto is_one_of = [&](std::string_view letters) {
    return symbol.size() == 1 && std::ranges::count(letters, symbol[0]) > 0;
  };
  if (is_one_of("2Rr") || symbol == "🟥") return static_cast<int>(MazeCell::kRed);
  if (is_one_of("3Bb") || symbol == "🟦") return static_cast<int>(MazeCell::kBlue);
  if (is_one_of("Oo")) return kOutletValue;
  const std::optional<bool> is_wall = IsTileSymbol(symbol);
  return is_wall ? std::optional(*is_wall ? 1 : 0) : std::nullopt;
}

constexpr CellLegend kMazeLegend{static_cast<int>(MazeCell::kBlue), ValueOfMazeSymbol,
                                 NoMazeCellMessage};

// As opposed to prose or code, whose first word is no better a fault to name than any other.
bool IsMostlyCells(const CaptionedText& body) {
  constexpr std::size_t kExaminedOfMaze = 4096;
  int balance = 0;
  for (TextRows rows(body.text.substr(0, kExaminedOfMaze), body.origin);
       const auto row = rows.Next();) {
    for (const std::string_view word : SplitAt(row->substr(0, row->find('%')), ",;|\t ")) {
      const auto is_letter = [](const char& letter) {
        return std::isalpha(static_cast<unsigned char>(letter)) != 0 &&
               !kMazeLegend.HasSymbol({&letter, 1});
      };
      const bool is_word = kMazeLegend.ValueOf(word) == kTableWord &&
                           3 * std::ranges::count_if(word, is_letter) > std::ssize(word);
      balance += is_word ? -1 : 1;
    }
  }
  return balance > 0 || Trim(body.text.substr(0, kExaminedOfMaze)).empty();
}

// Each character is a cell. A space is one too, unless something else draws the free cells or it
// stands between all the others.
WrittenMatrix ReadDrawnMaze(const CaptionedText& body) {
  bool has_gaps = false;
  bool is_padded = true;
  for (TextRows rows(body.text, body.origin); const auto row = rows.Next();) {
    const std::string_view cells = Trim(*row);
    has_gaps = has_gaps || cells.find('.') != cells.npos || cells.find('0') != cells.npos;
    for (std::size_t at = 1; at < cells.size() && is_padded; ++at) {
      is_padded = (cells[at] & 0xC0) == 0x80 || (cells[at] == ' ') != (cells[at - 1] == ' ');
    }
  }
  WrittenMatrix matrix{.table = ValueTable(kMazeLegend),
                       .has_empty_cells = !has_gaps && !is_padded};
  for (TextRows rows(body.text, body.origin); const auto row = rows.Next();) {
    std::string_view rest = row->substr(0, row->find('%'));
    for (rest = rest.substr(0, rest.find_last_not_of("; ") + 1); !rest.empty();) {
      const std::string_view symbol = FirstCharacter(rest);
      rest.remove_prefix(symbol.size());
      if (matrix.has_empty_cells || (symbol[0] != ' ' && symbol[0] != '\t'))
        matrix.table.AddCell(symbol, rows.origin());
    }
    matrix.table.EndRow();
    if (matrix.height() > 0)
      CheckMatrixSide(
          std::max<std::size_t>(matrix.height(), matrix.Row(matrix.height() - 1).size() / 2),
          rows.origin());
  }
  return matrix;
}

// Empty cells around the table are no part of it, and those within it are free.
class MatrixMazeReader {
 public:
  MatrixMazeReader(const WrittenMatrix& matrix, const std::string& file, MazeRemarks& remarks)
      : matrix_(matrix), file_(file), remarks_(remarks) {}

  std::optional<MazeCells> Read() {
    Survey();
    if (first_.x >= end_.x) return std::nullopt;
    CheckMatrixSide(std::max(end_.x - first_.x, end_.y - first_.y), {file_});
    MazeCells maze{.width = end_.x - first_.x};
    for (int y = first_.y; y < end_.y; ++y) AddRow(y, maze);
    if (matrix_.transposed) maze = Transposed(maze);
    if (maze.width == 2 && maze.height > 2 && !marks_free_) {
      remarks_.warnings.emplace_back(
          "was read as a maze two cells wide; a list of cells is a shape, for 'tiltd plan'");
    }
    return maze;
  }

 private:
  static bool IsFilled(int value) { return value != kTableBlank; }

  static MazeCells Transposed(const MazeCells& maze) {
    MazeCells turned{maze.height, maze.width};
    for (int x = 0; x < maze.width; ++x) {
      for (int y = 0; y < maze.height; ++y) turned.cells.push_back(maze[{x, y}]);
    }
    return turned;
  }

  void Survey() {
    for (int y = 0; y < matrix_.height(); ++y) {
      const std::span<const int> row = matrix_.Row(y);
      for (int x = 0; x < std::ssize(row); ++x) {
        if (!IsFilled(row[x])) continue;
        if (row[x] != kOutletValue && (row[x] < 0 || row[x] > kMazeLegend.largest_number)) {
          matrix_.table.RefuseValue(matrix_.corner + Cell{x, y}, file_);
        }
        marks_free_ = marks_free_ || row[x] == 0;
        first_ = {std::min(first_.x, x), std::min(first_.y, y)};
        end_ = {std::max(end_.x, x + 1), y + 1};
      }
    }
  }

  void WarnOnce(std::string_view what, int y, bool& has_warned) {
    if (std::exchange(has_warned, true)) return;
    remarks_.warnings.push_back(fmt::format("{}, the first in line {}", what, matrix_.LineOf(y)));
  }

  void AddRow(int y, MazeCells& maze) {
    const std::span<const int> row = matrix_.Row(y);
    if (marks_free_ && std::ranges::none_of(row, IsFilled))
      return WarnOnce("left out empty rows", y, has_empty_row_);
    if (std::ssize(row) < end_.x && (marks_free_ || !matrix_.has_empty_cells))
      matrix_.CheckRowsAreEqual(file_);
    for (int x = first_.x; x < end_.x; ++x) {
      const int value = x < std::ssize(row) ? row[x] : kTableBlank;
      if (marks_free_ && !IsFilled(value)) WarnOnce("read empty cells as free", y, has_empty_cell_);
      maze.cells.push_back(value == kOutletValue ? MazeCell::kOutlet
                                                 : static_cast<MazeCell>(std::max(value, 0)));
    }
    ++maze.height;
  }

  const WrittenMatrix& matrix_;
  const std::string& file_;
  MazeRemarks& remarks_;
  Cell first_{std::numeric_limits<int>::max(), std::numeric_limits<int>::max()};
  Cell end_;
  bool marks_free_ = false;
  bool has_empty_row_ = false;
  bool has_empty_cell_ = false;
};

void RemarkOnCode(const MatrixInCode& found, MazeRemarks& remarks) {
  remarks.notes.push_back(fmt::format("Read the matrix {}at line {}.",
                                      found.name.empty() ? "" : Quoted(found.name) + " ",
                                      found.line));
  if (found.rival_line > 0) {
    remarks.warnings.push_back(
        fmt::format("read the matrix at line {}, but there is another at line {}; --matrix chooses "
                    "by name or line",
                    found.line, found.rival_line));
  }
  if (found.change) {
    remarks.warnings.push_back(
        fmt::format("no code is run, so the matrix was read without the change {} of line {}; to "
                    "keep it, run the code "
                    "and save the matrix as CSV",
                    Quoted(found.change->code), found.change->line));
  }
}

}  // namespace

std::optional<MazeCells> ReadMatrixMaze(std::string text, const std::string& file,
                                        std::string_view wanted, MazeRemarks& remarks) {
  if (const auto found = ReadMatrixInCode(text, file, wanted, kMazeLegend)) {
    if (found->matrix.height() == 1 && found->other_code && wanted.empty()) return std::nullopt;
    RemarkOnCode(*found, remarks);
    return MatrixMazeReader(found->matrix, file, remarks).Read();
  }
  JoinPrintedColumns(text, file);
  const CaptionedText body = SkipCaptions(text, {file, 1}, kMazeLegend, remarks.warnings);
  if (!IsMostlyCells(body)) return std::nullopt;
  std::optional<WrittenMatrix> matrix = ReadMatrixInTable(body, kMazeLegend, remarks.warnings);
  // Rows such as "101;" are drawn, and no single numbers.
  const bool is_one_column = matrix && !matrix->has_empty_cells && matrix->height() > 0 &&
                             matrix->Row(0).size() == 1 &&
                             body.text.find(';') != std::string_view::npos;
  if (!matrix || is_one_column) matrix = ReadDrawnMaze(body);
  // A title and a number are no maze.
  if (matrix->height() < 2 && !body.headings.empty()) return std::nullopt;
  return MatrixMazeReader(*matrix, file, remarks).Read();
}

std::optional<MazeCell> CellOfNumber(double number) {
  for (const MazeCell cell : {MazeCell::kFree, MazeCell::kWall, MazeCell::kRed, MazeCell::kBlue}) {
    if (number == static_cast<int>(cell)) return cell;
  }
  return std::nullopt;
}

std::string NoMazeCellMessage(std::string_view value, std::size_t column) {
  return fmt::format(
      "{} in column {} is no cell of a maze; use 0 (free), 1 (wall), 2 (red tile) or 3 (blue tile)",
      Quoted(value), column);
}

void CheckMatrixSide(std::size_t cells, const Origin& origin) {
  if (cells <= kMaxMazeSide) return;
  throw InputError(origin,
                   fmt::format("the matrix is past the limit of {} cells a side; crop it to "
                               "the maze",
                               kMaxMazeSide));
}

}  // namespace tiltd
