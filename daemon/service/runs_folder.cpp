#include "daemon/service/runs_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstring>

#include "daemon/results/report/study.hpp"
#include "daemon/trial/log/event_json.hpp"
#include "daemon/trial/log/run_log.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kCachedLogs = 500;

bool IsPlainName(std::string_view name) {
  return !name.empty() && name.front() != '.' &&
         name.find_first_of(std::string_view("/\0", 2)) == std::string_view::npos;
}

Descriptor OpenWithin(const Descriptor& folder, std::string_view name) {
  if (!IsPlainName(name)) return Descriptor();
  return Descriptor(openat(folder.get(), std::string(name).c_str(),
                           O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
}

void AddToDigest(const Event& event, std::int64_t offset, RunDigest& digest) {
  digest.summary.Add(event);
  if (std::holds_alternative<TrialStarted>(event.body)) digest.open_trial_offset = offset;
  if (const auto* trial = std::get_if<TrialFinished>(&event.body)) {
    digest.trials.push_back({digest.open_trial_offset.value_or(offset), trial->success});
    digest.open_trial_offset.reset();
    if (!trial->success) ++digest.causes[FailureName(*trial)];
  }
}

}  // namespace

RunsFolder::RunsFolder(const std::filesystem::path& path) : path_(std::filesystem::absolute(path)) {
  std::error_code error;
  std::filesystem::create_directories(path_, error);
  folder_ = Descriptor(open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!folder_ || access(path_.c_str(), W_OK) != 0) {
    throw InputError({path_}, fmt::format("cannot keep runs here: {}; choose a folder with --runs",
                                          error ? error.message() : std::strerror(errno)));
  }
  if (flock(folder_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError({path_}, "another service keeps its runs here; choose a folder with --runs");
  }
}

std::vector<std::string> RunsFolder::Ids() const {
  std::vector<std::string> ids;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path_, ignored)) {
    if (is_directory(entry.symlink_status(ignored))) ids.push_back(entry.path().filename());
  }
  std::ranges::sort(ids, [](const std::string& a, const std::string& b) {
    return strverscmp(a.c_str(), b.c_str()) > 0;
  });
  return ids;
}

Descriptor RunsFolder::Open(const std::string& id, std::string_view name) const {
  Descriptor file = OpenWithin(folder_, id);
  for (const std::string_view part : SplitAt(name, "/")) file = OpenWithin(file, part);
  struct stat status {};
  return fstat(file.get(), &status) == 0 && S_ISREG(status.st_mode) ? std::move(file)
                                                                    : Descriptor();
}

std::vector<std::string> RunsFolder::Files(const std::string& id) const {
  std::vector<std::string> names;
  if (!OpenWithin(folder_, id)) return names;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(path_ / id, ignored)) {
    std::string name = entry.path().lexically_relative(path_ / id);
    if (Open(id, name)) names.push_back(std::move(name));
  }
  std::ranges::sort(names);
  return names;
}

std::shared_ptr<RunsFolder::CachedLog> RunsFolder::CacheOf(const std::string& id) {
  const std::lock_guard lock(mutex_);
  if (cache_.size() >= kCachedLogs && !cache_.contains(id)) cache_.erase(cache_.begin());
  std::shared_ptr<CachedLog>& cached = cache_[id];
  if (!cached) cached = std::make_shared<CachedLog>();
  return cached;
}

std::shared_ptr<const RunDigest> RunsFolder::Digest(const std::string& id) {
  Descriptor file = Open(id, kEventsFileName);
  if (!file) return nullptr;
  const std::shared_ptr<CachedLog> cached = CacheOf(id);
  const std::lock_guard lock(cached->mutex);
  struct stat status {};
  fstat(file.get(), &status);
  const bool continues = cached->digest && cached->digest->damage.empty() &&
                         status.st_ino == cached->inode && status.st_size >= cached->offset;
  if (continues && status.st_size == cached->offset) return cached->digest;

  auto digest = std::make_shared<RunDigest>(continues ? *cached->digest : RunDigest{{path_ / id}});
  LogTail tail(std::move(file), continues ? cached->offset : 0);
  Origin origin{std::string(kEventsFileName), continues ? cached->lines : 0};
  try {
    for (std::int64_t offset = tail.offset(); const auto line = tail.NextLine();
         offset = tail.offset()) {
      ++origin.line;
      if (line->starts_with(R"({"event":"field_started")")) return nullptr;  // It has no trials.
      // Steps are nearly all of a log, and nothing here needs them.
      if (line->starts_with(R"({"event":"step",)") || Trim(*line).empty()) continue;
      if (const auto event = ParseEvent(*line, origin)) AddToDigest(*event, offset, *digest);
    }
  } catch (const InputError& error) {
    digest->damage = error.what();
  }
  if (tail.offset() == 0) return nullptr;
  cached->inode = status.st_ino;
  cached->offset = tail.offset();
  cached->lines = origin.line;
  return cached->digest = digest;
}

}  // namespace tiltd
