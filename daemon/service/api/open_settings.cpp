#include "daemon/service/api/open_settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "planner/base/text.hpp"

namespace tiltd {

std::vector<std::string> OpenSettings() {
  return {std::string(kTimingKey), "control.gradient_mT_m", "control.holding_field_mT",
          "control.min_push_s",    "control.stall_s",       "control.recovery",
          "control.longer_s",      "control.stronger_gain", "control.stronger_s",
          "control.wiggles",       "control.wiggle_s",      "control.detour_moves"};
}

void RequireOpenSetting(const Call& call, const std::string& key) {
  const std::string word = Lowercase(key);
  const std::vector<std::string> open = OpenSettings();
  if (call.on_control_socket || word.starts_with("virtual.particles.") ||
      std::ranges::count(open, word, Lowercase) > 0) {
    return;
  }
  throw HttpError(403,
                  fmt::format("only the control socket may set {}, since a setting can lift the "
                              "rig's limits; use a terminal, or one of {} or virtual.particles.*",
                              Quoted(key), fmt::join(open, ", ")));
}

}  // namespace tiltd
