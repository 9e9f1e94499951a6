// What the source code around a matrix calls it and does to it. None of it is run.
#pragma once

#include <optional>
#include <string_view>

namespace tiltd {

inline bool IsLetterOfName(char letter) {
  return (letter >= '0' && letter <= '9') || (letter >= 'a' && letter <= 'z') ||
         (letter >= 'A' && letter <= 'Z') || letter == '_' || letter == '.';
}

// A change is a piece of the text that may alter the values. It is empty if there is none.
struct CodeBefore {
  std::string_view name;  // What the matrix is assigned to, or its key in JSON.
  std::string_view change;
  int open_calls = 0;
  std::size_t begin = 0;  // Where the statement's first line does.
};

struct CodeAfter {
  std::string_view change;
  bool transposes = false;
  std::size_t end = 0;  // Of the statement.
};

// The matrix takes up `begin` to `end` of the text.
CodeBefore ReadCodeBefore(std::string_view text, std::size_t begin);
CodeAfter ReadCodeAfter(std::string_view text, std::size_t end, int open_calls);

// The first statement of `code` that assigns to `name` or to a part of it.
std::string_view FindLaterChange(std::string_view code, std::string_view name);

}  // namespace tiltd
