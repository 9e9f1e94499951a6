// Reads YAML strictly, as a tree whose nodes know their lines. ReadYamlEntries is flat, and so
// cannot hold a list of sections.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "planner/base/yaml_entries.hpp"

namespace tiltd {

struct YamlNode {
  enum class Kind : std::uint8_t { kText, kList, kMap };

  Kind kind = Kind::kText;
  int line = 0;     // Of its key, if it has one.
  std::string key;  // In lower case. Empty outside a map.
  std::string text;
  std::vector<YamlNode> children;
};

// `start` is where the text's first line stands. Refuses repeated keys, aliases, deep nesting,
// unclosed quotes and further documents.
YamlNode ReadYamlTree(std::string_view text, const Origin& start);

// Adds a member of a map to `entries`, in the form that a FieldList takes.
void AppendYamlEntries(const YamlNode& member, const std::string& file,
                       std::vector<YamlEntry>& entries);

}  // namespace tiltd
