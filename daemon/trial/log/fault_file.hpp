// A fault and the messages that led up to it, as a file for people.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "drivers/basics/link_record.hpp"

namespace tiltd {

inline constexpr std::string_view kFaultFileName = "last-fault.txt";

// Returns the file's path, or nothing if it cannot be written: that must not hide the fault itself.
std::optional<std::filesystem::path> SaveFaultFile(const std::filesystem::path& folder,
                                                   std::string_view message,
                                                   const LinkRecord& record);

}  // namespace tiltd
