// Values as they stand between the brackets of MATLAB, Python, C or JSON.
#pragma once

#include "planner/files/matrices/value_table.hpp"

namespace tiltd {

inline bool OpensBracket(char letter) { return letter == '[' || letter == '{' || letter == '('; }
inline bool ClosesBracket(char letter) { return letter == ']' || letter == '}' || letter == ')'; }

class BracketedValues {
 public:
  enum Form { kInBrackets, kWithoutBrackets };

  BracketedValues(const CellLegend& legend, Form form)
      : legend_(&legend),
        table_(legend),
        is_bare_(form == kWithoutBrackets),
        depth_(is_bare_ ? 1 : 0) {}

  // Stops before the line's end or after the last bracket, and returns how many bytes it took.
  std::size_t ReadLine(std::string_view text, const Origin& origin);

  // Throws InputError unless the values make one whole matrix.
  void CheckSound(const std::string& file) const;

  [[nodiscard]] ValueTable& table() { return table_; }
  [[nodiscard]] const ValueTable& table() const { return table_; }
  [[nodiscard]] bool is_open() const { return depth_ > 0; }
  // If so, rows in brackets of their own cannot follow.
  [[nodiscard]] bool encloses_rows() const { return is_complete_; }
  [[nodiscard]] bool has_tuples() const { return has_tuples_; }
  [[nodiscard]] std::size_t brackets() const { return brackets_; }

 private:
  void Fault(const Origin& origin, std::string_view message);
  void AddValue(std::string_view value, const Origin& origin);
  std::size_t ReadString(std::string_view rest, const Origin& origin);
  [[nodiscard]] bool OpensComment(std::string_view rest) const;
  void Open(char bracket, const Origin& origin);
  void Close();

  const CellLegend* legend_;
  ValueTable table_;
  bool is_bare_;
  int depth_;
  std::size_t brackets_ = 0;
  int height_at_opener_ = 0;
  bool has_tuples_ = false;
  bool has_inner_rows_ = false;
  bool after_closer_ = false;
  bool is_complete_ = false;
  int fault_line_ = 0;
  std::string_view fault_;
};

// Throws InputError past the limits, which hold for all the matrices of a file together.
void CheckBracketsAndWords(std::size_t brackets, std::size_t words, const Origin& origin);

}  // namespace tiltd
