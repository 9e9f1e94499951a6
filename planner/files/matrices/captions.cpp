#include "planner/files/matrices/captions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bitset>
#include <cctype>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"
#include "planner/files/matrices/text_rows.hpp"

namespace tiltd {
namespace {

constexpr int kMostCaptions = 20;
constexpr std::size_t kExaminedBytes = 4096;  // Of a line, and of the text next to it.
constexpr std::string_view kBetweenWords = ",;|\t ";

using ByteSet = std::bitset<256>;

// Those of the rows that hold cells, in lower case.
ByteSet BytesOfCells(std::string_view text, const CellLegend& legend) {
  ByteSet bytes;
  const std::string lower = Lowercase(text.substr(0, kExaminedBytes));
  for (const std::string_view line : SplitLines(lower)) {
    const auto is_cell = [&](const char& letter) {
      return std::isalpha(static_cast<unsigned char>(letter)) == 0 ||
             legend.HasSymbol({&letter, 1});
    };
    if (!std::ranges::all_of(line, is_cell)) continue;
    for (const unsigned char letter : line) bytes.set(letter);
  }
  return bytes;
}

// A letter of any script that draws no cell. Other signs may be cells that we do not know.
bool IsWritingOnly(std::string_view character, const CellLegend& legend) {
  const auto lead = static_cast<unsigned char>(character[0]);
  const bool is_letter = std::isalpha(lead) != 0 || (lead >= 0xC3 && lead <= 0xED && lead != 0xE2);
  return is_letter && !legend.HasSymbol(character);
}

// "# B" or "7" above rows that are drawn with other characters.
bool IsShortLabel(std::string_view line, const ByteSet& below, const CellLegend& legend) {
  const std::size_t start = line.find_first_not_of('#');
  if (start == std::string_view::npos || (start > 0 && line[start] != ' ')) return false;
  std::string_view label = Trim(line.substr(start));
  label = label.substr(0, label.find_last_not_of(",;") + 1);
  const bool has_colon = label.ends_with(':');
  if (has_colon) label.remove_suffix(1);
  const auto is_alphanumeric = [](unsigned char letter) { return std::isalnum(letter) != 0; };
  if (label.empty() || !std::ranges::all_of(label, is_alphanumeric)) return false;
  if (has_colon || (start > 0 && !below['#'])) return true;
  constexpr int kFirstWideByte = 0x80;
  const auto is_below = [&](char symbol) { return below[symbol]; };
  const bool has_tiles =
      std::ranges::any_of(std::string_view("#*@1xrb"), is_below) || (below >> kFirstWideByte).any();
  if (!has_tiles || label == "0") return false;
  const bool has_digit = std::ranges::any_of(label, [](char letter) { return letter <= '9'; });
  const bool has_letter = std::ranges::any_of(label, [](char letter) { return letter > '9'; });
  if (has_digit && (below['0'] || below['1'])) return false;
  if (has_letter && (below['x'] || below['r'] || below['b'])) return false;
  return !has_letter || legend.ValueOf(label) == kTableWord || label.size() == 1;
}

// Mostly words. A row of cells with a slip in it is not, and so gets refused.
bool IsProse(std::string_view line, const ByteSet& below, const CellLegend& legend) {
  if (line.starts_with("# ") && !below['#']) line.remove_prefix(2);
  int words = 0;
  int values = 0;
  ByteSet written;
  bool has_long_word = false;
  bool shares_cells = false;
  for (const std::string_view word : SplitAt(line, kBetweenWords)) {
    int letters = 0;
    int cells = 0;
    for (std::string_view rest = word; !rest.empty();) {
      const std::string_view character = FirstCharacter(rest);
      rest.remove_prefix(character.size());
      const auto last = static_cast<unsigned char>(character.back());
      if (IsWritingOnly(character, legend)) written.set(last);
      letters += IsWritingOnly(character, legend) ? 1 : 0;
      cells += legend.HasSymbol(character) && below[std::tolower(last)] ? 1 : 0;
    }
    const int value = legend.ValueOf(word);
    if (value == kTableWord && letters > 0) {
      ++words;
      has_long_word =
          has_long_word || (word.size() > 1 && std::isalpha(static_cast<unsigned char>(word[0])) +
                                                       (word[0] & 0x80) + (word[0] == '"') !=
                                                   0);
      shares_cells =
          shares_cells || (cells > 0 && cells >= letters && !has_long_word) || cells > letters;
    } else if (value != kTableBlank && value != kTableWord &&
               (cells > 0 || word.size() > 1 || word[0] <= '9')) {
      ++values;
    }
  }
  if (words == 0 || (shares_cells && written.count() < 2)) return false;
  if (values == 0) return true;
  const bool is_sentence = line.find_first_of(",;|\t") == std::string_view::npos || words > 1;
  return has_long_word && written.count() > 1 && words >= values && is_sentence;
}

// "oo" or ".o.": a row in a symbol that we do not know.
bool DrawsWithOneLetter(std::string_view line) {
  const std::size_t first = line.find_first_not_of("._-");
  return line.size() > 1 && first != std::string_view::npos &&
         line.find_first_not_of(std::string("._-") + line[first]) == std::string_view::npos;
}

// "RB" above "##": all cells, and as many as in the next row.
bool IsRowLike(std::string_view line, std::string_view below, const CellLegend& legend) {
  const auto is_cell = [&](const char& letter) { return legend.HasSymbol({&letter, 1}); };
  return line.size() > 1 && line.size() == Trim(TakeLine(below)).size() &&
         std::ranges::all_of(line, is_cell);
}

bool IsUnderline(std::string_view line) {
  return line.size() > 2 && line.find_first_not_of("=-|:+ ") == std::string_view::npos;
}

CaptionedText SkipCaptionsAbove(std::string_view text, const Origin& origin,
                                const CellLegend& legend, std::vector<std::string>& notes) {
  CaptionedText body{text, origin};
  std::vector<std::string> skipped;
  TextRows rows(text, origin);
  for (int count = 0;;) {
    const std::optional<std::string_view> row = rows.Next();
    if (!row || count++ > kMostCaptions)
      return {text, origin};  // All captions, so none: a reader will name the fault.
    const std::string_view line = Trim(row->substr(0, kExaminedBytes));
    std::string_view below = text.substr(row->data() - text.data());
    TakeLine(below);
    const ByteSet cells = BytesOfCells(below, legend);
    const bool is_separators = line.find_first_not_of(kBetweenWords) == std::string_view::npos;
    if (line.starts_with("sep=") || is_separators || (!skipped.empty() && IsUnderline(line)))
      continue;
    if (DrawsWithOneLetter(line) || IsRowLike(line, below, legend) ||
        (!IsShortLabel(line, cells, legend) && !IsProse(line, cells, legend))) {
      // The line above may be a comment that names the columns.
      const std::string_view above = Trim(text.substr(0, row->data() - text.data()));
      const std::string_view last = Trim(above.substr(above.rfind('\n') + 1));
      if (skipped.empty() && (last.starts_with('#') || last.starts_with('%'))) body.headings = last;
      if (!skipped.empty())
        body = {text.substr(row->data() - text.data()), rows.origin(), body.headings};
      break;
    }
    body = {below, {origin.file, rows.origin().line + 1}, *row};
    // MATLAB prints "A =" above a matrix.
    skipped.push_back(line.ends_with('=')
                          ? ""
                          : fmt::format("{}:{}: {} was taken as a title or headings, not as cells",
                                        origin.file, rows.origin().line, Quoted(line)));
  }
  std::ranges::copy_if(skipped, std::back_inserter(notes),
                       [](const std::string& note) { return !note.empty(); });
  return body;
}

// Headings below the rows may be those of a second table, so they must stand apart to be left out.
void SkipCaptionsBelow(CaptionedText& body, const CellLegend& legend,
                       std::vector<std::string>& notes) {
  const ByteSet cells = BytesOfCells(body.text, legend);
  std::optional<std::ptrdiff_t> line_ends;  // Counted once, and only if there is a caption.
  for (int count = 0; count < kMostCaptions; ++count) {
    const std::size_t skipped = body.text.size() - std::min(body.text.size(), kExaminedBytes);
    std::string_view end = body.text.substr(skipped);
    end = end.substr(0, end.find_last_not_of(",;\t \n") + 1);
    const std::size_t start = end.rfind('\n');
    if (start == std::string_view::npos) return;
    const std::string_view line = Trim(end.substr(start));
    const std::string_view above = body.text.substr(0, skipped + start + 1);
    const bool stands_apart = above.ends_with("\n\n") || line.find(' ') != std::string_view::npos ||
                              line.find_first_of(kBetweenWords) == std::string_view::npos;
    if (line_ends) *line_ends -= std::ranges::count(body.text.substr(above.size()), '\n');
    if (TextRows(line, {}).Next()) {
      if (!stands_apart || DrawsWithOneLetter(line) || !IsProse(line, cells, legend)) return;
      if (!line_ends) line_ends = std::ranges::count(above, '\n');
      notes.push_back(fmt::format("{}:{}: {} was taken as a caption, not as cells",
                                  body.origin.file, body.origin.line + *line_ends, Quoted(line)));
    }
    body.text = above;
  }
}

// Some programs put a blank line after every row. One alone may part two drawings.
void NoteBlankLine(const CaptionedText& body, std::vector<std::string>& notes) {
  TextRows rows(body.text, body.origin);
  std::optional<int> first_gap;
  bool has_neighbours = false;
  bool is_after_row = false;
  bool has_row = false;
  while (const std::optional<std::string_view> line = rows.NextLine()) {
    const bool is_row = line->find_first_not_of(' ') != std::string_view::npos;
    if (is_row && has_row && !is_after_row && !first_gap) first_gap = rows.origin().line;
    has_neighbours = has_neighbours || (is_row && is_after_row);
    is_after_row = is_row;
    has_row = has_row || is_row;
  }
  if (!first_gap || !has_neighbours) return;
  notes.push_back(
      fmt::format("{}:{}: the blank line above was passed over; if a second drawing or "
                  "matrix starts here, give it a file of its own",
                  body.origin.file, *first_gap));
}

}  // namespace

CaptionedText SkipCaptions(std::string_view text, const Origin& origin, const CellLegend& legend,
                           std::vector<std::string>& notes) {
  int lines = 0;
  for (std::string_view rest = text; !rest.empty(); TakeLine(rest)) CheckLineCount(++lines, origin);
  CaptionedText body = SkipCaptionsAbove(text, origin, legend, notes);
  SkipCaptionsBelow(body, legend, notes);
  NoteBlankLine(body, notes);
  return body;
}

}  // namespace tiltd
