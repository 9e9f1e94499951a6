// tiltd report
#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "daemon/cli/commands/lab/lab_commands.hpp"
#include "daemon/cli/commands/lab/run_paths.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/results/report/html_report.hpp"
#include "daemon/results/report/tables.hpp"
#include "daemon/service/field_logs.hpp"
#include "daemon/trial/log/run_log.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

// A sweep within a folder of runs is two levels down.
constexpr int kDeepestRun = 3;

bool HoldsLog(const std::filesystem::path& directory) {
  std::error_code ignored;
  return std::filesystem::exists(directory / kEventsFileName, ignored);
}

std::set<std::filesystem::path> RunsBelow(const std::filesystem::path& folder, int depth) {
  std::set<std::filesystem::path> runs;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    if (HoldsLog(entry)) {
      if (!HoldsFieldLog(entry)) runs.insert(entry);
    } else if (depth > 1) {
      runs.merge(RunsBelow(entry, depth - 1));
    }
  }
  return runs;
}

// The service keeps a run whose --out gets a copy, and one folder may hold both.
void DropCopy(std::vector<StudiedRun>& runs) {
  const auto original = std::find_if(runs.begin(), runs.end() - 1, [&](const StudiedRun& run) {
    return run.summary.start == runs.back().summary.start &&
           std::ranges::equal(run.blocks, runs.back().blocks, {}, &TrialBlock::trials,
                              &TrialBlock::trials);
  });
  if (original == runs.end() - 1) return;
  Warn("left out: " + DisplayName(runs.back().summary.directory) + " is a copy of " +
       DisplayName(original->summary.directory));
  runs.pop_back();
}

// A run that is named twice counts once. One that was only found, and is damaged, is left out.
std::vector<StudiedRun> ReadNamedRuns(const std::vector<std::string>& names) {
  std::vector<StudiedRun> runs;
  std::set<std::filesystem::path> seen;
  const auto add = [&](const std::filesystem::path& directory) {
    const bool is_new = seen.insert(std::filesystem::weakly_canonical(directory)).second;
    if (is_new) runs.push_back(ReadStudiedRun(directory));
    return is_new;
  };
  for (const std::string& name : names) {
    const std::filesystem::path named = RunDirectoryOf(name);
    if (HoldsFieldLog(named))
      throw InputError({named}, "holds a field's log, which has no trials; leave it out");
    std::set<std::filesystem::path> found;
    if (!HoldsLog(named)) found = RunsBelow(named, kDeepestRun);
    if (found.empty()) add(named);
    for (const std::filesystem::path& directory : found) {
      try {
        if (add(directory)) DropCopy(runs);
      } catch (const InputError& error) {
        Warn(std::string("left out: ") + error.what());
      }
    }
  }
  if (runs.empty()) throw InputError("none of the runs could be read");
  return runs;
}

ExitStatus Report(const Arguments& arguments) {
  for (const char* option : {"--csv", "--html"}) RefuseRunFile(arguments.Text(option));
  const Study study = MakeStudy(ReadNamedRuns(arguments.Texts("DIR")), arguments.Texts("--by"));
  for (const StudiedRun& run : study.runs) {
    if (!run.settings_error.empty()) Warn("counted apart: " + run.settings_error);
  }
  if (arguments.Has("--csv")) WriteFile(arguments.Text("--csv"), TrialsCsv(study));
  if (arguments.Has("--html")) WriteFile(arguments.Text("--html"), HtmlReport(study));
  Say(arguments, TerminalReport(study));
  if (arguments.json()) PrintJson(StudyJson(study));
  return ExitStatus::kGood;
}

}  // namespace

Command ReportCommand() {
  return {"report",
          "Sum up runs: success rate, yield, step times, and why and where trials fail.",
          {{"DIR", "", "A run's directory, or a folder of runs.", true, true},
           {"--by", "KEY",
            "Group by this tag, or by plan, timing, faults, rig, run or a setting. Default: all "
            "tags. Unlike experiments always stay apart.",
            false, true},
           {"--csv", "FILE", "Write a row for each trial."},
           {"--html", "FILE", "Write a page with plots that needs no other file."}},
          Report};
}

}  // namespace tiltd
