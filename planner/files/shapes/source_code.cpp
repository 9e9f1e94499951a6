#include "planner/files/shapes/source_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "planner/base/text.hpp"
#include "planner/files/shapes/table_shape.hpp"

namespace tiltd {
namespace {

constexpr int kMostLinesOfOtherCode = 1000;
constexpr std::size_t kLongestStatementStart = 400;
constexpr std::string_view kContinuation = "...";

// Calls that leave the values as they are.
constexpr std::array<std::string_view, 17> kPlainCalls = {
    "array", "asarray", "matrix", "mat",    "tensor", "dataframe", "logical",   "double", "single",
    "int8",  "uint8",   "int16",  "uint16", "int32",  "set",       "frozenset", "list"};

bool IsOpener(char letter) { return letter == '[' || letter == '{' || letter == '('; }
bool IsCloser(char letter) { return letter == ']' || letter == '}' || letter == ')'; }
bool IsAsciiDigit(char letter) { return letter >= '0' && letter <= '9'; }

std::string_view LeadingName(std::string_view text) {
  const auto end = std::ranges::find_if_not(text, [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter == '.';
  });
  return {text.begin(), end};
}

// '#' draws a tile too, so among values it opens a comment only before words.
bool HasWords(std::string_view rest) {
  constexpr std::size_t kExaminedOfComment = 40;
  if (rest.size() < 3 || rest[2] == '#') return false;
  const std::string_view word = LeadingName(Trim(rest.substr(1, kExaminedOfComment)));
  if (word.empty() || word.starts_with(kContinuation)) return false;
  const int value = ParseTableValue(word);
  return value != 0 && value != 1;
}

// As opposed to a title in brackets.
bool OpensValues(std::string_view text) {
  if (text.empty() || !IsOpener(text[0])) return false;
  const std::string_view inner = Trim(text.substr(1));
  const std::string_view word = LeadingName(inner);
  return word.empty() || word[0] == '.' || IsAsciiDigit(word[0]) ||
         ParseTableValue(word) != kTableWord;
}

// Where the values start in a statement such as "A = np.array([".
struct LiteralStart {
  std::string_view name;
  std::string_view unknown_call;
  std::size_t offset = 0;
};

std::optional<LiteralStart> FindLiteral(std::string_view line) {
  const std::string_view start = line.substr(0, kLongestStatementStart);
  for (const std::size_t from : {std::size_t{0}, start.find('=') + 1, start.find(':') + 1}) {
    LiteralStart literal{from > 0 ? LeadingName(Trim(start)) : ""};
    std::string_view rest = Trim(start.substr(from));
    bool has_call = false;
    for (std::string_view call = LeadingName(rest);
         !call.empty() && rest.substr(call.size()).starts_with('('); call = LeadingName(rest)) {
      const std::string plain = Lowercase(call.substr(call.rfind('.') + 1));
      if (std::ranges::count(kPlainCalls, plain) == 0) literal.unknown_call = call;
      rest = Trim(rest.substr(call.size() + 1));
      has_call = true;
    }
    const bool goes_on = has_call && (rest.empty() || rest == kContinuation);
    if (!goes_on && (!OpensValues(rest) || rest.starts_with("[]"))) continue;
    literal.offset = goes_on ? line.size() : rest.data() - line.data();
    return literal;
  }
  return std::nullopt;
}

class CodeReader {
 public:
  explicit CodeReader(ShapeRows rows) : rows_(std::move(rows)) {}

  ValueTable ReadBare() {
    while (const std::optional<std::string_view> line = rows_.Next()) {
      depth_ = 1;
      ReadValues(line->substr(line->substr(0, line->find('%')).find('=') + 1));
    }
    return std::move(table_);
  }

  std::optional<Shape> ReadStatements(const Origin& origin, std::vector<std::string>& notes) {
    while (const std::optional<std::string_view> line = rows_.Next()) {
      if (depth_ > 0) {
        ReadValues(*line);
      } else if (!ReadStatement(*line)) {
        return std::nullopt;
      }
    }
    if (!start_) return std::nullopt;
    if (depth_ > 0 && table_.height() > 0) Refuse("a bracket is never closed; is the end missing?");
    if (other_lines_ > 0) {
      notes.push_back(fmt::format("{}:{}: only the values in brackets were read, not {}{}",
                                  origin.file, first_other_.second, Quoted(first_other_.first),
                                  other_lines_ > 1 ? " or the other lines around them" : ""));
    }
    return ShapeOfTable(table_, form_, origin, notes);
  }

 private:
  [[noreturn]] void Refuse(const std::string& message) const {
    throw InputError(rows_.origin(), message);
  }
  [[noreturn]] void RefuseCode(std::string_view code) const {
    Refuse(fmt::format("{} may change the values, and tiltd runs no code; write out the result",
                       Quoted(code)));
  }
  [[noreturn]] void RefuseSecond() const {
    Refuse("a second matrix starts here; keep only the shape that you want");
  }

