#include "planner/files/matrices/bracketed_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxBrackets = 4'000'000;
constexpr std::size_t kMaxBracketedWords = 1'000'000;
constexpr std::size_t kExaminedOfComment = 40;
constexpr std::string_view kContinuation = "...";

bool PartsValues(char letter) { return letter == ' ' || letter == '\t' || letter == ','; }

std::size_t SizeOfLine(std::string_view text) { return std::min(text.find('\n'), text.size()); }

std::size_t SizeOfValue(std::string_view rest) {
  std::size_t size = 1;
  for (; size < rest.size(); ++size) {
    const char letter = rest[size];
    if (PartsValues(letter) || ClosesBracket(letter) || OpensBracket(letter) || letter == ';' ||
        letter == '%' || letter == '\n' ||
        (letter == '.' && rest.substr(size).starts_with(kContinuation))) {
      break;
    }
  }
  return size;
}

}  // namespace

void CheckBracketsAndWords(std::size_t brackets, std::size_t words, const Origin& origin) {
  if (brackets <= kMaxBrackets && words <= kMaxBracketedWords) return;
  throw InputError(origin,
                   fmt::format("is past the limit of {} brackets, with {} words in them; save the "
                               "matrix alone",
                               kMaxBrackets, kMaxBracketedWords));
}

void BracketedValues::Fault(const Origin& origin, std::string_view message) {
  if (!fault_.empty()) return;
  fault_ = message;
  fault_line_ = origin.line;
}

void BracketedValues::CheckSound(const std::string& file) const {
  if (!is_bare_) table_.RefuseAnyWord(file);
  if (!fault_.empty()) throw InputError({file, fault_line_}, std::string(fault_));
  if (!is_bare_ && is_open()) {
    throw InputError({file, table_.LineOf(table_.height() - 1)},
                     "a bracket is never closed; is the end missing?");
  }
}

void BracketedValues::AddValue(std::string_view value, const Origin& origin) {
  if (is_complete_) Fault(origin, "a second matrix starts here; keep only the one that you want");
  after_closer_ = false;
  if (is_bare_) return table_.AddCell(value, origin);
  if (table_.Add(value, origin) == kTableWord)
    CheckBracketsAndWords(0, table_.word_count(), origin);
}

// A string is one value, or a row of a drawing. Returns how many bytes it takes.
std::size_t BracketedValues::ReadString(std::string_view rest, const Origin& origin) {
  std::size_t end = 1;
  while (end < rest.size() && rest[end] != rest[0] && rest[end] != '\n') ++end;
  const std::string_view inner = rest.substr(1, end - 1);
  const bool is_closed = end < rest.size() && rest[end] != '\n';
  const auto is_cell = [&](const char& letter) {
    return letter == ' ' || legend_->HasSymbol({&letter, 1});
  };
  const bool is_number =
      inner.size() == 3 && inner.ends_with(".0") && inner[0] >= '0' && inner[0] <= '9';
  if (!is_closed || inner.size() < 2 || is_number || !std::ranges::all_of(inner, is_cell)) {
    AddValue(rest.substr(0, end + (is_closed ? 1 : 0)), origin);
  } else {
    for (const char& letter : inner) AddValue({&letter, 1}, origin);
    table_.EndRow();
  }
  return end + (is_closed ? 1 : 0);
}

// '#' draws a cell too, so among values it opens a comment only before words.
bool BracketedValues::OpensComment(std::string_view rest) const {
  if (rest[0] != '#') return rest[0] == '%' || rest.starts_with("//");
  if (after_closer_) return true;
  rest = rest.substr(0, SizeOfLine(rest.substr(0, kExaminedOfComment)));
  if (rest.size() < 3 || rest[2] == '#') return false;
  rest = Trim(rest.substr(1));
  if (rest.empty() || (std::isalnum(static_cast<unsigned char>(rest[0])) == 0 && rest[0] != '_'))
    return false;
  const std::string_view word = rest.substr(0, SizeOfValue(rest));
  const int value = legend_->ValueOf(word);
  return !legend_->HasSymbol(word) && (value < 0 || value > legend_->largest_number);
}

void BracketedValues::Open(char bracket, const Origin& origin) {
  CheckBracketsAndWords(++brackets_, 0, origin);
  ++depth_;
  after_closer_ = false;
  has_tuples_ = bracket == '(';
  height_at_opener_ = table_.height();
  has_inner_rows_ = depth_ > 1;
  table_.EndRow();
}

void BracketedValues::Close() {
  --depth_;
  is_complete_ = is_complete_ || after_closer_ || table_.height() > height_at_opener_ + 1;
  after_closer_ = table_.height() > height_at_opener_;
  table_.EndRow();
}

std::size_t BracketedValues::ReadLine(std::string_view text, const Origin& origin) {
  std::size_t at = 0;
  while (at < text.size() && text[at] != '\n') {
    const char letter = text[at];
    const std::string_view rest = text.substr(at);
    if (PartsValues(letter)) {
      ++at;
    } else if (letter == ';') {
      table_.EndRow();
      ++at;
    } else if (OpensBracket(letter)) {
      Open(letter, origin);
      ++at;
    } else if (ClosesBracket(letter) && depth_ > (is_bare_ ? 1 : 0)) {
      Close();
      if (++at; !is_open()) return at;
    } else if (letter == '.' && rest.starts_with(kContinuation)) {
      // NumPy prints the same dots for the values that it leaves out.
      const std::string_view after =
          Trim(rest.substr(0, SizeOfLine(rest)).substr(kContinuation.size()));
      const bool is_alone = after.empty() && Trim(text.substr(0, at)).empty();
      if (has_inner_rows_ && (is_alone || (!after.empty() && after[0] != '%'))) {
        Fault(origin,
              "'...' stands for values that were left out; save the whole array with savetxt");
      }
      return at + SizeOfLine(rest);
    } else if (letter == '\\' && (rest.size() == 1 || rest[1] == '\n')) {
      return at + 1;
    } else if (letter == '/' && rest.starts_with("/*")) {
      std::size_t end = 2;
      while (end < rest.size() && rest[end] != '\n' && !rest.substr(end).starts_with("*/")) ++end;
      at += end + (rest.substr(end).starts_with("*/") ? 2 : 0);
    } else if (letter < '0' && OpensComment(rest)) {
      at += SizeOfLine(rest);
    } else if (letter == '"' || letter == '\'') {
      at += ReadString(rest, origin);
    } else {
      const std::size_t size = SizeOfValue(rest);
      AddValue(rest.substr(0, size), origin);
      at += size;
    }
  }
  // A row with brackets of its own may go on over several lines.
  if (depth_ <= 1) table_.EndRow();
  return at;
}

}  // namespace tiltd
