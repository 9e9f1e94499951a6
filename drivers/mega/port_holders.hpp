// Finds other programs on a serial port. TIOCEXCL stops neither root nor one that came earlier.
#pragma once

#include <optional>
#include <string>

namespace tiltd {

// Which program has the port open, and what to do. Nothing if there is none that this user may
// see: another user's are hidden from all but root.
std::optional<std::string> DescribePortHolder(const std::string& path);

}  // namespace tiltd
