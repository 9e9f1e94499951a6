#include "planner/base/yaml_entries.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <sstream>

#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxYamlDepth = 8;
constexpr std::size_t kMaxYamlBytes = kMebibyte;  // Top-level '|' blocks do not count.

// yaml-cpp is slow on a large board, and takes a drawing's less indented '#' rows for comments.
// So top-level '|' blocks are lifted out first, by the line of their key.
struct LiftedYaml {
  std::string rest;
  std::map<int, std::string_view> blocks;
};

bool OpensBlock(std::string_view line) {
  const std::size_t colon = line.find(':');
  if (colon == std::string_view::npos || line[0] == ' ' || line[0] == '#') return false;
  const std::string_view value = Trim(line.substr(colon + 1));
  const std::size_t after = value.find_first_not_of("|+-123456789 \t");
  return value.starts_with('|') && (after == std::string_view::npos || value[after] == '#');
}

// A comment that is more likely a row of the drawing above it.
bool IsStrayRow(std::string_view line, std::string_view row_above) {
  const std::string_view row = Trim(line);
  if (!row.starts_with('#') || row.find_first_not_of("#.ROBrob\t,;") != std::string_view::npos) {
    return false;
  }
  return row.find_first_not_of('#') != std::string_view::npos || row.size() == row_above.size();
}

LiftedYaml LiftBlocks(std::string_view text, const std::string& file) {
  LiftedYaml lifted;
  std::string_view* block = nullptr;
  std::string_view row_above;  // The last row of a block, until the next key.
  for (int number = 1; !text.empty(); ++number) {
    const std::size_t length = std::min(text.find('\n'), text.size() - 1) + 1;
    const std::string_view line = text.substr(0, length);
    text.remove_prefix(length);
    if (block != nullptr && (line[0] == ' ' || line[0] == '\t' || line[0] == '\n')) {
      *block = {block->data(), block->size() + length};
      lifted.rest += '\n';
    } else if (length <= kMaxYamlBytes && OpensBlock(line)) {
      block = &(lifted.blocks[number] = text.substr(0, 0));
      lifted.rest.append(line.substr(0, line.find(':'))).append(": ''\n");
    } else {
      if (block != nullptr) row_above = Trim(Trim(*block).substr(Trim(*block).rfind('\n') + 1));
      block = nullptr;
      if (const std::string_view content = Trim(line); !content.empty() && content[0] != '#') {
        row_above = {};
      }
      if (!row_above.empty() && IsStrayRow(line, row_above)) {
        throw InputError({file, number},
                         "this row is not indented under its key, so YAML reads it as a comment; "
                         "indent it, and move comments out of the drawing");
      }
      lifted.rest += line.substr(0, 2 * kMaxYamlBytes + 1);
    }
    if (lifted.rest.size() > kMaxYamlBytes + std::min<std::size_t>(number, kMaxYamlBytes)) {
      throw InputError({file, number},
                       "has more than 1 MiB outside its '|' blocks; check that it is the right "
                       "file, and write a large board as 'board: |'");
    }
  }
  return lifted;
}

class EntryCollector : public YAML::EventHandler {
 public:
  EntryCollector(const LiftedYaml& source, std::string file)
      : source_(source), file_(std::move(file)) {}

