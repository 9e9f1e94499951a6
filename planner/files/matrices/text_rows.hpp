// The lines of a table or a drawing.
#pragma once

#include <optional>
#include <string_view>

#include "planner/base/errors.hpp"

namespace tiltd {

inline constexpr int kMaxTextLines = 4'000'000;

// Throws InputError past the limit.
void CheckLineCount(int lines, const Origin& origin);

// Walks the lines that are no comment.
class TextRows {
 public:
  TextRows(std::string_view text, Origin origin);

  // Passes over blank lines, and leaves out the blanks at a row's end.
  std::optional<std::string_view> Next();
  // As it is written.
  std::optional<std::string_view> NextLine();
  [[nodiscard]] const Origin& origin() const { return origin_; }

 private:
  std::string_view rest_;
  Origin origin_;
  int count_ = 0;
};

}  // namespace tiltd
