#include "planner/files/matrices/matrix_in_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <utility>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"
#include "planner/files/matrices/bracketed_values.hpp"
#include "planner/files/matrices/code_around.hpp"
#include "planner/files/matrices/text_rows.hpp"

namespace tiltd {
namespace {

constexpr int kMaxMatricesInCode = 100'000;
constexpr std::size_t kExaminedOfGap = 200;
constexpr std::size_t kRivalWithinFactor = 4;

struct MatrixLiteral {
  BracketedValues values;
  std::size_t end = 0;  // An offset in the text.
  int line = 0;
  CodeBefore before;

  // One row may be a size or a step, so it counts for less than any matrix.
  [[nodiscard]] std::pair<bool, std::size_t> Rank() const {
    return {values.table().height() > 1, values.table().size()};
  }
};

char FirstLetterAfter(std::string_view text, std::string_view skipped) {
  text = text.substr(0, kExaminedOfGap);
  const std::size_t at = text.find_first_not_of(skipped);
  return at < text.size() ? text[at] : ' ';
}

bool StartsNumber(char letter) { return (letter >= '0' && letter <= '9') || letter == '-'; }

// Walks from one matrix to the next, past comments and strings.
class MatrixScanner {
 public:
  MatrixScanner(std::string_view text, const std::string& file, const CellLegend& legend)
      : text_(text), origin_{file, 1}, legend_(legend) {}

