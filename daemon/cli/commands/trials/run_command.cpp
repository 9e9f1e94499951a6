// `tiltd run`: the main job.
#include <cstdlib>
#include <nlohmann/json.hpp>

#include "daemon/cli/client/hand_over.hpp"
#include "daemon/cli/client/rig_loan.hpp"
#include "daemon/cli/commands/trials/trial_options.hpp"
#include "daemon/cli/progress.hpp"
#include "daemon/trial/loop/resume.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

// The rig that the command which began the run would get today.
RigSettings TodaysRig(const Arguments& arguments, const std::optional<ServiceClient>& service,
                      const EarlierRun& earlier) {
  if (arguments.Has("--rig")) return FindRigSettings(arguments.Text("--rig"));
  const char* named = std::getenv("TILTD_RIG");
  const bool is_chosen_anew = service || (named != nullptr && *named != '\0');
  const bool was_chosen = earlier.rig_file && earlier.rig_from != kChosenByDefault;
  if (earlier.rig_from == kChosenByOption || (was_chosen && !is_chosen_anew)) {
    return RereadLoggedRig(earlier);
  }
  return RigToResumeOn(earlier, service ? ServedRig(*service) : FindRigSettings(""));
}

RunSummary ResumeEarlierRun(const Arguments& arguments) {
  for (const auto& [name, values] : arguments.given) {
    if (name == "--resume" || name == "--rig" || name == "--json" || name == "--socket") continue;
    throw InputError("--resume goes on with the run's own plan and options; leave out " + name);
  }
  const std::string directory = arguments.Text("--resume");
  const EarlierRun earlier = ReadEarlierRun(directory);
  Progress progress(arguments, earlier.summary);
  const EventHandler show = [&](const Event& event) { progress.Show(event); };
  const std::optional<ServiceClient> service = ServiceForRun(arguments);
  if (service) {
    if (auto summary = HandOverResume(*service, arguments, directory, show)) return *summary;
  }
  const PreparedResume resume = PrepareResume(earlier, TodaysRig(arguments, service, earlier));
  std::optional<RigLoan> loan;
  if (!resume.run.rig.is_virtual()) loan.emplace(arguments, "run", RigKind::kReal);
  return ResumeRun(resume, {&ControlsOfThisProcess(), show});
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
  TellNextStep(arguments, summary);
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
  command.options.push_back(
      {"--resume", "DIR", "Run the trials that an earlier run left undone, on today's rig."});
  return command;
}

}  // namespace tiltd
