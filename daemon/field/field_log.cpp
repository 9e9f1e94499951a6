#include "daemon/field/field_log.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <cstring>
#include <vector>

#include "daemon/field/program_file.hpp"
#include "daemon/trial/log/run_log.hpp"

namespace tiltd {
namespace {

InputError UnusableDirectory(const std::filesystem::path& path, std::string_view cause) {
  return {{DisplayName(path)}, fmt::format("{}; choose another directory with --out", cause)};
}

}  // namespace

FieldLogWriter::FieldLogWriter(const std::filesystem::path& directory,
                               std::string_view program_text, std::string_view rig_text)
    : path_(directory / kEventsFileName) {
  std::error_code error;
  std::filesystem::create_directories(directory, error);
  if (error) throw UnusableDirectory(directory, "cannot create it: " + error.message());
  file_ = Descriptor(open(path_.c_str(), O_RDWR | O_APPEND | O_CLOEXEC | O_CREAT | O_EXCL, 0666));
  if (!file_) {
    const int cause = errno;
    throw UnusableDirectory(path_, cause == EEXIST ? "holds an earlier run" : std::strerror(cause));
  }
  struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
  fcntl(file_.get(), F_OFD_SETLK, &lock);

  std::vector<std::pair<std::filesystem::path, std::string_view>> files = {
      {directory / kRigFileName, rig_text}};
  if (!program_text.empty()) files.emplace_back(directory / kProgramFileName, program_text);
  try {
    for (const auto& [path, text] : files) {
      if (std::filesystem::exists(path, error) && ReadBytes(path, kMaxProgramBytes) != text) {
        throw UnusableDirectory(path, "the log would overwrite this file");
      }
    }
    if (std::filesystem::exists(directory / kFieldVideoName, error)) {
      throw UnusableDirectory(directory / kFieldVideoName, "is an earlier recording");
    }
    for (const auto& [path, text] : files) WriteFile(path, text);
  } catch (const InputError&) {
    unlink(path_.c_str());
    throw;
  }
}

void FieldLogWriter::Append(const Json& event) {
  const off_t size_before = lseek(file_.get(), 0, SEEK_END);
  if (file_.WriteAll(JsonLine(event) + '\n')) return;
  const int cause = errno;
  std::ignore = ftruncate(file_.get(), size_before);
  Fail(cause);
}

void FieldLogWriter::Sync() {
  if (fdatasync(file_.get()) != 0) Fail(errno);
}

void FieldLogWriter::Fail(int error) const {
  throw RigFault(fmt::format("cannot write {}: {}; free some space, then play it again",
                             DisplayName(path_), std::strerror(error)));
}

}  // namespace tiltd