  std::optional<MatrixLiteral> Next() {
    while (at_ < text_.size()) {
      if (OpensBracket(text_[at_]) && OpensValues()) return ReadLiteral();
      if (!SkipComment() && !SkipString()) Advance(1);
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] std::string_view Rest() const { return text_.substr(at_); }

  void Advance(std::size_t count) {
    for (const char letter : Rest().substr(0, count)) {
      ++at_;
      if (letter == '\n') CheckLineCount(origin_.line++, origin_);
    }
  }

  // If so, a bracket indexes or calls it, and in MATLAB a quote transposes it.
  [[nodiscard]] bool FollowsValue() const {
    return at_ > 0 && (IsLetterOfName(text_[at_ - 1]) || ClosesBracket(text_[at_ - 1]));
  }

  // Braces also enclose a block of code or a JSON object, and round brackets any expression.
  bool OpensValues() {
    CheckBracketsAndWords(++brackets_, words_, origin_);
    if (FollowsValue() && !text_.substr(0, at_).ends_with("...")) return false;
    if (text_[at_] == '[') return true;
    const char next = FirstLetterAfter(Rest().substr(1), " \t\n");
    return StartsNumber(next) || next == text_[at_] || next == '(';
  }

  bool SkipComment() {
    const char letter = text_[at_];
    if (letter != '%' && letter != '#' && letter != '/') return false;
    const std::string_view rest = Rest();
    if (rest.starts_with("/*")) {
      Advance(rest.find("*/"));
    } else if (rest.starts_with("%{") && FirstLetterAfter(rest.substr(2), " \t") == '\n') {
      Advance(rest.find("%}"));
    } else if (letter != '/' || rest.starts_with("//")) {
      Advance(rest.find('\n'));
    } else {
      return false;
    }
    return true;
  }

  bool SkipString() {
    const char quote = text_[at_];
    if ((quote != '"' && quote != '\'') || FollowsValue()) return false;
    std::size_t end = at_ + 1;
    while (end < text_.size() && text_[end] != quote && text_[end] != '\n') ++end;
    Advance(end + 1 - at_);
    return true;
  }

  // Rows may follow each other without brackets around them all, as in "(1, 2), (1, 3)".
  bool SkipToNextRow(char opener) {
    const std::size_t gap = Rest().substr(0, kExaminedOfGap).find_first_not_of(" \t\n,;-");
    if (gap == std::string_view::npos || Rest()[gap] != opener ||
        !StartsNumber(FirstLetterAfter(Rest().substr(gap + 1), " \t"))) {
      return false;
    }
    Advance(gap);
    return true;
  }

  MatrixLiteral ReadLiteral() {
    if (++literals_ > kMaxMatricesInCode) {
      throw InputError(origin_, fmt::format("is past the limit of {} matrices; save one alone",
                                            kMaxMatricesInCode));
    }
    MatrixLiteral literal{.values = {legend_, BracketedValues::kInBrackets},
                          .line = origin_.line,
                          .before = ReadCodeBefore(text_, at_)};
    BracketedValues& values = literal.values;
    const char opener = text_[at_];
    do {
      at_ += values.ReadLine(Rest(), origin_);
      if (values.is_open()) Advance(1);
    } while (at_ < text_.size() &&
             (values.is_open() || (!values.encloses_rows() && SkipToNextRow(opener))));
    literal.end = at_;
    brackets_ += values.brackets() - 1;
    words_ += values.table().word_count();
    return literal;
  }

  std::string_view text_;
  Origin origin_;
  const CellLegend& legend_;
  std::size_t at_ = 0;
  std::size_t brackets_ = 0;
  std::size_t words_ = 0;
  int literals_ = 0;
};

// People keep their other shapes and mazes in comments.
void UncommentFromLine(std::string& text, std::string_view wanted) {
  int line = 0;
  const char* const end = wanted.data() + wanted.size();
  if (std::from_chars(wanted.data(), end, line).ptr != end || line < 1) return;
  std::string_view rest = text;
  while (--line > 0 && !rest.empty()) TakeLine(rest);
  for (int depth = 0; !rest.empty();) {
    const std::string_view row = Trim(TakeLine(rest));
    if (!row.starts_with('%') && !row.starts_with('#')) return;
    const std::size_t marks = std::min(row.find_first_not_of(row[0]), row.size());
    std::fill_n(text.begin() + (row.data() - text.data()), marks, ' ');
    depth += std::ranges::count_if(row, OpensBracket) - std::ranges::count_if(row, ClosesBracket);
    if (depth <= 0) return;
  }
}

bool MayBeMeant(const MatrixLiteral& literal, std::string_view wanted) {
  const ValueTable& table = literal.values.table();
  if (2 * table.word_count() >= table.size()) return false;
  if (!wanted.empty())
    return wanted == literal.before.name || wanted == std::to_string(literal.line);
  // A title may leave a bracket open.
  if (literal.values.is_open() && table.Row(0)[0] == kTableWord) return false;
  const std::string name = Lowercase(literal.before.name);
  return name.find("colormap") == name.npos && name.find("colourmap") == name.npos &&
         name.find("cmap") == name.npos && !name.ends_with("colors") && !name.ends_with("colours");
}

struct RankedLiterals {
  std::optional<MatrixLiteral> best;
  int rival_line = 0;
};

RankedLiterals RankLiterals(MatrixScanner scanner, std::string_view wanted) {
  struct Seen {
    std::pair<bool, std::size_t> rank;
    int line;
    std::string_view name;
  };
  RankedLiterals ranked;
  std::vector<Seen> others;
  while (std::optional<MatrixLiteral> literal = scanner.Next()) {
    if (!MayBeMeant(*literal, wanted)) continue;
    if (!ranked.best || literal->Rank() > ranked.best->Rank()) std::swap(ranked.best, literal);
    if (literal && literal->values.table().word_count() == 0) {
      others.push_back({literal->Rank(), literal->line, literal->before.name});
    }
  }
  if (!ranked.best) return ranked;
  const auto [has_rows, size] = ranked.best->Rank();
  for (const Seen& other : others) {
    const bool shares_name = !other.name.empty() && other.name == ranked.best->before.name;
    if (shares_name ||
        (other.rank.first == has_rows && kRivalWithinFactor * other.rank.second >= size)) {
      ranked.rival_line = other.line;
      break;
    }
  }
  return ranked;
}

struct CodeSurvey {
  std::optional<CodeLine> first_statement;  // That is more than routine.
  bool has_cells = false;                   // Some line starts as a row of a table or drawing does.
};

void SurveyCode(std::string_view code, const Origin& origin, CodeSurvey& survey) {
  for (TextRows rows(code, origin); const std::optional<std::string_view> row = rows.Next();) {
    const std::string_view line =
        row->substr(std::min(row->find_first_not_of(" \t;,)}{"), row->size()));
    const auto is_letter = [&](std::size_t at) {
      return at < line.size() && std::isalpha(static_cast<unsigned char>(line[at])) != 0;
    };
    const bool is_comment =
        line.starts_with('%') || line.starts_with("//") ||
        (line.starts_with('#') && (line.starts_with("#!") || is_letter(1) || is_letter(2)));
    if (line.empty() || is_comment) continue;
    survey.has_cells = survey.has_cells || (!is_letter(0) && line[0] != '"');
    if (survey.first_statement) continue;
    const std::string_view word = line.substr(0, line.find_first_of(" ;"));
    const bool is_routine =
        word == "import" || word == "from" || word == "function" || word == "end";
    if (!is_routine) survey.first_statement = {rows.origin().line, line};
  }
}

}  // namespace

std::optional<MatrixInCode> ReadMatrixInCode(std::string& editable_text, const std::string& file,
                                             std::string_view wanted, const CellLegend& legend) {
  UncommentFromLine(editable_text, wanted);
  const std::string_view text = editable_text;
  const auto has = [&](char bracket) { return text.find(bracket) != std::string_view::npos; };
  auto [best, rival_line] = has('[') || has('{') || has('(')
                                ? RankLiterals(MatrixScanner(text, file, legend), wanted)
                                : RankedLiterals();
  if (!best && wanted.empty()) return std::nullopt;
  if (!best) {
    throw InputError({file},
                     fmt::format("has no matrix with the name or first line {}; correct --matrix",
                                 Quoted(wanted)));
  }
  const auto line_of = [&](const char* place) {
    return 1 + static_cast<int>(std::count(text.data(), place, '\n'));
  };
  const CodeAfter after = ReadCodeAfter(text, best->end, best->before.open_calls);
  const std::string_view above = text.substr(0, best->before.begin);
  const std::string_view below = text.substr(after.end + after.change.size());
  CodeSurvey survey;
  SurveyCode(above, {file, 1}, survey);
  SurveyCode(below, {file, line_of(below.data())}, survey);
  // One row in brackets may be part of a title.
  const bool is_among_rows =
      survey.has_cells || (best->before.name.empty() && survey.first_statement);
  if (!best->Rank().first && wanted.empty() && is_among_rows) return std::nullopt;

  best->values.CheckSound(file);
  const std::string_view headings = Trim(above);
  MatrixInCode found{.matrix = {.table = std::move(best->values.table()),
                                .headings = headings.substr(headings.rfind('\n') + 1),
                                .is_code = true,
                                .has_tuples = best->values.has_tuples(),
                                .transposed = after.transposes},
                     .name = best->before.name,
                     .line = best->line,
                     .rival_line = rival_line,
                     .other_code = survey.first_statement};
  for (const std::string_view change :
       {best->before.change, after.change, FindLaterChange(below, found.name)}) {
    if (!change.empty() && !found.change) found.change = {line_of(change.data()), change};
  }
  found.matrix.CheckRowsAreEqual(file);
  return found;
}

}  // namespace tiltd
