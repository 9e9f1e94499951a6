#include "planner/files/mazes/matrix_in_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"
#include "planner/files/mazes/matrix_rows.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxBrackets = 1'000'000;
constexpr std::size_t kLongestCodeLine = 200;  // Of what is looked at around a matrix.

bool IsNameLetter(char letter) {
  return (letter >= '0' && letter <= '9') || (letter >= 'a' && letter <= 'z') ||
         (letter >= 'A' && letter <= 'Z') || letter == '_' || letter == '.';
}

struct MatrixLiteral {
  std::size_t begin = 0;  // Offsets in the text.
  std::size_t end = 0;
  int line = 0;
  std::vector<MatrixRow> rows;
  std::size_t numbers = 0;
  std::size_t words = 0;
  int fault_line = 0;
  std::string fault;
};

// Walks from one matrix to the next, past comments and strings.
class MatrixScanner {
 public:
  MatrixScanner(std::string_view text, const std::string& file) : text_(text), origin_{file, 1} {}

  std::optional<MatrixLiteral> Next() {
    while (at_ < text_.size()) {
      if (SkipComment() || SkipString()) continue;
      if (text_[at_] == '[' || (text_[at_] == '{' && HoldsNumbers())) return ReadLiteral();
      Advance(1);
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] std::string_view Rest() const { return text_.substr(at_); }

  void Advance(std::size_t count) {
    for (const char letter : Rest().substr(0, count)) {
      ++at_;
      if (letter == '\n' && ++origin_.line > kMaxMatrixLines) FailPastLimit();
    }
  }
  void AdvanceTo(std::string_view mark) { Advance(Rest().find(mark)); }

  [[noreturn]] void FailPastLimit() const {
    throw InputError(origin_, fmt::format("is past the limit of {} lines and {} brackets; save the "
                                          "matrix alone",
                                          kMaxMatrixLines, kMaxBrackets));
  }

  // Braces also enclose a block of code or a JSON object.
  [[nodiscard]] bool HoldsNumbers() const {
    for (const char letter : Rest().substr(1, kLongestCodeLine)) {
      if (letter != ' ' && letter != '\t' && letter != '\n') {
        return letter == '{' || (letter >= '0' && letter <= '9');
      }
    }
    return false;
  }

  bool SkipComment() {
    const char letter = text_[at_];
    if (letter != '%' && letter != '#' && letter != '/') return false;
    const std::string_view rest = Rest();
    if (rest.starts_with("%{\n") || rest.starts_with("/*")) {
      AdvanceTo(letter == '%' ? "%}" : "*/");
      Advance(2);
    } else if (letter != '/' || rest.starts_with("//")) {
      AdvanceTo("\n");
    } else {
      return false;
    }
    return true;
  }

  // In MATLAB a quote straight after a value transposes it.
  bool SkipString() {
    const char quote = text_[at_];
    if (quote != '"' && quote != '\'') return false;
    const char before = at_ > 0 ? text_[at_ - 1] : ' ';
    if (IsNameLetter(before) || before == ']' || before == ')') return false;
    std::size_t end = at_ + 1;
    while (end < text_.size() && text_[end] != quote && text_[end] != '\n') ++end;
    Advance(end + 1 - at_);
    return true;
  }

  MatrixLiteral ReadLiteral() {
    literal_ = {.begin = at_, .line = origin_.line};
    is_row_open_ = false;
    bool is_nested = false;  // Then brackets end the rows, and line ends do not.
    int depth = 0;
    do {
      const char letter = text_[at_];
      if (letter == ' ' || letter == ',' || letter == '\t') {
        ++at_;
      } else if (letter == '[' || letter == '{' || letter == '(') {
        if (++brackets_ > kMaxBrackets) FailPastLimit();
        is_nested |= ++depth > 1;
        if (depth > 2) Fault("the matrix has more than rows and columns; give one maze");
        ++at_;
      } else if (letter == ']' || letter == '}' || letter == ')' || letter == ';' ||
                 letter == '\n') {
        if (letter != ';' && letter != '\n') --depth;
        if (letter != '\n' || !is_nested) is_row_open_ = false;
        Advance(1);
      } else if (letter == '.' && Rest().starts_with("...")) {
        SkipEllipsis(is_nested);
      } else if (!SkipComment()) {
        ReadValue();
      }
    } while (depth > 0 && at_ < text_.size());
    if (depth > 0) Fault("the matrix has no closing bracket; check that the file is whole");
    literal_.end = at_;
    return std::move(literal_);
  }

  // MATLAB carries on in the next line. NumPy has left cells out.
  void SkipEllipsis(bool is_nested) {
    if (is_nested) {
      Fault("the matrix was printed with '...' for some of its cells; save it with numpy.savetxt");
      return Advance(3);
    }
    AdvanceTo("\n");
    Advance(1);
  }

  void ReadValue() {
    const std::size_t first = at_;
    if (!SkipString()) {
      ++at_;
      while (at_ < text_.size() &&
             (IsNameLetter(text_[at_]) || text_[at_] == '+' || text_[at_] == '-') &&
             !Rest().starts_with("...")) {
        ++at_;
      }
    }
    std::string_view value = text_.substr(first, at_ - first);
    if (value == "\\") return;  // Python's continuation.
    if (!std::exchange(is_row_open_, true)) {
      literal_.rows.push_back({origin_.line});
      CheckMatrixSide(literal_.rows.size(), origin_);
    }
    const std::optional<double> number = ParseMatrixNumber(value);
    const std::optional<MazeCell> cell = number ? CellOfNumber(*number) : std::nullopt;
    std::vector<MazeCell>& cells = literal_.rows.back().cells;
    cells.push_back(cell.value_or(MazeCell::kFree));
    CheckMatrixSide(cells.size(), origin_);
    ++(number ? literal_.numbers : literal_.words);
    if (!cell && literal_.fault.empty()) Fault(NoMazeCellMessage(value, cells.size()));
  }

  void Fault(std::string_view message) {
    if (!literal_.fault.empty()) return;
    literal_.fault = message;
    literal_.fault_line = origin_.line;
  }

  std::string_view text_;
  Origin origin_;
  std::size_t at_ = 0;
  std::size_t brackets_ = 0;
  MatrixLiteral literal_;
  bool is_row_open_ = false;
};

// What it is assigned to, or its key in JSON.
std::string_view NameOfLiteral(std::string_view text, const MatrixLiteral& literal) {
  std::string_view before = text.substr(0, literal.begin);
  before.remove_prefix(before.size() - std::min(before.size(), kLongestCodeLine));
  before = Trim(before);
  before.remove_prefix(before.rfind('\n') + 1);
  const std::size_t mark = before.find_last_of("=:");
  if (mark == std::string_view::npos) return {};
  before = before.substr(0, before.find_last_not_of("=: \"'", mark) + 1);
  std::size_t first = before.size();
  while (first > 0 && IsNameLetter(before[first - 1])) --first;
  return before.substr(first);
}

void WarnOfCodeAfter(std::string_view text, const MatrixLiteral& literal, MazeRemarks& remarks) {
  std::string_view rest = text.substr(literal.end);
  const std::string_view tail = TakeLine(rest);
  if (tail.starts_with('\'') || tail.starts_with(".'") || tail.starts_with(").T")) {
    remarks.warnings.emplace_back(
        "the code transposes the matrix, but it was read as it is written");
  }
  const std::string_view name = NameOfLiteral(text, literal);
  while (!name.empty() && !rest.empty()) {
    const std::string_view line = Trim(TakeLine(rest));
    if (!line.starts_with(name)) continue;
    const std::string_view after = Trim(line.substr(name.size()));
    const bool is_indexed = after.starts_with('(') || after.starts_with('[');
    if (!(is_indexed && after.find('=') != std::string_view::npos) &&
        !(after.starts_with('=') && after.find(name) != std::string_view::npos)) {
      continue;
    }
    remarks.warnings.push_back(fmt::format(
        "no code is run, so the matrix was read without the change {}; to keep it, run the code "
        "and save the matrix as CSV",
        Quoted(line)));
    return;
  }
}

}  // namespace

