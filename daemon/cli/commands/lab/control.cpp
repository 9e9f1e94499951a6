// tiltd status, pause, resume, go, stop and clear
#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "daemon/cli/client/hand_over.hpp"
#include "daemon/cli/client/rig_loan.hpp"
#include "daemon/cli/commands/lab/lab_commands.hpp"
#include "daemon/cli/commands/lab/run_paths.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/service/lab/idle_rig.hpp"
#include "daemon/trial/log/summary.hpp"
#include "daemon/trial/loop/resume.hpp"
#include "drivers/mega/mega_connection.hpp"
#include "drivers/rig/coil_report.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::chrono::milliseconds kPausePollPeriod(50);
constexpr std::chrono::seconds kConnectPatience(15);

// A service of the first release does not say.
std::string CoilStateIn(const Json& status) {
  return status["rig"].value("coil_state", "unconfirmed");
}

std::vector<std::string> StatusLines(const Json& status) {
  const auto text = [](const Json& value) { return value.get<std::string>(); };
  const std::string message = status["message"];
  std::vector<std::string> lines = {
      fmt::format("State: {}{}{}", text(status["state"]), message.empty() ? "" : "; ", message),
      std::string("Rig:   ") + (status["virtual"] == true ? "VIRTUAL" : "real")};
  if (const Json& run = status["run"]; !run.is_null()) {
    lines.push_back(fmt::format("Run:   {} ({}), {}: {}", text(run["id"]), text(run["plan_name"]),
                                text(run["state"]),
                                Describe(Tally{.trials = run["trials"],
                                               .succeeded = run["succeeded"],
                                               .no_verdict = run.value("no_verdict", 0)})));
    if (const Json& progress = status["progress"]; !progress.is_null()) {
      lines.push_back(fmt::format("       trial {} of {}, step {} of {}", progress["trial"].dump(),
                                  run["planned_trials"].dump(), progress["step"].dump(),
                                  run["steps"].dump()));
      if (const Json left_s = progress.value("remaining_s", Json()); left_s.is_number()) {
        lines.back() +=
            fmt::format("; about {:.0f} min to go", std::ceil(left_s.get<double>() / 60));
      }
    }
  }
  if (const Json sweep = status.value("sweep", Json());
      !sweep.is_null() && !sweep["point"].is_null()) {
    lines.push_back(fmt::format("Sweep: {}, point {} of {}: {}", text(sweep["id"]),
                                sweep["point"].dump(), sweep["points"].dump(),
                                text(sweep["label"])));
  }
  if (status["rig"]["connected"] == true) {
    for (const Json& coil : status["rig"]["coils"]) {
      lines.push_back(fmt::format("Coil:  {:6} {:5.2f} A {:5.1f} °C", text(coil["name"]),
                                  coil["current_A"].get<double>(),
                                  coil["temperature_C"].get<double>()));
    }
  }
  for (const Json& job : status["queue"]) {
    lines.push_back(fmt::format("Queue: {} ({}), {} trials{}{}", text(job["id"]),
                                text(job["plan_name"]), job["trials"].dump(),
                                job["resume"] == true ? " left after an interruption" : "",
                                job["held"] == true ? ", held" : ""));
  }
  if (std::string next = NextStepLine(status); !next.empty()) lines.push_back(std::move(next));
  return lines;
}

ExitStatus TellStatus(const Arguments& arguments, const Json& status) {
  for (const std::string& line : StatusLines(status)) Say(arguments, Printable(line));
  if (const std::string warning = status.value("warning", ""); !warning.empty())
    Warn(Printable(warning));
  if (arguments.json()) PrintJson(status);
  return ExitStatus::kGood;
}

ExitStatus ShowStatus(const Arguments& arguments) {
  const Json status = ServiceClient::Require(arguments).Get("/status");
  TellStatus(arguments, status);
  return status["state"] == "fault" ? ExitStatus::kRigFault : ExitStatus::kGood;
}

// Exit 0 lets a script reach into the rig next.
ExitStatus TellStatusAtRest(const Arguments& arguments, const Json& status) {
  TellStatus(arguments, status);
  const std::string state = status["state"];
  const std::string coils = CoilStateIn(status);
  if (state != "idle" && state != "paused" && state != "fault") {
    Warn("the rig is in use again, so the coils may be on; try once more");
    return ExitStatus::kRigFault;
  }
  if (coils == "off" || coils == "none") return ExitStatus::kGood;
  Warn(UnconfirmedAdvice());
  return ExitStatus::kRigFault;
}

ExitStatus PauseService(const Arguments& arguments) {
  const ServiceClient service = ServiceClient::Require(arguments);
  Json status = service.Post("/pause");
  const auto deadline = std::chrono::steady_clock::now() + kConnectPatience;
  while (status.value("paused", false)) {
    const bool is_connecting = status["state"] == "paused" && status["progress"].is_null() &&
                               CoilStateIn(status) == "unconfirmed" &&
                               std::chrono::steady_clock::now() < deadline;
    if (status["state"] != "running" && !is_connecting) break;
    std::this_thread::sleep_for(kPausePollPeriod);
    status = service.Get("/status");
  }
  return TellStatusAtRest(arguments, status);
}