  // False once it is clear that the text is not source code.
  bool ReadStatement(std::string_view line) {
    if (const std::optional<LiteralStart> literal = FindLiteral(line)) {
      if (!literal->unknown_call.empty()) RefuseCode(literal->unknown_call);
      if (table_.height() > 0 && !literal->name.empty()) RefuseSecond();
      if (!start_) start_ = literal;
      ReadValues(line.substr(literal->offset));
      return true;
    }
    const std::string_view code = Trim(line);
    const std::string_view word = LeadingName(code);
    const bool is_statement = !word.empty() && !IsAsciiDigit(word[0]) && word[0] != '.';
    if (!start_ && (code.size() > kLongestStatementStart ||
                    (!is_statement && code[0] != '#' && (code[0] & 0x80) == 0))) {
      return false;
    }
    if (start_ && (!is_statement || word == "dtype")) {
      ReadEnding(code);
      return true;
    }
    if (start_ && word.substr(0, word.find('.')) == start_->name &&
        code.find_first_of("=(") != code.npos) {
      RefuseCode(code);
    }
    if (!start_) form_.headings = code;
    const bool is_routine = word == "import" || word == "from" || word == "function" ||
                            word == "end" || code.ends_with('=');
    if (!is_routine && other_lines_++ == 0) first_other_ = {code, rows_.origin().line};
    if (++statements_ <= kMostLinesOfOtherCode) return true;
    if (!start_) return false;
    Refuse(fmt::format("the code around the values is past the limit of {} lines; remove it",
                       kMostLinesOfOtherCode));
  }

  // What follows the last bracket.
  void ReadEnding(std::string_view rest) {
    const auto take = [&](std::string_view word) {
      const bool found = rest.starts_with(word);
      if (found) rest.remove_prefix(word.size());
      return found;
    };
    if (rest.size() > kLongestStatementStart) rest = rest.substr(0, kLongestStatementStart);
    while (!rest.empty() && rest[0] != '%' && rest[0] != '#' && !rest.starts_with("//")) {
      if (take("'") || take(".'") || take(".transpose()") || take(".T")) {
        form_.transposed = !form_.transposed;
      } else if (take("dtype") || take(".astype(")) {
        rest.remove_prefix(std::min(rest.find_first_of(",)"), rest.size()));
      } else if (!take(")") && !take(";") && !take(",") && !take(" ") && !take("\t")) {
        RefuseCode(rest);
      }
    }
  }

  void AddValue(std::string_view value) {
    if (is_complete_) RefuseSecond();

    after_closer_ = false;
    table_.Add(value, rows_.origin());
  }

  // A string is a key, one value, or a row of a drawing. Returns how many bytes it takes.
  std::size_t ReadString(std::string_view rest) {
    const std::size_t end = rest.find(rest[0], 1);
    if (end == std::string_view::npos) RefuseCode(rest);
    const std::string_view inner = rest.substr(1, end - 1);
    if (rest.substr(end + 1).starts_with(':') && table_.height() == 0) return end + 2;
    const auto is_cell = [](const char& letter) {
      return letter == ' ' || IsTileSymbol({&letter, 1}).has_value();
    };
    if (inner.size() < 2 || inner == "1.0" || inner == "0.0" ||
        !std::ranges::all_of(inner, is_cell)) {
      AddValue(rest.substr(0, end + 1));
      return end + 1;
    }
    for (const char& letter : inner) AddValue({&letter, 1});
    table_.EndRow();
    return end + 1;
  }

  void Open(char bracket) {
    ++depth_;
    after_closer_ = false;
    form_.has_tuples = bracket == '(';
    height_at_opener_ = table_.height();
    has_inner_rows_ = depth_ > 1;
    table_.EndRow();
  }

  void Close() {
    --depth_;
    is_complete_ = is_complete_ || after_closer_ || table_.height() > height_at_opener_ + 1;
    after_closer_ = table_.height() > height_at_opener_;
    table_.EndRow();
  }

  void ReadValues(std::string_view line) {
    const auto parts_values = [](char letter) {
      return letter == ' ' || letter == '\t' || letter == ',';
    };
    for (std::size_t at = 0; at < line.size();) {
      const char letter = line[at];
      const std::string_view rest = line.substr(at);
      std::size_t size = 1;
      if (IsOpener(letter)) {
        Open(letter);
      } else if (letter == ';') {
        table_.EndRow();
      } else if (parts_values(letter)) {
      } else if (letter == '.' && rest.starts_with(kContinuation)) {
        // NumPy prints the same dots for the values that it leaves out.
        const std::string_view after = Trim(rest.substr(kContinuation.size()));
        if (has_inner_rows_ && !after.empty() && after[0] != '%') {
          Refuse("'...' stands for values that were left out; save the whole array with savetxt");
        }
        return;
      } else if (depth_ == 0) {
        return ReadEnding(rest);
      } else if (IsCloser(letter)) {
        Close();
      } else if (letter == '%' || (letter == '#' && (after_closer_ || HasWords(rest))) ||
                 (letter == '/' && rest.starts_with("//"))) {
        break;
      } else if (letter == '"' || letter == '\'') {
        size = ReadString(rest);
      } else {
        while (size < rest.size() && !parts_values(rest[size]) && !IsCloser(rest[size]) &&
               rest[size] != ';' && rest[size] != '%' &&
               (rest[size] != '.' || !rest.substr(size).starts_with(kContinuation))) {
          ++size;
        }
        AddValue(rest.substr(0, size));
      }
      at += size;
    }
    // A row with brackets of its own may go on over several lines.
    if (depth_ <= 1) table_.EndRow();
  }

  ShapeRows rows_;
  ValueTable table_;
  TableForm form_{.is_code = true};
  std::optional<LiteralStart> start_;
  int depth_ = 0;
  int height_at_opener_ = 0;
  bool has_inner_rows_ = false;

  bool after_closer_ = false;
  bool is_complete_ = false;  // Brackets around several rows have been closed.
  int statements_ = 0;
  int other_lines_ = 0;
  std::pair<std::string_view, int> first_other_;
};

}  // namespace

std::optional<Shape> ParseSourceCode(std::string_view text, const Origin& origin,
                                     std::vector<std::string>& notes) {
  return CodeReader(ShapeRows(text, origin)).ReadStatements(origin, notes);
}

ValueTable ReadBareValues(ShapeRows rows) { return CodeReader(std::move(rows)).ReadBare(); }

}  // namespace tiltd
