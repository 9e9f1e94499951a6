// Reads YAML strictly, as a flat list of keys and values that know their lines.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "planner/base/errors.hpp"

namespace tiltd {

struct YamlEntry {
  std::string key;    // In lower case, with its sections: "camera.shutter_ms".
  std::string value;  // The items of a list, nested or not, are joined by line ends.
  Origin origin;      // Of the key.
  int value_line = 0;
  // It is written in a form in which YAML joins lines, or takes those with '#' for comments.
  bool may_lose_rows = false;
};

// Refuses repeated keys, aliases, deep nesting, unclosed quotes and further documents.
std::vector<YamlEntry> ReadYamlEntries(std::string_view text, const std::string& file);

// Throws unless the entries say "format: N" with N from 1 to `newest`. Removes that entry.
int TakeFormatVersion(std::vector<YamlEntry>& entries, int newest, const std::string& file);

// The text as a one-line YAML scalar that reads back unchanged.
std::string YamlScalar(std::string_view text);

}  // namespace tiltd
