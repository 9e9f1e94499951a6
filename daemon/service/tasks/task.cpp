#include "daemon/service/tasks/task.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <csignal>
#include <cstring>
#include <fstream>

#include "drivers/basics/child_process.hpp"
#include "drivers/basics/wall_clock.hpp"
#include "planner/base/descriptor.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr int kTaskNiceness = 10;
constexpr double kLongestTask_s = 900;
constexpr std::size_t kMostTaskMemoryMebibytes = 2048;
constexpr std::size_t kLargestTaskFileBytes = 1024 * kMebibyte;
constexpr std::size_t kMostMessageBytes = 64 << 10;
constexpr std::size_t kMostResultBytes = 4 * kMebibyte;
constexpr double kInterruptPatience_s = 10;  // Enough to have the Mega confirm zero current.
constexpr std::chrono::milliseconds kTaskCheckPeriod(10);

std::string StartOfFile(const std::filesystem::path& path, std::size_t most_bytes) {
  std::error_code absent;
  const std::size_t size = file_size(path, absent);
  std::string text(absent ? 0 : std::min(size, most_bytes), '\0');
  std::ifstream(path).read(text.data(), static_cast<std::streamsize>(text.size()));
  return text;
}

void EraseAll(std::string& text, const std::string& part) {
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos;)
    text.erase(at, part.size());
}

}  // namespace

ScratchFolder::ScratchFolder() {
  std::string name = std::filesystem::temp_directory_path() / "tiltd-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    throw RigFault(fmt::format("cannot make a temporary folder: {}", std::strerror(errno)));
  }
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  remove_all(path_, ignored);
}

Json TaskJson(const TaskReport& report) {
  return {{"state", report.state},
          {"exit_status", report.exit_status ? Json(*report.exit_status) : Json()},
          {"messages", report.messages},
          {"result", report.result}};
}

Task::Task(TaskSetup setup)
    : setup_(std::move(setup)),
      thread_([this](const std::stop_token& cancelled) { Run(cancelled); }) {}

void Task::Run(const std::stop_token& cancelled) {
  while (setup_.slots != nullptr && !setup_.slots->try_acquire()) {
    if (cancelled.stop_requested()) return;
    std::this_thread::sleep_for(kTaskCheckPeriod);
  }
  int status = static_cast<int>(ExitStatus::kBadInput);
  try {
    status = Supervise(cancelled);
  } catch (const std::exception& error) {
    NoteEnding(error.what());
  }
  if (setup_.slots != nullptr) setup_.slots->release();
  setup_.held.reset();
  const std::scoped_lock lock(mutex_);
  exit_status_ = status;
}

void Task::NoteEnding(std::string why) {
  const std::scoped_lock lock(mutex_);
  if (ending_.empty()) ending_ = std::move(why);
}

int Task::Supervise(const std::stop_token& cancelled) {
  const auto create = [&](const char* ending) {
    return Descriptor(open((folder() / (setup_.name + ending)).c_str(),
                           O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600));
  };
  const Descriptor output = create(".result");
  const Descriptor messages = create(".messages");
  const bool is_background = setup_.slots != nullptr;
  // This very program, even after an upgrade has replaced its file.
  ChildSetup launch{.words = {"/proc/self/exe"},
                    .output = output.get(),
                    .messages = messages.get(),
                    .extra_niceness = is_background ? kTaskNiceness : 0,
                    .largest_file_bytes = kLargestTaskFileBytes,
                    .ends_with_thread = true};
  launch.words.insert(launch.words.end(), setup_.arguments.begin(), setup_.arguments.end());
  launch.words.emplace_back("--json");
  ChildProcess child(launch);
  {
    const std::scoped_lock lock(mutex_);
    has_started_ = true;
  }
  const double deadline_s = WallClockSeconds() + kLongestTask_s;
  std::optional<double> kill_s;
  while (true) {
    if (const std::optional<int> status = child.Poll()) return *status;
    std::string why;
    if (cancelled.stop_requested() || (setup_.must_stop && setup_.must_stop())) why = "Stopped.";
    if (WallClockSeconds() > deadline_s) {
      why = fmt::format("Given up after {:g} minutes; a terminal has no such limit.",
                        kLongestTask_s / 60);
    }
    if (child.ResidentBytes() > kMostTaskMemoryMebibytes * kMebibyte) {
      why = fmt::format("Given up at {} MiB of memory; a terminal has no such limit.",
                        kMostTaskMemoryMebibytes);
    }
    if (!why.empty() && !kill_s) {
      NoteEnding(why);
      child.Signal(SIGINT);
      kill_s = WallClockSeconds() + (is_background ? 0 : kInterruptPatience_s);
    }
    if (kill_s && WallClockSeconds() >= *kill_s) child.Signal(SIGKILL);
    std::this_thread::sleep_for(kTaskCheckPeriod);
  }
}

TaskReport Task::Report() const {
  std::unique_lock lock(mutex_);
  TaskReport report{has_started_ ? "working" : "waiting", exit_status_};
  const std::string ending = ending_;
  lock.unlock();
  report.messages = StartOfFile(folder() / (setup_.name + ".messages"), kMostMessageBytes);
  EraseAll(report.messages, folder() / "");
  if (!report.exit_status) return report;

  std::string printed = StartOfFile(folder() / (setup_.name + ".result"), kMostResultBytes);
  EraseAll(printed, folder() / "");
  if (Json result = Json::parse(printed, nullptr, false); result.is_object())
    report.result = std::move(result);
  const bool has_crashed = *report.exit_status > static_cast<int>(ExitStatus::kRigFault);
  report.messages += ending.empty() && has_crashed ? "The command crashed, or was killed." : ending;
  // A bad result is a result too.
  report.state = ending.empty() && !report.result.is_null() ? "done" : "failed";
  return report;
}

}  // namespace tiltd
