#include "daemon/service/runs_folder.hpp"

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstring>

#include "daemon/results/report/study.hpp"
#include "daemon/service/field_logs.hpp"
#include "daemon/trial/log/event_json.hpp"
#include "daemon/trial/log/run_log.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kCachedLogs = 2000;
constexpr int kHighestNumber = 900'000'000;  // A log holds no larger one.
constexpr char kPointSeparator = '~';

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
  if (const auto* started = std::get_if<RunStarted>(&event.body))
    digest.warning = started->warning.value_or("");
  if (const auto* resumed = std::get_if<RunResumed>(&event.body)) {
    digest.warning = resumed->warning.value_or("");
    digest.earlier_s += digest.latest_s;
  }
  digest.latest_s = event.time_s;
  if (std::holds_alternative<TrialStarted>(event.body)) digest.open_trial_offset = offset;
  if (const auto* trial = std::get_if<TrialFinished>(&event.body)) {
    digest.trials.push_back({digest.open_trial_offset.value_or(offset), trial->success});
    digest.open_trial_offset.reset();
    if (!trial->success) ++digest.causes[FailureName(*trial)];
  }
}

void AddFieldLine(std::string_view line, const Origin& origin, RunDigest& digest) {
  if (line.starts_with(R"({"event":"coils",)")) return;
  try {
    const Json event = Json::parse(line);
    digest.latest_s = event.at("time_s");
    if (event.at("event") == "field_started") {
      digest.summary.start = {.started_at = event.at("started_at"),
                              .plan_name = event.at("name"),
                              .is_virtual = event.at("virtual"),
                              .record = event.at("record")};
    } else if (event.at("event") == "field_finished") {
      const auto* end = std::ranges::find(kRunEndNames, event.at("end").get<std::string>());
      if (end == kRunEndNames.end()) return;
      digest.summary.finish = {static_cast<RunEnd>(end - kRunEndNames.begin()),
                               event.at("message")};
      digest.summary.tally.rig_seconds = event.at("rig_seconds");
      digest.peak_current_A = event.at("peak_current_A").get<double>();
    }
  } catch (const Json::exception&) {
    throw InputError(origin, "is not an event; restore the line, or remove it");
  }
}

bool IsAt(const Descriptor& folder, const std::filesystem::path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(folder.get(), &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

std::shared_ptr<const Descriptor> ClaimFolder(const std::filesystem::path& path) {
  Descriptor folder(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!folder || access(path.c_str(), W_OK) != 0) {
    throw InputError({path}, fmt::format("cannot keep runs here: {}; choose a folder with --runs",
                                         std::strerror(errno)));
  }
  if (flock(folder.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError({path}, "another service keeps its runs here; choose a folder with --runs");
  }
  return std::make_shared<const Descriptor>(std::move(folder));
}

}  // namespace

std::string PointId(const std::string& study, const SweepPoint& point) {
  return study + kPointSeparator + point.name;
}

RunsFolder::RunsFolder(const std::filesystem::path& path) : path_(std::filesystem::absolute(path)) {
  Restore();
}

void RunsFolder::Restore() {
  std::error_code error;
  std::filesystem::create_directories(path_, error);
  if (error) {
    throw InputError({path_}, fmt::format("cannot keep runs here: {}; choose a folder with --runs",
                                          error.message()));
  }
  const std::lock_guard lock(mutex_);
  if (!folder_ || !IsAt(*folder_, path_)) Adopt(ClaimFolder(path_));
}

void RunsFolder::Adopt(std::shared_ptr<const Descriptor> folder) {
  if (folder_)
    spdlog::warn("{} is another folder than it was; its runs are served from now on",
                 path_.string());
  folder_ = std::move(folder);
  cache_.clear();
  numbers_.clear();
}

std::shared_ptr<const Descriptor> RunsFolder::Folder() {
  const std::lock_guard lock(mutex_);
  try {
    if (!IsAt(*folder_, path_)) Adopt(ClaimFolder(path_));
    return folder_;
  } catch (const InputError&) {
    return nullptr;
  }
}

int RunsFolder::NumberOf(const std::string& id) {
  {
    const std::lock_guard lock(mutex_);
    if (const auto known = numbers_.find(id); known != numbers_.end()) return known->second;
  }
  const std::shared_ptr<const Sweep> sweep = SweepOf(id);
  LogTail log(Open(sweep ? PointId(id, sweep->points.front()) : id, kEventsFileName), 0);
  const std::optional<std::string_view> line = log.NextLine();
  if (!line) return 0;
  const Json start = Json::parse(*line, nullptr, false);
  const Json number = start.is_object() ? start.value("number", Json()) : Json();
  const std::lock_guard lock(mutex_);
  return numbers_[id] =
             number.is_number_integer() && number < kHighestNumber ? number.get<int>() : 0;
}

std::vector<std::string> RunsFolder::Ids() {
  std::vector<std::pair<int, std::string>> found;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path_, ignored)) {
    if (!is_directory(entry.symlink_status(ignored))) continue;
    found.emplace_back(NumberOf(entry.path().filename()), entry.path().filename());
  }
  std::ranges::sort(found, [](const auto& a, const auto& b) {
    return strverscmp(a.second.c_str(), b.second.c_str()) < 0;
  });
  // One without a number, which this service did not make, follows its neighbour by name.
  for (std::size_t index = 1; index < found.size(); ++index) {
    if (found[index].first == 0) found[index].first = found[index - 1].first;
  }
  std::ranges::stable_sort(found, {}, &std::pair<int, std::string>::first);
  std::vector<std::string> ids;
  ids.reserve(found.size());
  for (auto each = found.rbegin(); each != found.rend(); ++each)
    ids.push_back(std::move(each->second));
  return ids;
}

