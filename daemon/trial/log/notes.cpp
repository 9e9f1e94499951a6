#include "daemon/trial/log/notes.hpp"

#include <fmt/core.h>

#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kLongestNotesBytes = 32 << 10;

}  // namespace

std::string ReadNotes(const std::filesystem::path& directory) {
  const std::filesystem::path path = directory / kNotesFileName;
  std::error_code ignored;
  if (!is_regular_file(symlink_status(path, ignored))) return "";
  try {
    return std::string(Trim(ReadText(path, kLongestNotesBytes + 1)));
  } catch (const InputError& error) {
    return error.what();
  }
}

void CheckNotes(std::string_view notes) {
  if (notes.size() > kLongestNotesBytes) {
    throw InputError(fmt::format("notes hold at most {} bytes; shorten them", kLongestNotesBytes));
  }
  DecodeText(std::string(notes), "the notes");
}

void WriteNotes(const std::filesystem::path& directory, std::string_view notes) {
  CheckNotes(notes);
  const std::filesystem::path path = directory / kNotesFileName;
  notes = Trim(notes);
  std::error_code ignored;
  // Writing would follow a link out of the run's directory.
  if (notes.empty() || is_symlink(symlink_status(path, ignored))) remove(path, ignored);
  if (!notes.empty()) WriteFile(path, std::string(notes) + '\n');
}

}  // namespace tiltd
