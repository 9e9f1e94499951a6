// The one place where users' files are read, decoded and written.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace tiltd {

inline constexpr std::size_t kMebibyte = 1 << 20;

// The name for messages; "-" is standard input.
std::string DisplayName(const std::filesystem::path& path);

// The bytes of a file, or of standard input for "-". Throws InputError past `max_bytes`.
std::string ReadBytes(const std::filesystem::path& path, std::size_t max_bytes);

// UTF-8 with \n line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends.
// No-break spaces become spaces. Throws InputError for what is not text.
std::string DecodeText(std::string bytes, const std::string& file);

std::string ReadText(const std::filesystem::path& path, std::size_t max_bytes);

// Replaces the file in one step, so that a failure leaves the old one whole.
void WriteFile(const std::filesystem::path& path, std::string_view bytes);

}  // namespace tiltd
