#include "daemon/cli/variation.hpp"

#include <fmt/core.h>

#include "daemon/cli/command.hpp"
#include "daemon/trial/loop/run.hpp"
#include "planner/base/text.hpp"

namespace tiltd {

Variation ParseVariation(std::string_view text) {
  constexpr std::size_t kMostValues = 1000;
  const std::size_t equals = text.find('=');
  Variation variation{std::string(Trim(text.substr(0, equals)))};
  if (equals != std::string_view::npos) {
    // With semicolons between them, the values may be lists themselves.
    const std::string_view list = text.substr(equals + 1);
    for (const std::string_view value : SplitAt(list, list.find(';') != list.npos ? ";" : ",")) {
      variation.values.emplace_back(Trim(value));
    }
  }
  if (variation.values.empty() || variation.values.size() > kMostValues) {
    throw InputError(fmt::format("--vary takes KEY=A,B,C with 1 to {} values, not {}", kMostValues,
                                 Quoted(text)));
  }
  const std::string key = Lowercase(variation.key);
  if (key == "open-loop" || key == "open_loop") variation.key = "open-loop";
  return variation;
}

double OpenLoopSeconds(const std::string& value) {
  return Arguments{{{"open-loop", {value}}}}
      .Number("open-loop", kShortestOpenLoop_s, kLongestOpenLoop_s)
      .value_or(0);
}

}  // namespace tiltd
