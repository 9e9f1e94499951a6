// The program's release number.
#pragma once

#include <string_view>

namespace tiltd {

std::string_view Version();

}  // namespace tiltd
