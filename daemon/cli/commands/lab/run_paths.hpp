// Paths that a user gives to the commands that read runs.
#pragma once

#include <filesystem>

namespace tiltd {

// The directory itself, also where its log was named.
std::filesystem::path RunDirectoryOf(const std::filesystem::path& named);

// Throws InputError if writing `output` would replace one of a run's records.
void RefuseRunFile(const std::filesystem::path& output);

}  // namespace tiltd
