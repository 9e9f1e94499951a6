#include "planner/files/matrices/code_around.hpp"

#include <algorithm>
#include <array>

#include "planner/base/text.hpp"
#include "planner/files/matrices/bracketed_values.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kExaminedOfStatement = 400;
constexpr int kMostExaminedMentions = 100'000;

// Calls that leave the values as they are.
constexpr std::array<std::string_view, 19> kPlainCalls = {
    "",        "array",  "asarray",   "matrix", "mat",   "tensor", "dataframe",
    "logical", "double", "single",    "int8",   "uint8", "int16",  "uint16",
    "int32",   "set",    "frozenset", "list",   "sparse"};
constexpr std::array<std::string_view, 10> kChangingMethods = {
    "append", "extend", "insert", "add", "remove", "discard", "pop", "reverse", "fill", "resize"};

std::string_view WithoutEnding(std::string_view text, std::string_view letters) {
  return text.substr(0, text.find_last_not_of(letters) + 1);
}

std::string_view TrailingName(std::string_view text) {
  std::size_t first = text.size();
  while (first > 0 && IsLetterOfName(text[first - 1])) --first;
  return text.substr(first);
}

std::string_view FirstLineOf(std::string_view text) {
  text = text.substr(0, kExaminedOfStatement);
  return Trim(text.substr(0, text.find('\n')));
}

// Back over blanks, and over a line's end if the statement goes on across it.
std::string_view WithoutGap(std::string_view before) {
  before = WithoutEnding(before, " \t");
  std::string_view above = WithoutEnding(before, " \t\n");
  if (above.ends_with("...") || above.ends_with('\\')) return WithoutEnding(above, ".\\ \t");
  return above.ends_with('(') || above.ends_with('=') || above.ends_with("\":") ? above : before;
}

// Past the brackets that `text` starts with, or that are `open` already.
std::string_view AfterBrackets(std::string_view text, int open = 0) {
  while (!text.empty() && (open > 0 || OpensBracket(text[0]))) {
    open += OpensBracket(text[0]) ? 1 : ClosesBracket(text[0]) ? -1 : 0;
    text.remove_prefix(1);
    if (open == 0) break;
  }
  return text;
}

// `rest` follows the name.
bool AssignsTo(std::string_view name, std::string_view rest) {
  rest = FirstLineOf(rest);
  const bool is_indexed = !rest.empty() && OpensBracket(rest[0]);
  while (!rest.empty() && OpensBracket(rest[0])) rest = Trim(AfterBrackets(rest));
  if (rest.size() > 1 && rest[1] == '=') return rest.find_first_of("+-*/|&^") == 0;
  if (!rest.starts_with('=')) return false;
  // Another matrix under the same name is a rival, not a change.
  return is_indexed || !Trim(rest.substr(1)).starts_with('[') || rest.find(name) != rest.npos;
}

}  // namespace

CodeBefore ReadCodeBefore(std::string_view text, std::size_t begin) {
  const std::size_t first = begin - std::min(begin, kExaminedOfStatement);
  CodeBefore code;
  std::string_view before = WithoutGap(text.substr(first, begin - first));
  for (; before.ends_with('('); ++code.open_calls) {
    before.remove_suffix(1);
    const std::string_view call = TrailingName(before);
    if (std::ranges::count(kPlainCalls, Lowercase(call.substr(call.rfind('.') + 1))) == 0)
      code.change = call;
    before = WithoutGap(before.substr(0, before.size() - call.size()));
  }
  std::string_view line = before.substr(before.rfind('\n') + 1);
  code.begin = first + before.size() - line.size();
  const auto ends_with_one_of = [&](std::string_view letters) {
    return !line.empty() && letters.find(line.back()) != std::string_view::npos;
  };
  const bool is_item = Trim(line) == "-";
  if (ends_with_one_of("~!+-*/&|^@,") && !is_item)
    code.change = FirstLineOf(text.substr(code.begin));
  const std::size_t mark = line.ends_with(':') ? line.size() - 1 : line.rfind('=');
  if (mark == std::string_view::npos) return code;
  line = WithoutEnding(line.substr(0, mark), " \t\"'");
  // MATLAB's A(2:3, 1:2) is a part of A, but A(:,:,2) is a matrix of its own.
  const bool is_part = line.ends_with(')') && line.find("(:,:") == std::string_view::npos;
  if (is_part || ends_with_one_of("=~!+-*/&|^")) code.change = FirstLineOf(text.substr(code.begin));
  while (ends_with_one_of(")]}") && line.find_last_of("([{") != std::string_view::npos) {
    line = line.substr(0, line.find_last_of("([{"));
  }
  code.name = TrailingName(line);
  return code;
}

CodeAfter ReadCodeAfter(std::string_view text, std::size_t end, int open_calls) {
  CodeAfter code;
  std::string_view rest = text.substr(end, kExaminedOfStatement);
  const auto take = [&](std::string_view word) {
    const bool found = rest.starts_with(word);
    if (found) rest.remove_prefix(word.size());
    return found;
  };
  while (!rest.empty()) {
    if (take("'") || take(".'") || take(".transpose()") || take(".T")) {
      code.transposes = !code.transposes;
    } else if (take(".astype(")) {
      rest = AfterBrackets(rest, 1);
    } else if (open_calls > 0 && (rest[0] == ',' || rest[0] == ')')) {
      rest = AfterBrackets(rest, 1);
      --open_calls;
    } else if (!take(" ") && !take("\t") && !(open_calls > 0 && take("\n"))) {
      if (rest.find_first_of(";,\n%#)}") != 0 && !rest.starts_with("//"))
        code.change = FirstLineOf(rest);
      break;
    }
  }
  code.end = rest.data() - text.data();
  return code;
}

std::string_view FindLaterChange(std::string_view code, std::string_view name) {
  int mentions = 0;
  for (std::size_t at = 0; at < code.size() && !name.empty();) {
    if (code[at] == '%' || code[at] == '#') at = std::min(code.find('\n', at), code.size());
    const std::size_t first = at;
    while (at < code.size() && IsLetterOfName(code[at])) ++at;
    const std::string_view word = code.substr(first, at - first);
    if (word.empty()) ++at;
    if (!word.starts_with(name) || (word != name && word[name.size()] != '.')) continue;
    const bool changes =
        word == name ? AssignsTo(name, code.substr(at))
                     : std::ranges::count(kChangingMethods, word.substr(name.size() + 1)) > 0;
    if (changes || ++mentions > kMostExaminedMentions) return FirstLineOf(code.substr(first));
  }
  return {};
}

}  // namespace tiltd
