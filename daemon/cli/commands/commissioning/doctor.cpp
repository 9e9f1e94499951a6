// tiltd doctor
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/client/rig_loan.hpp"
#include "daemon/cli/commands/commissioning/commissioning_commands.hpp"
#include "daemon/cli/commands/tracking/annotation.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/commissioning/doctor/maze_checks.hpp"
#include "daemon/commissioning/doctor/mega_checks.hpp"
#include "daemon/commissioning/doctor/rig_checks.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

std::string_view HealthWord(Health health) {
  if (health == Health::kGood) return "ok";
  if (health == Health::kSkipped) return "skipped";
  return health == Health::kWarning ? "warning" : "failed";
}

ExitStatus ExitStatusFor(Health worst) {
  if (worst == Health::kRigFault) return ExitStatus::kRigFault;
  if (worst == Health::kBadInput) return ExitStatus::kBadInput;
  return worst == Health::kFailed ? ExitStatus::kBadResult : ExitStatus::kGood;
}

// Returns whether the rig is virtual.
bool ExamineRig(const Arguments& arguments, const ReportFinding& report) {
  std::optional<Plan> plan;
  if (arguments.Has("--plan")) plan = ReadPlanFile(arguments.Text("--plan"));
  if (arguments.Has("--annotate") && !plan)
    throw InputError("--annotate draws a plan's maze; add --plan");
  RigSettings rig;
  try {
    rig = ChosenRig(arguments);
  } catch (const InputError& error) {
    report({"rig-file", Health::kBadInput, error.what()});
    return false;
  }
  const RigLoan loan(arguments, "doctor");
  const cv::Mat picture = CheckRig(rig, plan, report);
  if (arguments.Has("--picture") && !picture.empty()) {
    WriteImage(arguments.Text("--picture"), picture);
  }
  if (plan && picture.empty()) report({"maze", Health::kSkipped, "it needs a picture"});
  if (plan && !picture.empty()) {
    const Observation seen = CheckMaze(picture, plan->board, VisionFor(rig), report);
    if (arguments.Has("--annotate")) {
      WriteImage(arguments.Text("--annotate"), Annotate(picture, plan->board, rig.vision, seen));
    }
  }
  return rig.is_virtual();
}

ExitStatus Doctor(const Arguments& arguments) {
  Health worst = Health::kGood;
  Json checks = Json::array();
  const ReportFinding report = [&](const Finding& finding) {
    worst = std::max(worst, finding.health);
    const std::string_view word = HealthWord(finding.health);
    Say(arguments, fmt::format("{:<8} {:<12} {}", word, finding.check, finding.message));
    checks.push_back({{"check", finding.check}, {"status", word}, {"message", finding.message}});
  };
  bool is_virtual = false;
  if (arguments.Has("--port")) {
    if (arguments.Has("--rig") || arguments.Has("--set") || arguments.Has("--picture") ||
        arguments.Has("--plan") || arguments.Has("--annotate")) {
      throw InputError(
          "--port checks the Mega alone; leave out --rig, --set, --plan and the pictures");
    }
    const RigLoan loan(arguments, "doctor");
    CheckRealMega({.port = arguments.Text("--port")}, MegaConnection::Manner::kOnlyListen, report);
  } else {
    is_virtual = ExamineRig(arguments, report);
  }
  if (arguments.json()) {
    PrintJson({{"success", worst < Health::kFailed}, {"virtual", is_virtual}, {"checks", checks}});
  }
  return ExitStatusFor(worst);
}

}  // namespace

Command DoctorCommand() {
  return {"doctor",
          "Check the rig file, the Mega and the camera, without driving a coil",
          {{"--port", "PORT", "Check only the Mega on this port, without configuring it."},
           {"--picture", "FILE", "Save what the camera sees, as .png or .jpg."},
           {"--plan", "PLAN", "Also measure how well the camera sees this plan's maze."},
           {"--annotate", "FILE", "With --plan, save a picture of what was seen in it.", false,
            false, 'o'},
           RigOption(),
           SetOption(),
           SocketOption()},
          Doctor};
}

}  // namespace tiltd
