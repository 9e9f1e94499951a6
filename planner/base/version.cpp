#include "planner/base/version.hpp"

namespace tiltd {

std::string_view Version() { return TILTD_VERSION; }

}  // namespace tiltd