std::optional<MazeCells> ReadMatrixInCode(std::string_view text, const std::string& file,
                                          const std::string& wanted, MazeRemarks& remarks) {
  constexpr std::size_t kRivalWithin = 4;  // Smaller matrices are colour maps and the like.
  MatrixLiteral best;
  MatrixLiteral second;
  MatrixScanner scanner(text, file);
  while (std::optional<MatrixLiteral> literal = scanner.Next()) {
    const bool is_whole_file = 2 * (literal->end - literal->begin) >= text.size();
    if (literal->numbers <= literal->words || (literal->rows.size() < 2 && !is_whole_file))
      continue;
    if (!wanted.empty() && wanted != NameOfLiteral(text, *literal) &&
        wanted != std::to_string(literal->line)) {
      continue;
    }
    if (literal->numbers > best.numbers) std::swap(best, *literal);
    if (literal->fault.empty() && literal->numbers > second.numbers) second = std::move(*literal);
  }
  if (best.numbers == 0) {
    if (wanted.empty()) return std::nullopt;
    throw InputError({file},
                     fmt::format("has no matrix with the name or first line {}; correct --matrix",
                                 Quoted(wanted)));
  }
  if (!best.fault.empty()) throw InputError({file, best.fault_line}, best.fault);
  MazeCells maze = MazeOfRows(best.rows, file);
  const std::string_view name = NameOfLiteral(text, best);
  remarks.notes.push_back(fmt::format("Read the matrix {}at line {}.",
                                      name.empty() ? "" : Quoted(name) + " ", best.line));
  if (kRivalWithin * second.numbers >= best.numbers) {
    remarks.warnings.push_back(
        fmt::format("read the matrix at line {}, but there is another at line {}; --matrix chooses "
                    "by name or line",
                    best.line, second.line));
  }
  WarnOfCodeAfter(text, best, remarks);
  return maze;
}

}  // namespace tiltd
