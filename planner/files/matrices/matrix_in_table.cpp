#include "planner/files/matrices/matrix_in_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "planner/base/text.hpp"
#include "planner/files/matrices/bracketed_values.hpp"
#include "planner/files/matrices/table_labels.hpp"
#include "planner/files/matrices/text_rows.hpp"

namespace tiltd {
namespace {

// In place of a separator: values parted by blanks, and rows by semicolons or line ends.
constexpr char kFreeForm = '[';

// Without semicolons at its end, which close a row in MATLAB and are empty cells elsewhere.
std::string_view WithoutRowEnd(std::string_view row) {
  return row.substr(0, row.find_last_not_of("; \t") + 1);
}

std::string_view WithoutRemark(std::string_view row) { return row.substr(0, row.find('%')); }

bool HasSpacedDigits(std::string_view row) {
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  for (std::size_t at = row.find(' '); at != std::string_view::npos; at = row.find(' ', at)) {
    const char before = at > 0 ? row[at - 1] : ' ';
    while (at < row.size() && row[at] == ' ') ++at;
    if (at + 1 < row.size() && row[at] == '-') ++at;
    if (at < row.size() && is_digit(before) && is_digit(row[at])) return true;
  }
  return false;
}

// "1.000e+00" or "TRUE": what no drawing starts with.
bool StartsWithLongValue(std::string_view row, const CellLegend& legend) {
  const std::string_view value = row.substr(0, row.find(' '));
  return value.size() >= 3 && value.find_first_not_of(".1") != std::string_view::npos &&
         static_cast<unsigned char>(value[0]) < 0x80 && value[0] != '.' && value[0] != '-' &&
         (legend.ValueOf(value) == 0 || legend.ValueOf(value) == 1);
}

// "1,1;1,2", as opposed to "1,00;0,00" with decimal commas.
bool HasCommasBetweenValues(std::string_view row) {
  constexpr std::size_t kExaminedOfRow = 1000;
  std::vector<std::string_view> pieces = SplitAt(row.substr(0, kExaminedOfRow), ";");
  if (row.size() > kExaminedOfRow && !pieces.empty()) pieces.pop_back();
  const auto has_comma = [](std::string_view piece) { return piece.find(',') != piece.npos; };
  const auto is_no_whole_number = [](std::string_view piece) {
    return piece.find_first_not_of("0 ", piece.find(',') + 1) != piece.npos;
  };
  return pieces.size() > 1 && row.find_first_of("eE") == row.npos &&
         std::ranges::all_of(pieces, has_comma) && std::ranges::any_of(pieces, is_no_whole_number);
}

std::optional<char> FindSeparator(TextRows rows, const CellLegend& legend) {
  constexpr std::string_view kByPrecedence = ";\t|,";
  const auto is_other_digit = [](char letter) {
    return letter >= '0' && letter <= '9' && letter != '1';
  };
  std::size_t best = kByPrecedence.size();
  bool spaced = false;
  bool has_other_digit = false;
  bool is_matrix = false;
  for (bool first = true; const std::optional<std::string_view> row = rows.Next(); first = false) {
    const std::string_view inner = Trim(WithoutRowEnd(WithoutRemark(*row)));
    if (first && inner.starts_with("sep=")) return row->size() > 4 ? (*row)[4] : '\t';
    for (std::size_t rank = 0; rank < best; ++rank) {
      const std::size_t at = inner.find(kByPrecedence[rank]);
      const bool is_padding =
          at != std::string_view::npos && at > 0 && inner.substr(at - 1, 2) == ",\t";
      if (at != std::string_view::npos && !is_padding) best = rank;
    }
    if (first && HasCommasBetweenValues(inner)) return kFreeForm;
    spaced = spaced || HasSpacedDigits(inner);
    has_other_digit = has_other_digit || std::ranges::any_of(inner, is_other_digit);
    is_matrix = is_matrix || row->ends_with(';') || (first && StartsWithLongValue(inner, legend));
  }
  if (best < kByPrecedence.size()) {
    return kByPrecedence[best] == ';' && spaced ? kFreeForm : kByPrecedence[best];
  }
  // Where no zero marks the gaps, the spaces do, as in a drawing.
  return is_matrix || (spaced && has_other_digit) ? std::optional(kFreeForm) : std::nullopt;
}

// Markdown's "|---|:-:|".
bool IsRuleOfTable(std::string_view row) {
  return row.find("--") != row.npos && row.find_first_not_of("|:- ") == row.npos;
}

ValueTable ReadSeparatedValues(TextRows rows, char separator, const CellLegend& legend) {
  ValueTable table(legend);
  while (const std::optional<std::string_view> line = rows.NextLine()) {
    const bool is_blank =
        Trim(*line).empty() && (table.height() == 0 || line->find(separator) == line->npos);
    if (is_blank || line->starts_with("sep=") || (separator == '|' && IsRuleOfTable(*line)))
      continue;
    std::string_view row = WithoutRemark(*line);
    row = row.substr(0, row.find_last_not_of(separator == ';'    ? " \t"
                                             : separator == '\t' ? "; "
                                                                 : "; \t") +
                            1);
    for (std::size_t begin = 0, end = 0; begin <= row.size(); begin = ++end) {
      while (end < row.size() && row[end] != separator) ++end;
      std::string_view value = row.substr(begin, end - begin);
      if (separator == '\t' && value.ends_with(',')) value.remove_suffix(1);
      table.AddCell(value, rows.origin());
    }
    table.EndRow();
  }
  return table;
}

ValueTable ReadFreeForm(TextRows rows, const CellLegend& legend) {
  BracketedValues values(legend, BracketedValues::kWithoutBrackets);
  while (const std::optional<std::string_view> row = rows.Next()) {
    const std::size_t start = row->find('[') == row->npos ? WithoutRemark(*row).find('=') + 1 : 0;
    values.ReadLine(row->substr(start), rows.origin());
  }
  values.CheckSound(rows.origin().file);
  return std::move(values.table());
}

bool HeadsColumns(std::string_view line) {
  return line.starts_with("Columns ") || line.starts_with("Column ");
}

}  // namespace

void JoinPrintedColumns(std::string& text, const std::string& file) {
  constexpr std::size_t kExaminedOfText = 4096;
  const std::string_view start = std::string_view(text).substr(0, kExaminedOfText);
  const std::size_t first = std::min(start.find("Columns 1 through"), start.find("Columns 1 and"));
  if (first == std::string_view::npos) return;
  std::vector<std::string> rows;
  std::size_t next = 0;
  for (TextRows lines(std::string_view(text).substr(first), {file, 1});
       const auto line = lines.Next();) {
    if (HeadsColumns(Trim(*line))) {
      next = 0;
      continue;
    }
    if (next == rows.size()) rows.emplace_back();
    rows[next++].append(" ").append(*line);
  }
  text = fmt::format("{}\n\n{}", start.substr(0, first), fmt::join(rows, "\n"));
}

std::optional<WrittenMatrix> ReadMatrixInTable(const CaptionedText& body, const CellLegend& legend,
                                               std::vector<std::string>& notes) {
  const TextRows rows(body.text, body.origin);
  const std::optional<char> separator = FindSeparator(rows, legend);
  if (!separator) return std::nullopt;
  const bool is_free = *separator == kFreeForm;
  WrittenMatrix matrix{
      .table = is_free ? ReadFreeForm(rows, legend) : ReadSeparatedValues(rows, *separator, legend),
      .headings = body.headings,
      .has_empty_cells = !is_free};
  SkipTableLabels(matrix, legend.largest_number, body.origin.file, notes);
  if (is_free) matrix.CheckRowsAreEqual(body.origin.file);
  return matrix;
}

}  // namespace tiltd
