#include "planner/files/mazes/matrix_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"
#include "planner/files/mazes/matrix_rows.hpp"

namespace tiltd {
namespace {

constexpr char kNoSeparator = '\0';  // Each character is a cell.
constexpr int kMostLinesOfWords = 20;
constexpr auto kBlankCell = static_cast<MazeCell>(0xFF);

// '#' is a wall too, so it opens a comment only before a word.
bool IsTableComment(std::string_view line) {
  if (line.starts_with('%') || line.starts_with("//")) return true;
  return line.starts_with("# ") &&
         line.find_first_not_of("#.RBOrbo \t,;") != std::string_view::npos;
}

std::optional<MazeCell> CellOfSymbol(std::string_view value) {
  constexpr std::string_view kSymbols = ".#RBO.#rbo";
  const std::size_t index = value.size() == 1 ? kSymbols.find(value[0]) : std::string_view::npos;
  if (index == std::string_view::npos) return std::nullopt;
  return static_cast<MazeCell>(index % (kSymbols.size() / 2));
}

// The first of them that half of the rows have, without counting lines of words.
char FindTableSeparator(std::string_view text) {
  constexpr std::string_view kByPrecedence = "\t;|, ";
  constexpr std::size_t kSampleBytes = 1 << 20;
  std::array<int, kByPrecedence.size()> counts{};
  int rows = 0;
  for (std::string_view rest = text.substr(0, kSampleBytes); !rest.empty();) {
    std::string_view line = TakeLine(rest);
    if (rows == 0 && line.starts_with("sep=") && line.size() > 4) return line[4];
    const auto is_word_letter = [](char letter) {
      return letter >= 'a' &&
             std::string_view("rbotuefals|").find(letter) == std::string_view::npos;
    };
    line = line.substr(0, line.find_first_of("%/"));
    if (Trim(line).empty() || std::ranges::any_of(line, is_word_letter)) continue;
    ++rows;
    line = Trim(line.substr(0, line.find_last_not_of("; ") + 1));
    for (std::size_t rank = 0; rank < counts.size(); ++rank) {
      counts[rank] += line.find(kByPrecedence[rank]) != std::string_view::npos ? 1 : 0;
    }
  }
  const int most = std::ranges::max(counts);
  for (std::size_t rank = 0; rank < counts.size(); ++rank) {
    const bool is_only_in_title = kByPrecedence[rank] == ' ' && 2 * most <= rows;
    if (2 * counts[rank] > most && !is_only_in_title) return kByPrecedence[rank];
  }
  return kNoSeparator;
}

class MazeTableReader {
 public:
  MazeTableReader(const std::string& file, char separator, MazeRemarks& remarks)
      : origin_{file}, separator_(separator), remarks_(remarks) {}

  std::optional<MazeCells> Read(std::string_view text) {
    while (!text.empty()) {
      const std::string_view line = TakeLine(text);
      if (++origin_.line > kMaxMatrixLines) {
        throw InputError(
            origin_,
            fmt::format("is past the limit of {} lines; save the matrix alone", kMaxMatrixLines));
      }
      const std::string_view content = Trim(line);
      if (content.starts_with("sep=") || IsTableComment(content)) continue;
      if (content.empty() && (separator_ != '\t' || line.find('\t') == std::string_view::npos))
        continue;
      if (!ReadLine(line.substr(0, line.find('%')))) return std::nullopt;
    }
    DropRowNumbers();
    DropBlanks();
    if (rows_.empty() || rows_.front().cells.empty() || (word_lines_ > 0 && rows_.size() < 2)) {
      return std::nullopt;
    }
    MazeCells maze = MazeOfRows(rows_, origin_.file);
    if (word_lines_ > 0) {
      remarks_.warnings.push_back(
          fmt::format("left out line {}{} as a title or heading: {}", first_word_line_,
                      word_lines_ > 1 ? " and others" : "", Quoted(first_words_)));
    }
    return maze;
  }

