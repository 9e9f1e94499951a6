// tiltd replay
#include "daemon/results/replay/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "daemon/cli/commands/lab/lab_commands.hpp"
#include "daemon/cli/commands/lab/run_paths.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/field/field_log.hpp"
#include "daemon/results/replay/retracker.hpp"
#include "daemon/results/replay/showing.hpp"
#include "daemon/service/field_logs.hpp"
#include "daemon/service/sweep/sweep_results.hpp"
#include "daemon/trial/log/run_log.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kDivergencesListed = 20;

struct ReplayFindings {
  bool is_virtual = false;
  int trials = 0;
  Json diverged = Json::array();
  Json unseen = Json::array();
  std::vector<std::string> lines;
  // The one asked for, else the first that diverges, else the first.
  std::optional<ReplayedTrial> shown;
  int revised_steps = 0;
  Json changed = Json::array();

  void Add(const ReplayedTrial& trial) {
    ++trials;
    const ReplayedStep* step = trial.FirstDivergence();
    if (!shown || (step != nullptr && diverged.empty())) shown = trial;
    if (step != nullptr) {
      diverged.push_back({{"trial", trial.trial}, {"step", step->logged.step}});
      lines.push_back(fmt::format("trial {} diverges at {}", trial.trial, DescribeStep(*step)));
    } else if (!trial.steps.empty() && !trial.steps.back().WasSeen()) {
      unseen.push_back({{"trial", trial.trial}, {"step", trial.steps.back().logged.step}});
    }
  }

  void Revise(StepFinished& step, Retracker& retracker) {
    const auto seen = [&step] {
      std::vector<Cell> cells(step.observed.size());
      std::ranges::transform(step.observed, cells.begin(), NearestCell);
      std::sort(cells.begin(), cells.end());
      return std::pair(cells, step.verdict);
    };
    const auto before = seen();
    if (retracker.Revise(step)) ++revised_steps;
    if (seen() != before) changed.push_back({{"trial", step.trial}, {"step", step.step}});
  }
};

