#include "daemon/trial/log/run_log.hpp"

#include <fcntl.h>
#include <fmt/chrono.h>
#include <sys/stat.h>

#include <cstring>

#include "daemon/trial/log/event_json.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxEventBytes = 32 * kMebibyte;

// An open-file lock, since it can be asked about without being taken.
struct flock WholeFileLock() {
  return {.l_type = F_WRLCK, .l_whence = SEEK_SET};
}

// Calls line(text, is_complete) for each line, and holds only one at a time.
template <class LineHandler>
void ForEachLogLine(const Descriptor& file, Origin& origin, LineHandler line) {
  std::string pending;
  std::array<char, 1 << 16> chunk;
  origin.line = 1;
  while (true) {
    const ssize_t count = read(file.get(), chunk.data(), chunk.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0)
      throw InputError(origin, fmt::format("cannot read it: {}", std::strerror(errno)));
    if (count == 0) return line(pending, false);
    std::string_view rest(chunk.data(), count);
    for (std::size_t end = 0; (end = rest.find('\n')) != std::string_view::npos; ++origin.line) {
      line(pending.append(rest.substr(0, end)), true);
      pending.clear();
      rest.remove_prefix(end + 1);
    }
    pending += rest;
    if (pending.size() > kMaxEventBytes) {
      throw InputError(origin,
                       "is longer than the limit of 32 MiB; check that this is a run's log");
    }
  }
}

bool IsWholeEvent(std::string_view line) {
  try {
    ParseEvent(line, {});
    return true;
  } catch (const InputError&) {
    return false;
  }
}

void SyncDirectory(const std::filesystem::path& directory) {
  const Descriptor folder(open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (folder) fsync(folder.get());
}

void MakeRunFolders(const std::filesystem::path& directory) {
  std::error_code error;
  std::filesystem::create_directories(directory, error);
  if (!error) return;
  throw InputError({DisplayName(directory)},
                   fmt::format("cannot create it: {}; choose another with --out", error.message()));
}

}  // namespace

void ReadRunLog(const std::filesystem::path& directory, const EventHandler& handle) {
  std::error_code ignored;
  const std::filesystem::path path = std::filesystem::is_regular_file(directory, ignored)
                                         ? directory
                                         : directory / kEventsFileName;
  Origin origin{DisplayName(path)};
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  if (!file) {
    throw InputError(origin, fmt::format("cannot open it: {}; give the directory of a run",
                                         std::strerror(errno)));
  }
  if (!std::filesystem::is_regular_file(path, ignored)) {
    throw InputError(origin, "is not an ordinary file; give the directory of a run");
  }
  bool started = false;
  ForEachLogLine(file, origin, [&](std::string_view line, bool is_complete) {
    // A power cut can leave the last block as zeros.
    if (!is_complete) line = line.substr(0, line.find('\0'));
    if (Trim(line).empty() || (!is_complete && !IsWholeEvent(line))) return;
    const std::optional<Event> event = ParseEvent(line, origin);
    if (!event) return;
    if (started == std::holds_alternative<RunStarted>(event->body)) {
      throw InputError(origin, "a log has one run_started event, its first; restore the file");
    }
    started = true;
    handle(*event);
  });
  if (!started) throw InputError({origin.file}, "holds no events; the run never started");
}

