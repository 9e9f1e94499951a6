#include "daemon/cli/client/run_copy.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>

#include <climits>
#include <cstring>
#include <nlohmann/json.hpp>

#include "daemon/service/runs_folder.hpp"
#include "daemon/service/sweep/sweep_results.hpp"
#include "daemon/trial/log/event_json.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr double kQuietAfter_s = 0.5;
constexpr std::size_t kMaxComparedPlanBytes = 256 * kMebibyte;
constexpr std::string_view kCopied = "copied";

InputError CannotWrite(const std::filesystem::path& path) {
  return {{DisplayName(path)}, fmt::format("cannot write there: {}", std::strerror(errno))};
}

void DownloadNewFile(ServiceReply reply, const std::filesystem::path& path) {
  std::filesystem::create_directories(path.parent_path());
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (!file) throw CannotWrite(path);
  for (std::string piece; !(piece = reply.NextPiece()).empty();) {
    if (!file.WriteAll(piece)) throw CannotWrite(path);
  }
}

std::string ReadPipe(const Descriptor& pipe) {
  std::string text;
  std::array<char, PIPE_BUF> bytes{};
  for (ssize_t count = 0; (count = read(pipe.get(), bytes.data(), bytes.size())) > 0;) {
    text.append(bytes.data(), count);
  }
  return text;
}

}  // namespace

bool CopyServedRun(const ServiceClient& service, const std::string& id,
                   const std::filesystem::path& directory) {
  const auto fetch = [&](std::string_view name) {
    return service.Open("GET", fmt::format("/runs/{}/files/{}", RouteWord(id), RouteWord(name)));
  };
  std::optional<RunLogWriter> log;
  const auto append = [&](const Event& event) {
    if (!log)
      log =
          RunLogWriter::Create(directory, fetch(kPlanFileName).Rest(), fetch(kRigFileName).Rest());
    log->Append(event);
  };
  const RunFinished finish = FollowRun(service, id, append, [](bool /*is_quiet*/) {});
  if (!log) return false;
  const Json listing = service.Get(fmt::format("/runs/{}/files", RouteWord(id)));
  for (const std::string name : listing["files"]) {
    if (name == kEventsFileName || name == kPlanFileName || name == kRigFileName) continue;
    DownloadNewFile(fetch(name), directory / name);
  }
  return finish.end == RunEnd::kCompleted;
}

void CopyServedSweep(const ServiceClient& service, const std::string& id, const Sweep& sweep,
                     const std::filesystem::path& directory) {
  SaveSweep(directory, sweep);
  for (const SweepPoint& point : sweep.points) {
    const bool completed = CopyServedRun(service, PointId(id, point), directory / point.name);
    WriteSweepFiles(directory, sweep, ReadSweepResults(directory, sweep));
    if (!completed) return;
  }
}

RunFinished FollowRun(const ServiceClient& service, const std::string& id,
                      const EventHandler& on_event, const std::function<void(bool)>& meanwhile) {
  constexpr std::string_view kData = "data: ";
  ServiceReply reply = service.Open("GET", fmt::format("/runs/{}/events", RouteWord(id)));
  for (bool is_end = false;;) {
    const std::optional<std::string> line = reply.NextLine(kQuietAfter_s);
    if (!line && reply.ended()) {
      return {RunEnd::kInterrupted, "the service has ended; once it is back, use 'tiltd resume'"};
    }
    is_end |= line == "event: end";
    if (line && line->starts_with(kData) && is_end) {
      const Json end = Json::parse(line->substr(kData.size()));
      const auto* name = std::ranges::find(kRunEndNames, end["end"].get<std::string>());
      return {static_cast<RunEnd>((name - kRunEndNames.begin()) % kRunEndNames.size()),
              end["message"]};
    }
    if (line && line->starts_with(kData)) {
      if (const auto event = ParseEvent(line->substr(kData.size()), {id})) on_event(*event);
    }
    meanwhile(!line);
  }
}

void PrepareRunCopy(const std::filesystem::path& directory, std::string_view plan_text) {
  std::error_code ignored;
  std::filesystem::create_directories(directory, ignored);
  if (access((directory / ".").c_str(), W_OK) != 0 || directory.empty())
    throw CannotWrite(directory);
  for (const std::string_view name : {kEventsFileName, kRigFileName, kPlanFileName}) {
    if (!std::filesystem::exists(directory / name)) continue;
    if (name == kPlanFileName && ReadBytes(directory / name, kMaxComparedPlanBytes) == plan_text)
      continue;
    throw InputError({DisplayName(directory / name)},
                     "the run would overwrite this file; choose another directory with --out");
  }
}

RunCopier::RunCopier(const std::function<void()>& copy) {
  std::array<int, 2> ends{-1, -1};
  if (pipe2(ends.data(), O_CLOEXEC) == 0) child_ = fork();
  outcome_ = Descriptor(ends[0]);
  const Descriptor to_parent(ends[1]);
  if (child_ != 0) return;

  setsid();
  const int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  std::string outcome(kCopied);
  try {
    copy();
  } catch (const std::exception& error) {
    outcome = error.what();
  }
  _exit(to_parent.WriteAll(outcome) ? 0 : 1);
}

bool RunCopier::Await() {
  while (child_ > 0 && waitpid(child_, nullptr, 0) < 0 && errno == EINTR) {
  }
  const std::string outcome = ReadPipe(outcome_);
  if (outcome != kCopied) Warn("the copy for --out is not whole: " + outcome);
  return outcome == kCopied;
}

}  // namespace tiltd
