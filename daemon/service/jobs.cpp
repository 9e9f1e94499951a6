#include "daemon/service/jobs.hpp"

#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "daemon/service/run_request_json.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxJobFileBytes = 64 * kMebibyte;

std::filesystem::path JobFilePath(const RunsFolder& runs, const std::string& id) {
  return runs.path() / id / ".queued.json";
}

Json ReadJobFile(const RunsFolder& runs, const std::string& id) {
  return Json::parse(ReadBytes(JobFilePath(runs, id), kMaxJobFileBytes));
}

std::optional<Job> RecoverJob(RunsFolder& runs, const std::string& id) {
  const std::filesystem::path directory = runs.path() / id;
  const std::shared_ptr<const RunDigest> digest = runs.Digest(id);
  if (digest && !digest->summary.finish && MarkInterrupted(directory)) {
    spdlog::warn("run {} was interrupted after {} trials", Printable(id), digest->trials.size());
  }
  if (!std::filesystem::exists(JobFilePath(runs, id))) return std::nullopt;
  if (digest) return ResumingJob(digest->summary);
  if (std::filesystem::exists(directory / kEventsFileName) && !runs.Open(id, kEventsFileName)) {
    throw InputError("its log cannot be opened");
  }
  // The run died before its first event was whole, so these hold nothing and are in its way.
  for (const std::string_view name : {kEventsFileName, kRigFileName}) {
    std::filesystem::remove(directory / name);
  }
  const Json saved = ReadJobFile(runs, id);
  return Job{id, saved.at("plan_name"), saved.at("request").at("trials")};
}

}  // namespace

Job ResumingJob(const RunSummary& run) {
  return {run.directory.filename(), run.start.plan_name, run.start.trials - run.tally.trials, true};
}

Job SaveNewJob(const RunsFolder& runs, const RunRequest& request, const std::string& plan_name) {
  Job job{NewRunDirectory(runs.path(), plan_name).filename(), plan_name, request.trials};
  WriteFile(JobFilePath(runs, job.id),
            JsonLine({{"plan_name", plan_name}, {"request", RunRequestJson(request)}}));
  return job;
}

Job SaveResumingJob(const RunsFolder& runs, const RunSummary& run) {
  Job job = ResumingJob(run);
  WriteFile(JobFilePath(runs, job.id), "{}");
  return job;
}

RunRequest LoadJobRequest(const RunsFolder& runs, const std::string& id) {
  return ParseRunRequest(ReadJobFile(runs, id).at("request"));
}

void ForgetJob(const RunsFolder& runs, const std::string& id) {
  unlink(JobFilePath(runs, id).c_str());
  rmdir((runs.path() / id).c_str());
}

std::vector<Job> RecoverJobs(RunsFolder& runs) {
  std::multimap<std::filesystem::file_time_type, Job> by_arrival;
  const std::vector<std::string> ids = runs.Ids();
  for (auto id = ids.rbegin(); id != ids.rend(); ++id) {
    try {
      const std::optional<Job> job = RecoverJob(runs, *id);
      if (job && job->trials <= 0) ForgetJob(runs, *id);
      if (!job || job->trials <= 0) continue;
      by_arrival.emplace(std::filesystem::last_write_time(JobFilePath(runs, *id)), *job);
    } catch (const std::exception& error) {
      spdlog::warn("run {} is left as it is: {}", Printable(*id), error.what());
    }
  }
  std::vector<Job> jobs;
  for (auto& entry : by_arrival) jobs.emplace_back(std::move(entry.second)).held = true;
  return jobs;
}

}  // namespace tiltd
