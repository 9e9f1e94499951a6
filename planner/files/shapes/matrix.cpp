#include "planner/files/shapes/matrix.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "planner/base/text.hpp"
#include "planner/files/shape_rows.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxMatrixCells = 16'000'000;

// In place of a separator: values parted by blanks, or as in source code: "A = [1, 1; 0, 1]".
constexpr char kFreeForm = '[';

std::optional<bool> IsTileValue(std::string_view value) {
  if (value.size() == 1 && value[0] != ' ' && value[0] != '\t') return IsTileSymbol(value);
  value = Trim(value);
  if (value.size() >= 2 && value.front() == '"' && value.back() == '"') {
    value = Trim(value.substr(1, value.size() - 2));
  }
  if (value.empty()) return false;
  if (value.size() > 40) return std::nullopt;
  std::string word = Lowercase(value);
  std::replace(word.begin(), word.end(), ',', '.');
  if (const std::optional<double> number = ParseNumber(word)) {
    // "01" and "001" are rows of a drawing.
    const bool is_drawn = word.size() > 1 && word[0] == '0' && word[1] != '.' && word[1] != 'e';
    return !is_drawn && (*number == 0 || *number == 1) ? std::optional(*number == 1) : std::nullopt;
  }
  if (word == "true" || word == "false" || word == "nan") return word == "true";
  return IsTileSymbol(value);
}

// Without semicolons at its end, which close a row in MATLAB and are empty cells elsewhere.
std::string_view WithoutRowEnd(std::string_view row) {
  return row.substr(0, row.find_last_not_of("; \t") + 1);
}

bool HasSpacedDigits(std::string_view row) {
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  for (std::size_t at = row.find(' '); at != std::string_view::npos; at = row.find(' ', at)) {
    const char before = at > 0 ? row[at - 1] : ' ';
    while (at < row.size() && row[at] == ' ') ++at;
    if (at < row.size() && is_digit(before) && is_digit(row[at])) return true;
  }
  return false;
}

// "1.000e+00" or "TRUE": what no drawing starts with.
bool StartsWithLongValue(std::string_view row) {
  const std::string_view value = row.substr(0, row.find(' '));
  return value.size() >= 3 && value.find_first_not_of(".1") != std::string_view::npos &&
         static_cast<unsigned char>(value[0]) < 0x80 && value[0] != '.' && value[0] != '-' &&
         IsTileValue(value).has_value();
}

std::optional<char> FindSeparator(ShapeRows rows) {
  constexpr std::string_view kByPrecedence = "[;\t|,";
  std::size_t best = kByPrecedence.size();
  bool spaced = false;
  bool has_zero = false;
  bool is_matrix = false;
  for (bool first = true; const std::optional<std::string_view> row = rows.Next(); first = false) {
    const std::string_view inner = Trim(WithoutRowEnd(*row));
    if (first && inner.starts_with("sep=")) return row->size() > 4 ? (*row)[4] : '\t';
    for (std::size_t rank = 0; rank < best; ++rank) {
      const std::size_t at = inner.find(kByPrecedence[rank]);
      const bool is_padding =
          at != std::string_view::npos && at > 0 && inner.substr(at - 1, 2) == ",\t";
      if (at != std::string_view::npos && !is_padding) best = rank;
    }
    spaced = spaced || HasSpacedDigits(inner);
    has_zero = has_zero || inner.find('0') != std::string_view::npos;
    is_matrix = is_matrix || row->ends_with(';') || (first && StartsWithLongValue(inner));
  }
  if (best < kByPrecedence.size()) {
    return kByPrecedence[best] == ';' && spaced ? kFreeForm : kByPrecedence[best];
  }
  // Where no zero marks the gaps, the spaces do, as in a drawing.
  return is_matrix || (spaced && has_zero) ? std::optional(kFreeForm) : std::nullopt;
}

class MatrixReader {
 public:
  MatrixReader(ShapeRows rows, char separator) : rows_(std::move(rows)), separator_(separator) {}

  Shape Read(const Origin& origin) {
    while (const std::optional<std::string_view> row = rows_.Next()) {
      if (row->starts_with("sep=")) continue;
      if (separator_ == kFreeForm) {
        ReadValues(row->substr(row->find('=') + 1));
      } else {
        ReadSeparated(WithoutRowEnd(*row));
      }
    }
    return tiles_.Finish(origin);
  }

 private:
  void AddValue(std::string_view value) {
    if (next_.x == 0) tiles_.row_lines.push_back(rows_.origin().line);
    if (++count_ > kMaxMatrixCells) {
      throw InputError(rows_.origin(), fmt::format("the matrix is past the limit of {} cells; crop "
                                                   "it to the shape",
                                                   kMaxMatrixCells));
    }
    const std::optional<bool> is_tile = value == spellings_[0]   ? false
                                        : value == spellings_[1] ? true
                                                                 : IsTileValue(value);
    if (!is_tile) {
      throw InputError(rows_.origin(),
                       fmt::format("{} in column {} is neither 1 (a tile) nor 0 or empty (none); "
                                   "correct it, and leave out titles, headings and row numbers",
                                   Quoted(Trim(value)), next_.x + 1));
    }
    spellings_[*is_tile ? 1 : 0] = value;
    if (*is_tile) tiles_.Add(next_, rows_.origin());
    ++next_.x;
  }

  void ReadSeparated(std::string_view row) {
    for (std::size_t begin = 0, end = 0; begin <= row.size(); begin = ++end) {
      while (end < row.size() && row[end] != separator_) ++end;
      AddValue(row.substr(begin, end - begin));
    }
    next_ = {0, next_.y + 1};
  }

  // No cell can be empty here, so a short row does not say which of its cells are missing.
  void EndFullRow() {
    if (next_.x == 0) return;
    if (next_.y == 0) width_ = next_.x;
    if (next_.x != width_) {
      throw InputError(rows_.origin(), fmt::format("this row has {} values but the first has {}; "
                                                   "write 0 for every empty cell",
                                                   next_.x, width_));
    }
    next_ = {0, next_.y + 1};
  }

  void ReadValues(std::string_view row) {
    const auto ends_row = [](char letter) { return letter == ';' || letter == ']'; };
    const auto ends_value = [&](char letter) {
      return ends_row(letter) || letter == ' ' || letter == '\t' || letter == ',' || letter == '[';
    };
    for (std::size_t begin = 0, end = 0; begin < row.size(); begin = ++end) {
      while (end < row.size() && !ends_value(row[end])) ++end;
      if (end > begin) AddValue(row.substr(begin, end - begin));
      if (end < row.size() && ends_row(row[end])) EndFullRow();
    }
    EndFullRow();
  }

  ShapeRows rows_;
  char separator_;
  ShapeTiles tiles_;
  Cell next_;
  std::array<std::string_view, 2> spellings_ = {"0", "1"};  // The latest of each, parsed already.
  int width_ = 0;
  std::size_t count_ = 0;
};

}  // namespace

std::optional<Shape> ParseMatrix(std::string_view text, const Origin& origin) {
  const ShapeRows rows(text, origin);
  const std::optional<char> separator = FindSeparator(rows);
  if (!separator) return std::nullopt;
  return MatrixReader(rows, *separator).Read(origin);
}

}  // namespace tiltd