bool IsRunLive(const std::filesystem::path& directory) {
  const Descriptor file(open((directory / kEventsFileName).c_str(), O_RDONLY | O_CLOEXEC));
  struct flock lock = WholeFileLock();
  return file && fcntl(file.get(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

std::filesystem::path NewRunDirectory(const std::filesystem::path& parent,
                                      std::string_view plan_name) {
  std::string name = fmt::format("{:%Y%m%d-%H%M%S}-", fmt::localtime(std::time(nullptr)));
  for (const char letter : Lowercase(plan_name.substr(0, 40))) {
    const bool plain = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9');
    if (plain || name.back() != '-') name += plain ? letter : '-';
  }
  if (name.back() == '-') name.pop_back();
  MakeRunFolders(parent);
  for (int copy = 1;; ++copy) {
    std::filesystem::path directory =
        parent / (copy == 1 ? name : fmt::format("{}-{}", name, copy));
    std::error_code error;
    if (std::filesystem::create_directory(directory, error)) return directory;
    if (error) MakeRunFolders(directory);
  }
}

std::string UtcNow() {
  return fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(std::time(nullptr)));
}

RunLogWriter::RunLogWriter(const std::filesystem::path& directory, int open_flags)
    : path_(directory / kEventsFileName),
      file_(open(path_.c_str(), O_RDWR | O_APPEND | O_CLOEXEC | open_flags, 0666)) {
  if (!file_) {
    throw InputError({DisplayName(path_)},
                     errno == EEXIST ? "holds an earlier run; choose another directory with --out"
                                     : fmt::format("cannot open it: {}", std::strerror(errno)));
  }
  struct flock lock = WholeFileLock();
  if (fcntl(file_.get(), F_OFD_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES)) {
    throw InputError({DisplayName(path_)}, "another tiltd is writing it; wait for that run to end");
  }
}

RunLogWriter RunLogWriter::Create(const std::filesystem::path& directory,
                                  std::string_view plan_text, std::string_view rig_text) {
  MakeRunFolders(directory);
  const std::array<std::pair<std::filesystem::path, std::string_view>, 2> files = {
      {{directory / kPlanFileName, plan_text}, {directory / kRigFileName, rig_text}}};
  RunLogWriter writer(directory, O_CREAT | O_EXCL);
  try {
    for (const auto& [path, text] : files) {
      if (std::filesystem::exists(path) && ReadBytes(path, kMaxPlanBytes) != text) {
        throw InputError({DisplayName(path)},
                         "the run would overwrite this file; choose another directory with --out");
      }
    }
    for (const auto& [path, text] : files) WriteFile(path, text);
  } catch (const InputError&) {
    unlink(writer.path_.c_str());
    throw;
  }
  SyncDirectory(directory);
  SyncDirectory(directory / "..");
  return writer;
}

RunLogWriter RunLogWriter::Reopen(const std::filesystem::path& directory) {
  RunLogWriter writer(directory, 0);
  Origin origin{DisplayName(writer.path_)};
  off_t whole_bytes = 0;
  bool lacks_line_end = false;
  ForEachLogLine(writer.file_, origin, [&](std::string_view line, bool is_complete) {
    if (!is_complete) line = line.substr(0, line.find('\0'));
    lacks_line_end = !is_complete && IsWholeEvent(line);
    if (is_complete || lacks_line_end) whole_bytes += line.size() + (is_complete ? 1 : 0);
  });
  if (ftruncate(writer.file_.get(), whole_bytes) != 0 ||
      (lacks_line_end && !writer.file_.WriteAll("\n"))) {
    throw InputError({origin.file}, fmt::format("cannot write it: {}", std::strerror(errno)));
  }
  return writer;
}

bool RunLogWriter::IsInPlace() const {
  struct stat opened {};
  struct stat named {};
  return fstat(file_.get(), &opened) == 0 && stat(path_.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

void RunLogWriter::RequireInPlace() const {
  if (IsInPlace()) return;
  throw RigFault(
      fmt::format("the run's folder {} was moved or deleted while it ran; put it back and "
                  "resume the run, or start a new one",
                  DisplayName(path_.parent_path())));
}

void RunLogWriter::Append(const Event& event) {
  if (!std::holds_alternative<RunFinished>(event.body)) RequireInPlace();
  const off_t size_before = lseek(file_.get(), 0, SEEK_END);
  const bool can_wait = std::holds_alternative<StepFinished>(event.body) ||
                        std::holds_alternative<Waiting>(event.body);
  if (file_.WriteAll(FormatEvent(event) + '\n') && (can_wait || fdatasync(file_.get()) == 0))
    return;
  const std::string cause = std::strerror(errno);
  // Readers pass over half a line at the very end, so failing to remove it does no harm.
  std::ignore = ftruncate(file_.get(), size_before);
  throw RigFault(fmt::format("cannot write {}: {}; free some space, then resume the run",
                             DisplayName(path_), cause));
}

}  // namespace tiltd