 private:
  void Split(std::string_view line) {
    constexpr std::size_t kRoomForLabels = 2;
    values_.clear();
    if (separator_ != ';') line = line.substr(0, line.find_last_not_of("; ") + 1);
    if (separator_ == ' ' || separator_ == kNoSeparator) line = Trim(line);
    for (std::size_t begin = 0; begin <= line.size();) {
      std::size_t end = separator_ == kNoSeparator ? begin + 1 : begin;
      while (separator_ != kNoSeparator && end < line.size() && line[end] != separator_) ++end;
      std::string_view value = line.substr(begin, end - begin);
      begin = separator_ == kNoSeparator ? end : end + 1;
      if (value.size() > 1 || value == " ") value = Trim(value);
      if (value.size() > 1 && value.ends_with(',')) value.remove_suffix(1);
      if (value.size() > 1 && value.starts_with('"') && value.ends_with('"')) {
        value = Trim(value.substr(1, value.size() - 2));
      }
      if (value.empty() && (separator_ == ' ' || separator_ == kNoSeparator)) continue;
      values_.push_back(value);
      if (values_.size() > kMaxMazeSide + kRoomForLabels) CheckMatrixSide(values_.size(), origin_);
    }
  }

  // "0,1,2,3,4" or ",1,2,3", as pandas and spreadsheets head their columns.
  bool AreColumnNumbers() {
    const std::size_t first = values_.size() > 1 && values_[0].empty() ? 1 : 0;
    const std::optional<double> start = ParseMatrixNumber(values_[first]);
    if (!start || (*start != 0 && *start != 1) || values_.size() < 3) return false;
    for (std::size_t index = first; index < values_.size(); ++index) {
      if (ParseMatrixNumber(values_[index]) != *start + index - first) return false;
    }
    if (first > 0 || !CellOfNumber(*start + values_.size() - 1)) return true;
    remarks_.warnings.push_back(fmt::format(
        "read line {} as a row of the maze; if it numbers the columns, remove it", origin_.line));
    return false;
  }

  [[nodiscard]] bool AreWords() const {
    std::ptrdiff_t words = 0;
    for (const std::string_view value : values_) {
      if (!value.empty()) words += ParseMatrixNumber(value) || CellOfSymbol(value) ? -1 : 1;
      if (words < -2) return false;
    }
    return words >= 0 && std::ranges::any_of(values_, [](auto value) { return !value.empty(); });
  }

  // False if the text is no table.
  bool ReadLine(std::string_view line) {
    // MATLAB prints a wide matrix in pieces, each under "Columns 1 through 13".
    if (Trim(line).starts_with("Column ") || Trim(line).starts_with("Columns ")) {
      next_row_ = 0;
      return true;
    }
    Split(line);
    if (values_.empty()) return true;
    if (AreWords() || (!has_values_ && AreColumnNumbers())) {
      if (word_lines_++ == 0)
        std::tie(first_word_line_, first_words_) = std::pair(origin_.line, Trim(line));
      if (!has_values_) has_corner_ = values_.size() > 1 && values_[0].empty();
      if (has_values_ && !interruption_) interruption_.emplace(origin_.line, Trim(line));
      return word_lines_ <= kMostLinesOfWords;
    }
    const bool is_blank = std::ranges::all_of(values_, [](auto value) { return value.empty(); });
    if (is_blank && (!has_values_ || interruption_)) return true;
    if (interruption_) {
      throw InputError(
          {origin_.file, interruption_->first},
          fmt::format("{} lies between the rows of the matrix; remove it, and keep one "
                      "maze to a file",
                      Quoted(interruption_->second)));
    }
    has_values_ = true;
    AddRow();
    return true;
  }

