// The simulator, the virtual rig, start-up, and the time from frame to command.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "daemon/trial/log/run_log.hpp"
#include "daemon/trial/log/summary.hpp"
#include "planner/files/plan_file.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/plain_stepper.hpp"
#include "tests/support/process.hpp"

namespace tiltd {
namespace {

void SimulatorAgainstPlainStepper(benchmark::State& state) {
  const std::string what = "Simulator on `monotone-38`";
  const std::string target = "20× a plain stepper, with equal results; aim 100,000 moves/s";
  if (!std::filesystem::exists(OutsideData())) {
    ReportRow({what, target, "not measured: set TILTD_DATA to the authors' data", false});
    return state.SkipWithError("needs the authors' data");
  }
  const Plan plan = ReadPlanFile(OutsideData("mazes/monotone-38.yaml"));
  const auto play = [&](auto stepper) {
    std::vector<std::vector<Part>> deliveries;
    deliveries.reserve(plan.steps);
    for (int step = 1; step <= plan.steps; ++step)
      deliveries.push_back(stepper.Step(plan.MoveAt(step)));
    return std::pair{deliveries, stepper.Tiles()};
  };
  const Simulator fast(plan.board, plan.bonding);
  const PlainStepper plain(plan.board, plan.bonding);
  while (state.KeepRunning()) {
    const double fast_s = BestSeconds(500, [&] { benchmark::DoNotOptimize(play(fast)); });
    const double plain_s = BestSeconds(50, [&] { benchmark::DoNotOptimize(play(plain)); });
    const bool equal = play(fast) == play(plain);
    ReportRow({what, target,
               fmt::format("{:.0f}×, {:.0f} moves/s, {} results", plain_s / fast_s,
                           plan.steps / fast_s, equal ? "equal" : "UNEQUAL"),
               equal && plain_s >= 20 * fast_s});
  }
}
BENCHMARK(SimulatorAgainstPlainStepper)->Iterations(1)->Unit(benchmark::kMillisecond);

void VirtualRigSpeed(benchmark::State& state) {
  while (state.KeepRunning()) {
    Finished run;
    const double wall_s = BestSeconds(3, [&] {
      run = RunTiltd({"run", SourcePath("config/examples/column-3.yaml"), "--rig", "virtual",
                      "--trials", "10", "--seed", "1", "--json"});
    });
    const double pace = Json::parse(run.out).at("rig_seconds").get<double>() / wall_s;
    ReportRow({"Virtual rig, 10 trials of column-3", "10× real time", fmt::format("{:.0f}×", pace),
               run.status == 0 && pace >= 10});
  }
}
BENCHMARK(VirtualRigSpeed)->Iterations(1)->Unit(benchmark::kMillisecond);

void StartUp(benchmark::State& state) {
  const std::vector<std::vector<std::string>> commands = {
      {"--version"},
      {"simulate", SourcePath("config/examples/column-3.yaml")},
      {"analyze", SourcePath("config/examples/ring.txt")}};
  while (state.KeepRunning()) {
    double slowest_s = 0;
    bool all_ran = true;
    for (const std::vector<std::string>& command : commands) {
      slowest_s =
          std::max(slowest_s, BestSeconds(20, [&] { all_ran &= RunTiltd(command).status == 0; }));
    }
    ReportRow({"Start-up of commands that touch no picture", "30 ms",
               fmt::format("{:.0f} ms, the slowest of {}", slowest_s * 1000, commands.size()),
               all_ran && slowest_s <= 0.03});
  }
}
BENCHMARK(StartUp)->Iterations(1)->Unit(benchmark::kMillisecond);

// From the histogram that cyclictest prints, a line of "microseconds count" to each bin.
std::optional<double> CyclictestP99Milliseconds(const std::string& output) {
  std::vector<int> delays_us;
  std::istringstream lines(output);
  for (std::string line; std::getline(lines, line);) {
    int delay_us = 0;
    int count = 0;
    if (std::istringstream(line) >> delay_us >> count)
      delays_us.insert(delays_us.end(), count, delay_us);
  }
  if (delays_us.empty()) return std::nullopt;
  return delays_us[delays_us.size() * 99 / 100] / 1000.0;
}

bool HasTcpClient(int port) {
  std::ifstream table("/proc/net/tcp");
  std::string slot;
  std::string local;
  std::string remote;
  std::string status;
  for (std::string line; std::getline(table, line);) {
    std::istringstream(line) >> slot >> local >> remote >> status;
    if (local.ends_with(fmt::format(":{:04X}", port)) && status == "01") return true;
  }
  return false;
}

std::vector<std::string> ChromiumOn(const std::string& url) {
  std::vector<std::string> command = {"chromium",
                                      "--headless",
                                      "--disable-gpu",
                                      "--no-first-run",
                                      "--remote-debugging-port=0",
                                      "--disable-background-networking",
                                      "--disable-component-update",
                                      "--disable-sync",
                                      "--disable-quic",
                                      "--user-data-dir=profile",
                                      "--window-size=1440,900",
                                      url};
  if (geteuid() == 0) command.emplace_back("--no-sandbox");
  return command;
}

// One long trial through the service, with the page open in Chromium and cyclictest beside it.
void FrameToCommand(benchmark::State& state) {
  const TemporaryFolder folder;
  Plan plan = ReadPlanFile(SourcePath("config/examples/column-3.yaml"));
  plan.moves = {Move::kDown, Move::kRight, Move::kLeft, Move::kUp};
  plan.steps = 36;
  plan.target.reset();
  const std::string socket = folder / "socket";
  while (state.KeepRunning()) {
    Process service(Tiltd({"serve", "--rig", "virtual", "--listen", "127.0.0.1:0", "--socket",
                           socket, "--runs", folder / "runs", "--json"}));
    if (!Eventually([&] { return service.Out().ends_with('\n'); }, 20)) {
      return state.SkipWithError("the service did not start");
    }
    const std::string url = Json::parse(service.Out()).at("url");
    const int port = std::stoi(url.substr(url.rfind(':') + 1));
    Process browser(ChromiumOn(url));
    Eventually([&] { return HasTcpClient(port); }, 60);
    Process baseline({"cyclictest", "-q", "-m", "-p40", "-i1000", "-h100000", "-D300"});
    const Finished run = RunTiltd({"run", folder.Write("plan.yaml", FormatPlan(plan)),
                                   "--real-time", "--socket", socket, "--json"});
    const bool page_was_open = Eventually([&] { return HasTcpClient(port); }, 10);  // It polls.
    baseline.Signal(SIGINT);
    browser.Signal(SIGTERM);
    browser.Wait();
    const std::optional<double> floor_ms = CyclictestP99Milliseconds(baseline.Wait().out);
    std::optional<double> loop_ms;
    if (run.status != 0) return state.SkipWithError(run.err.c_str());
    ReadRunLog(Json::parse(run.out).at("directory").get<std::string>(), [&](const Event& event) {
      if (const auto* trial = std::get_if<TrialFinished>(&event.body))
        loop_ms = trial->latency_p99_ms;
    });
    if (!loop_ms) return state.SkipWithError("the run logged no latency");
    TargetRow row{"Frame to command by the wall clock, page open (virtual)",
                  "p99 within 2 ms of cyclictest's",
                  page_was_open ? "not measured: cyclictest needs real-time priority"
                                : "not measured: Chromium did not keep the page open"};
    if (floor_ms && page_was_open) {
      row.measured = fmt::format("p99 {:.2f} ms; cyclictest {:.2f} ms", *loop_ms, *floor_ms);
      row.met = *loop_ms <= *floor_ms + 2;
    }
    ReportRow(row);
  }
}
BENCHMARK(FrameToCommand)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace tiltd
