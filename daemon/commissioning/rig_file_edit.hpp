// Changes values in a rig file, and leaves its comments, order and other keys as they are.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tiltd {

struct KeyValue {
  std::string key;    // With its sections, in lower case.
  std::string value;  // A scalar that needs no quotes.
};

// Throws InputError if the text is no valid YAML, or too oddly laid out to edit. `file` names it.
std::string WithValues(std::string yaml, const std::vector<KeyValue>& values,
                       const std::string& file);

// The same on a file, atomically. It keeps its line ends, and becomes UTF-8 if it was not.
void EditRigFile(const std::filesystem::path& path, const std::vector<KeyValue>& values);

}  // namespace tiltd