int RunsFolder::NextNumber() {
  Ids();  // Learns the numbers that are taken.
  const std::lock_guard lock(mutex_);
  for (const auto& known : numbers_) last_number_ = std::max(last_number_, known.second);
  return ++last_number_;
}

std::string RunsFolder::OwnerOf(const std::string& id) {
  const std::size_t separator = id.rfind(kPointSeparator);
  if (separator == std::string::npos) return id;
  const std::shared_ptr<const Descriptor> folder = Folder();
  return folder && OpenWithin(*folder, id) ? id : id.substr(0, separator);
}

std::filesystem::path RunsFolder::Directory(const std::string& id) {
  const std::string owner = OwnerOf(id);
  return owner == id ? path_ / id : path_ / owner / id.substr(owner.size() + 1);
}

Descriptor RunsFolder::OpenDirectory(const std::string& id) {
  const std::shared_ptr<const Descriptor> folder = Folder();
  if (!folder) return Descriptor();
  const std::string owner = OwnerOf(id);
  Descriptor directory = OpenWithin(*folder, owner);
  return owner == id ? std::move(directory) : OpenWithin(directory, id.substr(owner.size() + 1));
}

Descriptor RunsFolder::Open(const std::string& id, std::string_view name) {
  Descriptor file = OpenDirectory(id);
  for (const std::string_view part : SplitAt(name, "/")) file = OpenWithin(file, part);
  struct stat status {};
  return fstat(file.get(), &status) == 0 && S_ISREG(status.st_mode) ? std::move(file)
                                                                    : Descriptor();
}

std::vector<std::string> RunsFolder::Files(const std::string& id) {
  std::vector<std::string> names;
  if (!OpenDirectory(id)) return names;
  const std::filesystem::path directory = Directory(id);
  std::error_code ignored;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(directory, ignored)) {
    std::string name = entry.path().lexically_relative(directory);
    if (Open(id, name)) names.push_back(std::move(name));
  }
  std::ranges::sort(names);
  return names;
}

std::shared_ptr<const Sweep> RunsFolder::SweepOf(const std::string& id) {
  const Descriptor file = Open(id, kSweepFileName);
  if (!file || OwnerOf(id) != id) return nullptr;
  const std::shared_ptr<CachedLog> cached = CacheOf(id);
  const std::lock_guard lock(cached->mutex);
  struct stat status {};
  fstat(file.get(), &status);
  const std::pair stamp(status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
  if (std::exchange(cached->sweep_stamp, stamp) == stamp) return cached->sweep;
  try {
    cached->sweep = std::make_shared<const Sweep>(ReadSweep(path_ / id));
  } catch (const InputError& error) {
    spdlog::warn(error.what());
    cached->sweep = nullptr;
  }
  return cached->sweep;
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

  auto digest = std::make_shared<RunDigest>(
      continues ? *cached->digest : RunDigest{.id = id, .summary = {Directory(id)}});
  LogTail tail(std::move(file), continues ? cached->offset : 0);
  Origin origin{std::string(kEventsFileName), continues ? cached->lines : 0};
  try {
    for (std::int64_t offset = tail.offset(); const auto line = tail.NextLine();
         offset = tail.offset()) {
      ++origin.line;
      // Steps are nearly all of a log, and nothing here needs them.
      if (line->starts_with(R"({"event":"step",)") || Trim(*line).empty()) continue;
      digest->is_field |= offset == 0 && StartsFieldLog(*line);
      if (digest->is_field) {
        AddFieldLine(*line, origin, *digest);
      } else if (const auto event = ParseEvent(*line, origin)) {
        AddToDigest(*event, offset, *digest);
      }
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
