#include "planner/base/json.hpp"

namespace tiltd {

std::string JsonLine(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace tiltd
