// tiltd doctor
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/client/rig_loan.hpp"
#include "daemon/cli/commands/commissioning/commissioning_commands.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/commissioning/doctor/mega_checks.hpp"
#include "daemon/commissioning/doctor/rig_checks.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"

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
  RigSettings rig;
  try {
    rig = ChosenRig(arguments);
  } catch (const InputError& error) {
    report({"rig-file", Health::kBadInput, error.what()});
    return false;
  }
  const RigLoan loan(arguments, "doctor");
  const cv::Mat picture = CheckRig(rig, report);
  if (arguments.Has("--picture") && !picture.empty()) {
    WriteImage(arguments.Text("--picture"), picture);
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
    if (arguments.Has("--rig") || arguments.Has("--set") || arguments.Has("--picture")) {
      throw InputError("--port checks the Mega alone; leave out --rig, --set and --picture");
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
           RigOption(),
           SetOption(),
           SocketOption()},
          Doctor};
}

}  // namespace tiltd