  std::vector<YamlEntry> entries;

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override { finished_ = true; }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t /*anchor*/) override {
    Fail(mark, "aliases (*name) are not supported; write the value out");
  }
  void OnNull(const YAML::Mark& mark, YAML::anchor_t /*anchor*/) override {
    if (!sections_.empty()) OnText(mark, "");
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                const std::string& value) override {
    CheckQuoteIsClosed(mark);
    OnText(mark, value);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/,
                       YAML::anchor_t /*anchor*/, YAML::EmitterStyle::value /*style*/) override {
    if (!open_) Fail(mark, "expected 'key: value' here, not a list");
    if (++list_depth_ > kMaxYamlDepth) Fail(mark, "is nested too deeply; flatten the list");
  }
  void OnSequenceEnd() override {
    if (--list_depth_ == 0) Close();
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                  YAML::EmitterStyle::value /*style*/) override {
    if (finished_) Fail(mark, "a second document starts here; remove it or its '---' line");
    if (list_depth_ > 0 || (!sections_.empty() && !open_)) {
      Fail(mark, "expected a plain value here, not 'key: value'; check that every '[' is closed");
    }
    if (sections_.size() > kMaxYamlDepth) Fail(mark, "is nested too deeply; check the indentation");
    sections_.push_back(open_ ? open_->key + "." : "");
    open_.reset();
  }
  void OnMapEnd() override { sections_.pop_back(); }

 private:
  [[noreturn]] void Fail(const YAML::Mark& mark, const std::string& message) const {
    throw InputError({file_, mark.line + 1}, message);
  }

  // yaml-cpp lets an unclosed quote swallow the keys below it.
  void CheckQuoteIsClosed(const YAML::Mark& mark) const {
    const std::string& text = source_.rest;
    const auto begin = static_cast<std::size_t>(mark.pos);
    if (begin >= text.size() || (text[begin] != '"' && text[begin] != '\'')) return;
    for (std::size_t at = begin + 1; at < text.size(); ++at) {
      const char next = text[at + 1];
      if (text[begin] == '"' ? text[at] == '\\' : text[at] == '\'' && next == '\'') {
        ++at;
      } else if (text[at] == text[begin]) {
        return;
      } else if (text[at] == '\n' && next != ' ' && next != '\n' && next != text[begin]) {
        break;
      }
    }
    Fail(mark, "this quote is never closed; add the closing one");
  }

  void OnText(const YAML::Mark& mark, const std::string& text) {
    if (sections_.empty()) {
      Fail(mark, "expected lines of 'key: value'; check that it is the right file");
    }
    if (!open_) return OpenKey(mark, text);
    const char style = source_.rest[std::min<std::size_t>(mark.pos, source_.rest.size())];
    if (open_->value_line == 0) {
      open_->value_line = mark.line + (style == '|' ? 2 : 1);
    } else {
      open_->value += '\n';
    }
    const bool starts_below = mark.line >= open_->origin.line && style != '|';
    open_->may_lose_rows |= list_depth_ > 0 ? text.empty() : starts_below || style == '>';
    open_->value += text;
    if (list_depth_ == 0) Close();
  }

  void OpenKey(const YAML::Mark& mark, const std::string& name) {
    if (name.size() > 200) Fail(mark, "this key is too long; check that it is the right file");
    const std::string key = sections_.back() + Lowercase(Trim(name));
    const auto [first, is_new] = key_lines_.emplace(key, mark.line + 1);
    if (!is_new) {
      Fail(mark, fmt::format("{} is repeated (first on line {}); keep one of them", Quoted(key),
                             first->second));
    }
    open_ = YamlEntry{key, "", {file_, mark.line + 1}};
  }

  void Close() {
    const auto block = source_.blocks.find(open_->origin.line);
    if (block != source_.blocks.end()) {
      open_->value = block->second;
      open_->value_line = block->first + 1;
    }
    entries.push_back(std::move(*open_));
    open_.reset();
  }

  const LiftedYaml& source_;
  std::string file_;
  std::vector<std::string> sections_;
  std::map<std::string, int> key_lines_;
  std::optional<YamlEntry> open_;  // A key that waits for its value.
  std::size_t list_depth_ = 0;
  bool finished_ = false;
};

}  // namespace

std::vector<YamlEntry> ReadYamlEntries(std::string_view text, const std::string& file) {
  const LiftedYaml lifted = LiftBlocks(text, file);
  EntryCollector collector(lifted, file);
  std::istringstream stream(lifted.rest);
  try {
    YAML::Parser parser(stream);
    // Bounded, because a stray comma makes yaml-cpp report empty documents for ever.
    for (int documents = 0; parser.HandleNextDocument(collector); ++documents) {
      if (documents == 4) throw InputError({file}, "has a stray comma or '---' line; remove it");
    }
  } catch (const YAML::Exception& error) {
    throw InputError({file, error.mark.line + 1},
                     fmt::format("is not valid YAML ({}); check the colons, and indent with spaces",
                                 Printable(error.msg)));
  }
  return std::move(collector.entries);
}

int TakeFormatVersion(std::vector<YamlEntry>& entries, int newest, const std::string& file) {
  const auto entry = std::find_if(entries.begin(), entries.end(),
                                  [](const YamlEntry& each) { return each.key == "format"; });
  if (entry == entries.end()) {
    throw InputError({file, 1}, fmt::format("has no format version; add 'format: {}'", newest));
  }
  const double version = ParseNumber(entry->value).value_or(0);
  if (version < 1 || version > newest || version != std::floor(version)) {
    throw InputError(entry->origin,
                     fmt::format("format {} is unknown to this tiltd, which reads up to format {}; "
                                 "correct it or upgrade tiltd",
                                 Quoted(entry->value), newest));
  }
  entries.erase(entry);
  return static_cast<int>(version);
}

std::string YamlScalar(std::string_view text) {
  const auto is_plain = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' ||
           letter == '-' || letter == '.' || letter == '/';
  };
  if (!text.empty() && text[0] != '-' && Lowercase(text) != "null" &&
      std::all_of(text.begin(), text.end(), is_plain)) {
    return std::string(text);
  }
  std::string quoted = "\"";
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += byte < 0x20 || byte == 0x7F ? fmt::format("\\x{:02x}", byte) : std::string(1, letter);
  }
  return quoted + '"';
}

}  // namespace tiltd
