#include "daemon/service/lab/jobs.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "daemon/service/run_request_json.hpp"
#include "daemon/trial/log/notes.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxJobFileBytes = 64 * kMebibyte;
constexpr std::string_view kJobFileName = ".queued.json";
constexpr std::string_view kPlaceFileName = ".place";

// Ends the log of a run whose process died.
void TidyAfterCrash(RunsFolder& runs, const std::string& id, bool is_queued) {
  const std::filesystem::path directory = runs.Directory(id);
  if (const std::shared_ptr<const RunDigest> digest = runs.Digest(id)) {
    if (!digest->is_field && !digest->summary.finish && MarkInterrupted(directory)) {
      spdlog::warn("run {} was interrupted after {} trials", Printable(id), digest->trials.size());
    }
    return;
  }
  if (!is_queued) return;
  if (exists(directory / kEventsFileName) && !runs.Open(id, kEventsFileName)) {
    throw InputError("its log cannot be opened");
  }
  // The run died before its first event was whole, so these hold nothing and are in its way.
  for (const std::string_view name : {kEventsFileName, kRigFileName}) remove(directory / name);
}

std::optional<Job> RecoverJob(RunsFolder& runs, const std::string& id) {
  const std::filesystem::path directory = runs.Directory(id);
  const bool is_queued = exists(directory / kJobFileName);
  const std::shared_ptr<const Sweep> sweep = runs.SweepOf(id);
  if (sweep) {
    for (const SweepPoint& point : sweep->points)
      TidyAfterCrash(runs, PointId(id, point), is_queued);
  } else {
    TidyAfterCrash(runs, id, is_queued);
  }
  if (!is_queued) return std::nullopt;
  if (std::optional<Job> job = ResumingJob(runs, id)) return job;
  if (sweep) return Job{id, sweep->plan_name, sweep->trials(), false, nullptr, sweep};
  const Json saved = Json::parse(ReadBytes(directory / kJobFileName, kMaxJobFileBytes));
  const auto request = std::make_shared<const RunRequest>(ParseRunRequest(saved.at("request")));
  return Job{id, saved.at("plan_name"), request->trials, false, request};
}

}  // namespace

std::optional<Job> ResumingJob(RunsFolder& runs, const std::string& id) {
  if (const std::shared_ptr<const RunDigest> run = runs.Digest(id)) {
    return Job{id, run->summary.start.plan_name, run->TrialsLeft(), true};
  }
  const std::optional<StudyDigest> study = DigestStudy(runs, id);
  if (!study || !study->points.front()) return std::nullopt;
  return Job{id, study->sweep->plan_name, study->TrialsLeft(), true, nullptr, study->sweep};
}

Job NewRunJob(RunsFolder& runs, const RunRequest& request, const std::string& plan_name) {
  runs.Restore();
  return {NewRunDirectory(runs.path(), plan_name).filename(), plan_name, request.trials, false,
          std::make_shared<const RunRequest>(request)};
}

Job NewSweepJob(RunsFolder& runs, const Sweep& sweep) {
  runs.Restore();
  const std::filesystem::path directory = NewRunDirectory(runs.path(), sweep.plan_name + "-sweep");
  SaveSweep(directory, sweep);
  return {directory.filename(),
          sweep.plan_name,
          sweep.trials(),
          false,
          nullptr,
          std::make_shared<const Sweep>(sweep)};
}

void SaveJob(RunsFolder& runs, const Job& job) {
  Json saved = {{"plan_name", job.plan_name}};
  if (job.request) saved["request"] = RunRequestJson(*job.request);
  SavePlace(runs, job);
  WriteFile(runs.Directory(job.id) / kJobFileName, JsonLine(saved));
}

void SavePlace(RunsFolder& runs, const Job& job) {
  std::ofstream(runs.Directory(job.id) / kPlaceFileName) << job.place << '\n';
}

void ForgetJob(RunsFolder& runs, const std::string& id) {
  const std::filesystem::path directory = runs.Directory(id);
  const std::shared_ptr<const Sweep> sweep = runs.SweepOf(id);
  std::error_code ignored;
  if (sweep && !exists(directory / sweep->points.front().name, ignored)) {
    for (const std::string_view name : {kSweepFileName, kNotesFileName})
      remove(directory / name, ignored);
  }
  for (const std::string_view name : {kJobFileName, kPlaceFileName})
    remove(directory / name, ignored);
  rmdir(directory.c_str());
}

std::vector<Job> RecoverJobs(RunsFolder& runs) {
  // A job that an earlier release queued has no place, and goes by its file's time.
  std::multimap<std::pair<std::int64_t, std::filesystem::file_time_type>, Job> by_place;
  const std::vector<std::string> ids = runs.Ids();
  for (auto id = ids.rbegin(); id != ids.rend(); ++id) {
    try {
      std::optional<Job> job = RecoverJob(runs, *id);
      if (job && job->trials <= 0) ForgetJob(runs, *id);
      if (!job || job->trials <= 0) continue;
      const std::filesystem::path directory = runs.Directory(*id);
      std::ifstream(directory / kPlaceFileName) >> job->place;
      job->held = job->has_waited = true;
      by_place.emplace(std::pair(job->place, last_write_time(directory / kJobFileName)), *job);
    } catch (const std::exception& error) {
      spdlog::warn("run {} is left as it is: {}", Printable(*id), error.what());
    }
  }
  std::vector<Job> jobs;
  jobs.reserve(by_place.size());
  for (auto& entry : by_place) jobs.push_back(std::move(entry.second));
  return jobs;
}

}  // namespace tiltd
