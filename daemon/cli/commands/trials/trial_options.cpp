#include "daemon/cli/commands/trials/trial_options.hpp"

#include <fmt/format.h>

#include "daemon/cli/client/control_socket.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/cli/signals.hpp"
#include "daemon/trial/rig_file/fit.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/model/outcome.hpp"

namespace tiltd {
namespace {

Tags TagsFrom(const Arguments& arguments) {
  Tags tags;
  for (const std::string& text : arguments.Texts("--tag")) {
    const std::size_t equals = text.find('=');
    const std::string key(Trim(std::string_view(text).substr(0, equals)));
    if (equals == std::string::npos || key.empty()) {
      throw InputError(fmt::format("--tag takes KEY=VALUE, not {}", Quoted(text)));
    }
    if (!tags.emplace(key, text.substr(equals + 1)).second) {
      throw InputError(fmt::format("--tag {} is given twice; keep one", Quoted(key)));
    }
  }
  return tags;
}

}  // namespace

std::vector<Option> TrialOptions() {
  return {
      RigOption(),
      SetOption(),
      SocketOption(),
      TilesOption(),
      {"--open-loop", "SECONDS", "Push for this long in every move; the camera only judges."},
      {"--seed", "S", "Makes a virtual run repeatable. Default: a new one, which is logged."},
      {"--fault", "NAME",
       fmt::format("On the virtual rig: {}.", fmt::join(VirtualSection::FaultNames(), ", ")), false,
       true},
      {"--real-time", "", "Run the virtual rig by the wall clock."},
      {"--tag", "KEY=VALUE", "A label for `report` to group by.", false, true},
      {"--record", "", "Keep a video of each trial."},
      {"--out", "DIR", "Where the results go. Default: a new directory in ./runs.", false, false,
       'o'},
  };
}

RunRequest RequestFrom(const Arguments& arguments, int default_trials) {
  const std::string plan = arguments.Text("PLAN");
  RunRequest request{
      .plan_file = DisplayName(plan),
      .overrides = arguments.Texts("--set"),
      .trials = arguments.Integer("--trials", 1, kMaxTrials).value_or(default_trials),
      .open_loop_s = arguments.Number("--open-loop", kShortestOpenLoop_s, kLongestOpenLoop_s),
      .seed = arguments.Seed().value_or(FreshSeed()),
      .faults = arguments.Texts("--fault"),
      .tags = TagsFrom(arguments),
      .record = arguments.Has("--record")};
  request.tile_kind = ChosenTileKind(arguments);
  if (arguments.Has("--real-time")) request.overrides.emplace_back("virtual.clock=wall");
  request.plan_text = ReadText(plan, kMaxPlanBytes);
  return request;
}

void Introduce(const Arguments& arguments, const PreparedRun& run) {
  if (!run.rig.file.empty()) {
    Say(arguments, "Rig file: " + DisplayName(run.rig.file));
  } else if (!arguments.Has("--rig")) {
    Say(arguments, "No rig file is in use, so the virtual rig runs");
  }
  TellFit(arguments, MeasureFit(run.plan.board, run.rig));
  for (const std::string& warning :
       IdleSettingWarnings(run.rig, run.plan.tile_kind, RigUse::kTrials,
                           run.start.overrides.value_or(std::vector<std::string>()))) {
    Warn(warning);
  }
  if (!Simulate(run.plan).success) {
    Warn("this plan fails even in the simulator, so no trial can succeed; see 'tiltd simulate'");
  } else if (!IsTimingSafe(run.plan, 4)) {
    Warn("this plan's outcome depends on the parts' speeds, so some trials may fail");
  }
}

std::filesystem::path OutputDirectory(const Arguments& arguments, std::string_view name) {
  if (!arguments.Has("--out")) return NewRunDirectory("runs", name);
  if (arguments.Text("--out").empty()) throw InputError("--out needs the name of a directory");
  return arguments.Text("--out");
}

RunControls& ControlsOfThisProcess() {
  static RunControls controls;
  StopOnSignals(controls.stop);
  return controls;
}

}  // namespace tiltd
