// `tiltd run`: the main job.
#include <nlohmann/json.hpp>

#include "daemon/commands/trials/trial_options.hpp"
#include "daemon/running/progress.hpp"
#include "daemon/service/hand_over.hpp"
#include "daemon/service/rig_loan.hpp"
#include "planner/formats/text_file.hpp"

namespace tiltd {
namespace {

RunSummary ResumeEarlierRun(const Arguments& arguments) {
  for (const auto& [name, values] : arguments.given) {
    if (name == "--resume" || name == "--json" || name == "--socket") continue;
    throw InputError("--resume goes on with the run's own plan and settings; leave out " + name);
  }
  const std::string directory = arguments.Text("--resume");
  const RunSummary earlier = ReadRunSummary(directory);
  Progress progress(arguments, earlier);
  const EventHandler show = [&](const Event& event) { progress.Show(event); };
  if (const std::optional<ServiceClient> service = ServiceForRun(arguments)) {
    if (auto summary = HandOverResume(*service, arguments, directory, show)) return *summary;
  }
  std::optional<RigLoan> loan;
  if (!earlier.start.is_virtual) loan.emplace(arguments, "run");
  return ResumeRun(directory, {&ControlsOfThisProcess(), show});
}

RunSummary StartRun(const Arguments& arguments) {
  if (!arguments.Has("PLAN")) throw InputError("name a plan: tiltd run PLAN");
  const RunRequest request = RequestFrom(arguments, 1);
  Progress progress(arguments);
  const EventHandler show = [&](const Event& event) { progress.Show(event); };
  const std::optional<ServiceClient> service = ServiceForRun(arguments);
  const PreparedRun run =
      PrepareRun(request, service ? ServedRig(*service) : FindRigSettings(arguments.Text("--rig")));
  Introduce(arguments, run);
  if (service) return HandOver(*service, arguments, request, show);
  const RunHooks hooks{&ControlsOfThisProcess(), show};
  return ExecuteRun(run, OutputDirectory(arguments, run.start.plan_name), hooks);
}

ExitStatus RunPlanOnRig(const Arguments& arguments) {
  const RunSummary summary =
      arguments.Has("--resume") ? ResumeEarlierRun(arguments) : StartRun(arguments);
  Say(arguments, "Log: " + DisplayName(summary.directory));
  if (arguments.json()) PrintJson(SummaryJson(summary));
  return StatusOf(summary);
}

}  // namespace

Command RunCommand() {
  Command command{
      "run",
      "Run a plan on the rig, with the camera confirming each move.",
      {{"PLAN", "", "The plan file."}, {"--trials", "N", "How many times. Default: 1."}},
      RunPlanOnRig};
  for (Option& option : TrialOptions()) command.options.push_back(std::move(option));
  command.options.push_back({"--resume", "DIR", "Run the trials that an earlier run left undone."});
  return command;
}

}  // namespace tiltd