  void AddRow() {
    if (next_row_ == rows_.size()) {
      rows_.push_back({origin_.line});
      first_values_.push_back(values_[0]);
      if (rows_.size() > kMaxMazeSide) CheckMatrixSide(rows_.size(), origin_);
    }
    std::vector<MazeCell>& cells = rows_[next_row_++].cells;
    for (const std::string_view value : values_) {
      const std::optional<double> number = ParseMatrixNumber(value);
      const std::optional<MazeCell> cell = number          ? CellOfNumber(*number)
                                           : value.empty() ? kBlankCell
                                                           : CellOfSymbol(value);
      // The first may be the number of the row, which shows only at the end.
      if (!cell && !cells.empty())
        throw InputError(origin_, NoMazeCellMessage(value, cells.size() + 1));
      cells.push_back(cell.value_or(kBlankCell));
    }
    CheckMatrixSide(cells.size() / 2, origin_);
  }

  void DropRowNumbers() {
    if (rows_.empty()) return;
    const std::optional<double> start = ParseMatrixNumber(first_values_[0]);
    bool counts = start && (*start == 0 || *start == 1);
    const MatrixRow* faulty = nullptr;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      counts = counts && ParseMatrixNumber(first_values_[row]) == *start + row;
      const bool is_cell = rows_[row].cells[0] != kBlankCell || first_values_[row].empty();
      if (faulty == nullptr && !is_cell) faulty = &rows_[row];
    }
    if (counts && (has_corner_ || faulty != nullptr)) {
      for (MatrixRow& row : rows_) row.cells.erase(row.cells.begin());
      remarks_.warnings.emplace_back("left out the first column, which numbers the rows");
    } else if (faulty != nullptr) {
      throw InputError({origin_.file, faulty->line},
                       NoMazeCellMessage(first_values_[faulty - rows_.data()], 1));
    }
  }

  // Empty cells around the table are no part of it. Those within it are free.
  void DropBlanks() {
    const auto is_filled = [](MazeCell cell) { return cell != kBlankCell; };
    const auto is_blank = [&](const MatrixRow& row) {
      return std::ranges::none_of(row.cells, is_filled);
    };
    const bool marks_free = std::ranges::any_of(rows_, [](const MatrixRow& row) {
      return std::ranges::count(row.cells, MazeCell::kFree) > 0;
    });
    if (marks_free) std::erase_if(rows_, is_blank);
    while (!rows_.empty() && is_blank(rows_.back())) rows_.pop_back();
    std::ptrdiff_t first = std::numeric_limits<int>::max();
    std::ptrdiff_t end = 0;
    for (const auto& [line, cells] : rows_) {
      const auto filled = std::ranges::find_if(cells, is_filled);
      if (filled != cells.end()) first = std::min(first, filled - cells.begin());
      end = std::max(end, cells.rend() - std::find_if(cells.rbegin(), cells.rend(), is_filled));
    }
    bool has_warned = !marks_free;
    for (auto& [line, cells] : rows_) {
      cells.resize(std::min(std::ssize(cells), end));
      cells.erase(cells.begin(), cells.begin() + std::min(std::ssize(cells), first));
      if (!std::ranges::all_of(cells, is_filled) && !std::exchange(has_warned, true)) {
        remarks_.warnings.push_back(
            fmt::format("read empty cells as free, the first in line {}", line));
      }
      std::ranges::replace(cells, kBlankCell, MazeCell::kFree);
    }
  }

  Origin origin_;
  char separator_;
  MazeRemarks& remarks_;
  std::vector<std::string_view> values_;  // Of the line in hand.
  std::vector<MatrixRow> rows_;
  std::vector<std::string_view> first_values_;  // Of each row.
  std::size_t next_row_ = 0;
  bool has_values_ = false;
  bool has_corner_ = false;  // The heading starts with an empty cell.
  int word_lines_ = 0;
  int first_word_line_ = 0;
  std::string_view first_words_;
  std::optional<std::pair<int, std::string_view>> interruption_;  // Words after the first row.
};

}  // namespace

std::optional<MazeCells> ReadMatrixTable(std::string_view text, const std::string& file,
                                         MazeRemarks& remarks) {
  return MazeTableReader(file, FindTableSeparator(text), remarks).Read(text);
}

}  // namespace tiltd
