// A person's notes on a run or a study. Unlike the log, they may be rewritten at any time.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tiltd {

inline constexpr std::string_view kNotesFileName = "notes.txt";

// Empty if there are none. Where the file cannot be read, says why instead.
std::string ReadNotes(const std::filesystem::path& directory);

// These throw InputError. Empty notes leave no file.
void CheckNotes(std::string_view notes);
void WriteNotes(const std::filesystem::path& directory, std::string_view notes);

}  // namespace tiltd