ReplayFindings ReplayRun(const std::filesystem::path& directory, const Plan& plan,
                         const Arguments& arguments) {
  const std::optional<int> only = arguments.Integer("--trial", 1, 1'000'000'000);
  const RigSettings rig = ReadRigFile(directory / kRigFileName);
  std::optional<Retracker> retracker;
  if (arguments.Has("--vision")) {
    retracker.emplace(
        directory, plan.board,
        VisionFor(arguments.Has("--rig") ? FindRigSettings(arguments.Text("--rig")) : rig));
  }
  ReplayFindings findings;
  Replayer replayer(plan, rig);
  ReadRunLog(directory, [&](Event event) {
    if (const auto* start = std::get_if<RunStarted>(&event.body)) {
      findings.is_virtual = start->is_virtual;
      if (retracker && !start->record) {
        throw InputError({directory}, "has no video for --vision; make the run with --record");
      }
    }
    auto* step = std::get_if<StepFinished>(&event.body);
    if (retracker && step != nullptr && only.value_or(step->trial) == step->trial) {
      findings.Revise(*step, *retracker);
    }
    replayer.Add(event);
    if (retracker && !arguments.Has("--rig") && std::holds_alternative<RunResumed>(event.body)) {
      retracker.emplace(directory, plan.board, VisionFor(replayer.rig()));
    }
    const auto* finished = std::get_if<TrialFinished>(&event.body);
    if (finished != nullptr && only.value_or(finished->trial) == finished->trial) {
      findings.Add(replayer.trial());
    }
  });
  if (only && findings.trials == 0) {
    throw InputError({directory}, fmt::format("has no finished trial {}", *only));
  }
  return findings;
}

void TellFindings(const ReplayFindings& findings, const Board& board, const Arguments& arguments) {
  const std::size_t count = findings.diverged.size();
  for (std::size_t i = 0; i < std::min(count, kDivergencesListed); ++i) {
    Say(arguments, findings.lines[i]);
    if (i == 0) Say(arguments, DrawStep(board, *findings.shown->FirstDivergence()));
  }
  if (count > kDivergencesListed) Say(arguments, "... --json lists them all");
  if (arguments.Has("--vision")) {
    Say(arguments, fmt::format("Today's vision read {} steps from the video, {} of them otherwise "
                               "than the log has it.",
                               findings.revised_steps, findings.changed.size()));
  }
  if (!findings.unseen.empty()) {
    Say(arguments, fmt::format("In {} of the trials the board was hidden at the last step.",
                               findings.unseen.size()));
  }
  Say(arguments, fmt::format("Replayed {} trial{} of {}: {} diverged from the simulator.",
                             findings.trials, findings.trials == 1 ? "" : "s",
                             findings.is_virtual ? "the virtual rig" : "a real rig",
                             count == 0 ? "none" : std::to_string(count)));
}

void WriteReplayPictures(const ReplayFindings& findings, const Board& board,
                         const Arguments& arguments) {
  for (const auto& [option, write] :
       {std::pair("--draw", &WriteTrialPicture), std::pair("--animate", &WriteTrialAnimation)}) {
    if (!arguments.Has(option)) continue;
    if (!findings.shown) throw InputError(fmt::format("{}: the run has no finished trial", option));
    write(arguments.Text(option), board, *findings.shown,
          fmt::format("{} {}", findings.is_virtual ? "Virtual trial" : "Trial",
                      findings.shown->trial));
  }
}

// The recording is lossless, in a form that few players and no browser can show.
void WritePlayableVideo(const std::filesystem::path& directory, const std::filesystem::path& name,
                        const std::filesystem::path& output) {
  if (name.empty())
    throw InputError({directory}, "has no video of a finished trial; make the run with --record");
  if (Lowercase(output.extension().string()) != ".mp4")
    throw InputError({output}, "--video writes .mp4; end the name so");
  const std::filesystem::path recording = directory / "video" / name.filename();
  if (is_symlink(recording) || is_symlink(recording.parent_path())) {
    throw InputError({recording}, "is a link; put the video itself there");
  }
  VideoReader reader(recording);
  VideoWriter writer(output, reader.FramesPerSecond());
  for (Frame frame; reader.Read(frame);) writer.Write(frame.image, frame.time_s);
  writer.Close();
}

// Says what it finds, and returns it as JSON.
Json ReplayAndTell(const std::filesystem::path& directory, const Arguments& arguments) {
  if (!std::filesystem::exists(directory / kEventsFileName)) {
    throw InputError({directory}, fmt::format("holds no {}; give the directory of a run or a sweep",
                                              kEventsFileName));
  }
  // A played field has no plan, and its log says so.
  if (!std::filesystem::exists(directory / kPlanFileName))
    ReadRunLog(directory, [](const Event&) {});
  const Plan plan = ReadPlanFile(directory / kPlanFileName);
  const ReplayFindings findings = ReplayRun(directory, plan, arguments);
  WriteReplayPictures(findings, plan.board, arguments);
  if (arguments.Has("--video")) {
    const bool has_steps = findings.shown && !findings.shown->steps.empty();
    WritePlayableVideo(directory, has_steps ? findings.shown->steps.front().logged.video : "",
                       arguments.Text("--video"));
  }
  TellFindings(findings, plan.board, arguments);
  Json json = {{"trials", findings.trials},
               {"diverged", findings.diverged},
               {"unseen", findings.unseen},
               {"virtual", findings.is_virtual}};
  if (arguments.Has("--vision")) {
    json["vision"] = {{"steps", findings.revised_steps}, {"changed", findings.changed}};
  }
  return json;
}

Json ReplayStudy(const std::filesystem::path& directory, const Arguments& arguments) {
  const Sweep sweep = ReadSweep(directory);
  for (const char* option : {"--trial", "--draw", "--animate", "--video"}) {
    if (!arguments.Has(option)) continue;
    throw InputError(fmt::format("{} is for one run; name a point of the sweep, such as {}", option,
                                 (directory / sweep.points.front().name).string()));
  }
  const SweepResults results = ReadSweepResults(directory, sweep);
  Json all = {{"trials", 0},
              {"diverged", Json::array()},
              {"unseen", Json::array()},
              {"virtual", false},
              {"points", Json::array()}};
  for (std::size_t index = 0; index < results.size(); ++index) {
    if (!results[index]) continue;
    const std::string& name = sweep.points[index].name;
    Say(arguments, Printable(fmt::format("{}: {}", name, DescribePoint(sweep, index))));
    Json point = ReplayAndTell(directory / name, arguments);
    point["run"] = name;
    all["trials"] = all["trials"].get<int>() + point["trials"].get<int>();
    if (point["virtual"] == true) all["virtual"] = true;
    for (const char* list : {"diverged", "unseen"}) {
      for (const Json& place : point[list]) all[list].emplace_back(place)["run"] = name;
    }
    all["points"].push_back(std::move(point));
  }
  return all;
}

ExitStatus Replay(const Arguments& arguments) {
  if (arguments.Has("--rig") && !arguments.Has("--vision")) {
    throw InputError("--rig gives the settings for --vision; add that too");
  }
  const std::filesystem::path directory = RunDirectoryOf(arguments.Text("DIR"));
  if (HoldsFieldLog(directory)) {
    if (!arguments.Has("--video"))
      throw InputError({directory},
                       "holds a field's log, which has no trials; only --video applies");
    WritePlayableVideo(directory, kFieldVideoName, arguments.Text("--video"));
    if (arguments.json()) PrintJson({{"trials", 0}, {"diverged", Json::array()}});
    return ExitStatus::kGood;
  }
  const bool is_study = exists(directory / kSweepFileName) && !exists(directory / kEventsFileName);
  const Json json =
      is_study ? ReplayStudy(directory, arguments) : ReplayAndTell(directory, arguments);
  if (arguments.json()) PrintJson(json);
  return json["diverged"].empty() ? ExitStatus::kGood : ExitStatus::kBadResult;
}

}  // namespace

Command ReplayCommand() {
  return {"replay",
          "Play a run's moves in the simulator, and find where the observed board left it.",
          {{"DIR", "", "The directory of a run, or of a sweep.", true},
           {"--trial", "N", "Only this trial."},
           {"--draw", "FILE", "Draw the first divergence, as .png, .svg or .pdf."},
           {"--animate", "FILE", "Animate the first trial that diverges, as .gif or .mp4."},
           {"--video", "FILE", "That trial's recording, as an .mp4 that any player shows."},
           {"--vision", "", "Find the tiles afresh in the recorded video."},
           {"--rig", "FILE", "With --vision: these vision settings, not the run's own."}},
          Replay};
}

}  // namespace tiltd