ExitStatus ResumeService(const Arguments& arguments) {
  Json body = Json::object();
  if (arguments.Has("RUN") && arguments.Has("--skip"))
    throw InputError("give RUN or --skip, not both");
  if (arguments.Has("RUN")) body["run"] = RunDirectoryOf(arguments.Text("RUN")).filename().string();
  if (arguments.Has("--skip")) body["skip"] = true;
  const ServiceClient service = ServiceClient::Require(arguments);
  const Json before = service.Get("/status");
  const Json status = service.Post("/resume", JsonLine(body));
  ExitStatus result = TellStatus(arguments, status);
  const Json step = before.value("next_step", Json());
  if (body.empty() && !step.is_null() && !step["run"].is_null()) {
    Say(arguments, Printable(fmt::format("A run that was stopped goes on only when it is named: {}",
                                         step["command"].get<std::string>())));
  } else if (body.empty() && before["resumable"] == false) {
    Say(arguments, "Nothing was paused or held, so nothing has resumed");
  }
  for (const Json& run : status.value("resuming", Json::array())) {
    for (const Json& change : run["changes"]) {
      const SettingChange setting{change["key"], change["from"], change["to"]};
      Say(arguments, Printable(fmt::format("Changed for {}: {}", run["id"].get<std::string>(),
                                           Describe(setting))));
    }
    const std::string error = run["error"];
    if (error.empty()) continue;
    Warn(Printable(error));
    result = ExitStatus::kRigFault;
  }
  return result;
}

ExitStatus GiveGoAhead(const Arguments& arguments) {
  const Json status = ServiceClient::Require(arguments).Post("/go");
  Say(arguments, "The trial starts; keep your hands clear");
  if (arguments.json()) PrintJson(status);
  return ExitStatus::kGood;
}

ExitStatus StopService(const Arguments& arguments) {
  return TellStatusAtRest(arguments, ServiceClient::Require(arguments).Post("/stop"));
}

// Returns the state of the coils, as the service would name it.
std::string ClearFaultHere(const Arguments& arguments) {
  RigSettings rig = ChosenRig(arguments);
  if (arguments.Has("--port")) {
    rig.mega.port = arguments.Text("--port");
  } else if (rig.is_virtual()) {
    return "none";
  }
  const RigLoan loan(arguments, "clear");
  MegaConnection mega(rig.mega);
  mega.Connect();
  ClearLatchedFault(mega.link(), [&](const std::function<bool()>& done) {
    mega.RunUntil(done, kClearPatience_s);
  });
  return DriveStateOf(mega.link()) == DriveState::kOff ? "off" : "unconfirmed";
}

ExitStatus ClearRigFault(const Arguments& arguments) {
  const bool names_mega = arguments.Has("--port") || arguments.Has("--set");
  std::string coils;
  std::string next;
  if (const auto service = names_mega ? std::nullopt : ServiceForRun(arguments)) {
    ServedRig(*service);
    const Json status = service->Post("/clear");
    coils = CoilStateIn(status);
    next = NextStepLine(status);
  } else {
    coils = ClearFaultHere(arguments);
  }
  if (coils != "off" && coils != "none")
    throw RigFault("no fault is latched, but " + UnconfirmedAdvice());
  Say(arguments, coils == "off" ? "No fault is latched, and the coils are off"
                                : "The rig is the virtual one, whose faults end with their run");
  if (!next.empty()) Say(arguments, Printable(next));
  if (arguments.json()) PrintJson({{"latched", false}});
  return ExitStatus::kGood;
}

}  // namespace

std::vector<Command> ControlCommands() {
  return {
      {"status", "Show what the service is doing.", {SocketOption()}, ShowStatus},
      {"pause",
       "Pause the service after this step, and wait until the Mega reports zero current.",
       {SocketOption()},
       PauseService},
      {"resume",
       "Go on after a pause, a stop, a fault or a crash.",
       {{"RUN", "", "Only this run or sweep of the service's: its trials that are left."},
        {"--skip", "",
         "Leave what a fault or a crash broke off, and go on with the rest of the queue."},
        SocketOption()},
       ResumeService},
      {"go",
       "Give the go-ahead that a loaded board waits for, under control.go_ahead.",
       {SocketOption()},
       GiveGoAhead},
      {"stop",
       "Turn the coils off, end the service's run, and hold its queue.",
       {SocketOption()},
       StopService},
      {"clear",
       "Lift a latched fault whose cause is gone.",
       {{"--port", "PORT", "The Mega's serial port."}, RigOption(), SetOption(), SocketOption()},
       ClearRigFault},
  };
}

}  // namespace tiltd
