// The page's files, which are compiled into the program.
#pragma once

#include <optional>
#include <string_view>

namespace tiltd {

// `name` is such as "index.html".
std::optional<std::string_view> PageFile(std::string_view name);

}  // namespace tiltd
