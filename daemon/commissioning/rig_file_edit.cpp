// Edits YAML as text. Each edit is a guess, and is kept only if the file then reads as it should.
#include "daemon/commissioning/rig_file_edit.hpp"

#include <fmt/format.h>

#include <map>
#include <span>
#include <utility>

#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/base/yaml_entries.hpp"

namespace tiltd {
namespace {

using KeyPath = std::span<const std::string_view>;

// Without empty values, as an empty section reads as one.
std::map<std::string, std::string> ValuesIn(std::string_view yaml, const std::string& file) {
  std::map<std::string, std::string> values;
  for (YamlEntry& entry : ReadYamlEntries(yaml, file)) {
    if (!entry.value.empty()) values[entry.key] = std::move(entry.value);
  }
  return values;
}

// The places just after the colon of everything that looks like this key.
std::vector<std::size_t> PlacesAfterKey(std::string_view yaml, std::string_view name) {
  const std::string lower = Lowercase(yaml);
  std::vector<std::size_t> places;
  for (auto at = lower.find(name); at != std::string::npos; at = lower.find(name, at + 1)) {
    const std::size_t colon = lower.find_first_not_of("\"' ", at + name.size());
    if (colon != std::string::npos && lower[colon] == ':') places.push_back(colon + 1);
  }
  return places;
}

std::string WithValueReplaced(std::string yaml, std::size_t place, const std::string& value) {
  const std::size_t first = yaml.find_first_not_of(" \t", place);
  const std::size_t last = yaml.find_first_of(" \t\n,}#", first);
  if (last == first) return yaml.insert(place, " " + value);
  return yaml.replace(first, last - first, value);
}

std::string NestedLines(KeyPath path, const std::string& value, std::size_t indent) {
  const std::string start = std::string(indent, ' ') + std::string(path.front());
  if (path.size() == 1) return fmt::format("{}: {}\n", start, value);
  return start + ":\n" + NestedLines(path.subspan(1), value, indent + 2);
}

std::string NestedBraces(KeyPath path, const std::string& value) {
  return fmt::format("{}: {}", path.front(),
                     path.size() == 1 ? value : "{" + NestedBraces(path.subspan(1), value) + "}");
}

// Adds `path` to the section whose colon ends at `place`. The text ends with a line end.
std::string WithKeyAdded(std::string yaml, std::size_t place, KeyPath path,
                         const std::string& value) {
  if (const std::size_t next = yaml.find_first_not_of(" \t", place); yaml[next] == '{') {
    return yaml.insert(next + 1, NestedBraces(path, value) + (yaml[next + 1] == '}' ? "" : ", "));
  }
  const std::size_t header = yaml.rfind('\n', place - 1) + 1;
  const std::size_t header_indent = yaml.find_first_not_of(' ', header) - header;
  std::size_t end = yaml.find('\n', place) + 1;
  std::size_t indent = 0;
  for (std::size_t line = end; line < yaml.size(); line = yaml.find('\n', line) + 1) {
    const std::size_t text = yaml.find_first_not_of(" \t", line);
    if (yaml[text] == '\n' || yaml[text] == '#') continue;
    if (text - line <= header_indent) break;
    if (indent == 0) indent = text - line;
    end = yaml.find('\n', line) + 1;
  }
  return yaml.insert(end, NestedLines(path, value, indent > 0 ? indent : header_indent + 2));
}

std::string WithValue(const std::string& yaml, const KeyValue& change, const std::string& file) {
  auto wanted = ValuesIn(yaml, file);
  if (std::exchange(wanted[change.key], change.value) == change.value) return yaml;
  std::string edited;
  const auto works = [&](std::string guess) {
    edited = std::move(guess);
    try {
      return ValuesIn(edited, file) == wanted;
    } catch (const InputError&) {
      return false;
    }
  };

  const std::vector<std::string_view> path = SplitAt(change.key, ".");
  for (const std::size_t place : PlacesAfterKey(yaml, path.back())) {
    if (works(WithValueReplaced(yaml, place, change.value))) return edited;
  }
  for (std::size_t depth = path.size() - 1; depth > 0; --depth) {
    for (const std::size_t place : PlacesAfterKey(yaml, path[depth - 1])) {
      const KeyPath rest = KeyPath(path).subspan(depth);
      if (works(WithKeyAdded(yaml, place, rest, change.value))) return edited;
    }
  }
  if (works(yaml + "\n" + NestedLines(path, change.value, 0))) return edited;
  throw InputError({file}, fmt::format("found no safe place for '{}: {}', so the file is as it "
                                       "was; put the values in by hand",
                                       change.key, change.value));
}

}  // namespace

std::string WithValues(std::string yaml, const std::vector<KeyValue>& values,
                       const std::string& file) {
  if (!yaml.ends_with('\n')) yaml += '\n';
  for (const KeyValue& change : values) yaml = WithValue(yaml, change, file);
  return yaml;
}

void EditRigFile(const std::filesystem::path& path, const std::vector<KeyValue>& values) {
  const std::string name = DisplayName(path);
  const std::string bytes = ReadBytes(path, kMebibyte);
  const std::string edited = WithValues(DecodeText(bytes, name), values, name);
  const std::string_view line_end = bytes.find('\r') != std::string::npos ? "\r\n" : "\n";
  WriteFile(path, fmt::format("{}{}", fmt::join(SplitLines(edited), line_end), line_end));
}

}  // namespace tiltd
