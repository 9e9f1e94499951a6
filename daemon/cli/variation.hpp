// The option --vary: one setting, and the values to try it at.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tiltd {

struct Variation {
  std::string key;  // "open-loop", or a key of --set.
  std::vector<std::string> values;

  [[nodiscard]] bool is_timing() const { return key == "open-loop"; }
};

// These throw InputError.
Variation ParseVariation(std::string_view text);
double OpenLoopSeconds(const std::string& value);

}  // namespace tiltd
