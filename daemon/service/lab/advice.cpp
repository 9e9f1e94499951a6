#include "daemon/service/lab/advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "daemon/service/lab/field_session.hpp"
#include "daemon/service/shell_word.hpp"
#include "daemon/trial/log/cell_lists.hpp"

namespace tiltd {
namespace {

std::string LoadingText(const LabState& lab) {
  const LoadingCount count = CountLoading(lab).value_or(LoadingCount{});
  std::vector<std::string> parts;
  if (count.red > 0) parts.push_back(fmt::format("{} red to place", count.red));
  if (count.blue > 0) parts.push_back(fmt::format("{} blue to place", count.blue));
  if (count.to_remove > 0) parts.push_back(fmt::format("{} to take out", count.to_remove));
  return parts.empty() ? "" : fmt::format(": {}", fmt::join(parts, ", "));
}

Activity ActivityInRun(const LabState& lab, const CurrentRun& run) {
  if (run.field && run.field->is_cooling)
    return {"cooling", "resting the coils before the program"};
  if (run.field)
    return {"running", run.field->live ? "the field is set live" : "playing " + run.field->name()};
  const std::optional<Waiting>& waiting = run.waiting;
  if (lab.paused) {
    const bool between_steps = waiting && (waiting->reason == WaitReason::kPaused ||
                                           waiting->reason == WaitReason::kLoading);
    return between_steps && run.is_holding ? Activity{"paused", DescribeCoils(lab)}
                                           : Activity{"running", "pausing after this step"};
  }
  // No event marks the end of a pause or a rest.
  if (waiting && waiting->reason == WaitReason::kPaused) return {"running"};
  if (!waiting || (waiting->reason == WaitReason::kCooling && lab.view->push)) return {"running"};
  if (lab.IsLoading()) return {"waiting", waiting->message + LoadingText(lab)};
  return {waiting->reason == WaitReason::kCooling ? "cooling" : "waiting",
          waiting->message + DescribeCells(waiting->missing, waiting->unexpected)};
}

std::string JobText(const Job& job) {
  return (job.sweep ? "the sweep of " : "the run of ") + job.plan_name;
}

std::string TrialsLeftText(const CurrentRun& run) {
  if (!run.can_resume) return "";
  return fmt::format(" with {} trial{} left", run.job.trials, run.job.trials == 1 ? "" : "s");
}

// What became of the last run, with a separator; empty if that needs no mention.
std::string LastRunText(const LabState& lab) {
  if (!lab.run || !lab.run->finish) return "";
  const CurrentRun& run = *lab.run;
  const std::string name = run.field ? "the field " + run.job.plan_name : JobText(run.job);
  const std::string left = TrialsLeftText(run);
  switch (run.finish->end) {
    case RunEnd::kFault:
      // Its remedy has been followed, so that is not repeated.
      return run.fault_is_over
                 ? fmt::format("the rig is ready again; a fault broke off {}{}; ", name, left)
                 : fmt::format("a fault broke off {}{}: ", name, left);
    case RunEnd::kInterrupted:
      return fmt::format("the service crashed or was killed, which interrupted {}{}; ", name, left);
    case RunEnd::kStopped:
      return fmt::format("{} was stopped{}; ", name, left);
    case RunEnd::kCompleted:
      break;
  }
  return "";
}

NextStep ResumeStep(const Job& job, bool by_name) {
  return {"resume", fmt::format("Resume {}", JobText(job)), by_name ? job.id : ""};
}

}  // namespace

std::string_view CoilStateName(const LabState& lab) {
  if (!lab.HasCoils()) return "none";
  if (lab.coils.state == DriveState::kUnconfirmed) return "unconfirmed";
  return lab.coils.state == DriveState::kOff ? "off" : "armed";
}

std::string DescribeCoils(const LabState& lab) {
  if (!lab.HasCoils()) return "the virtual rig is not running";
  if (!lab.borrower.empty()) return "'tiltd " + lab.borrower + "' has the rig, and may drive it";
  if (lab.coils.state == DriveState::kUnconfirmed) return UnconfirmedAdvice();
  return lab.coils.state == DriveState::kOff ? "the coils are off" : "the coils may be on";
}

Activity ActivityOf(const LabState& lab) {
  if (lab.IsRunning()) return ActivityInRun(lab, *lab.run);
  const std::string coils = DescribeCoils(lab);
  if (!lab.borrower.empty()) return {"lent", coils};
  const std::string last_run = LastRunText(lab);
  const std::string& trouble = lab.condition.trouble;
  if (lab.HasOpenFault()) {
    // The rig's present trouble is the one to mend.
    const std::string& cause = trouble.empty() ? lab.run->finish->message : trouble;
    return {"fault", fmt::format("{}{}; {}", last_run, cause, coils)};
  }
  if (!trouble.empty()) {
    const bool was_crash = lab.run && lab.run->finish->end == RunEnd::kInterrupted;
    return {"fault", fmt::format("{}{}; {}", was_crash ? last_run : "", trouble, coils)};
  }
  if (lab.paused) return {"paused", "no run starts until resume; " + coils};
  const bool holds_others = std::ranges::any_of(
      lab.queue, [&](const Job& job) { return job.held && !lab.IsLatest(job.id); });
  return {"idle", last_run + (holds_others ? "the queue is held until resume; " : "") + coils};
}

std::optional<NextStep> NextStepOf(const LabState& lab) {
  if (!lab.borrower.empty()) return std::nullopt;
  if (lab.IsLatched()) return NextStep{"clear", "Clear the fault"};
  if (!lab.IsRunning() && !lab.condition.trouble.empty())
    return NextStep{"doctor", "Check the rig"};
  if (lab.paused) return NextStep{"resume", "Resume"};
  if (lab.IsRunning()) {
    return lab.run->awaits_go_ahead ? std::optional(NextStep{"go", "Hands are clear: go"})
                                    : std::nullopt;
  }
  if (lab.run && lab.run->can_resume && lab.Queued(lab.run->job.id) == nullptr) {
    return ResumeStep(lab.run->job, true);
  }
  if (const auto held = std::ranges::find_if(lab.queue, &Job::held); held != lab.queue.end()) {
    return held->resume ? ResumeStep(*held, false) : NextStep{"resume", "Start the queue"};
  }
  if (lab.HasOpenFault()) return NextStep{"clear", "Clear the fault"};
  return std::nullopt;
}

std::string CommandFor(const NextStep& step) {
  return fmt::format("tiltd {}{}", step.action, step.run.empty() ? "" : ' ' + ShellWord(step.run));
}

std::optional<LoadingCount> CountLoading(const LabState& lab) {
  const LiveView& view = *lab.view;
  if (!lab.IsLoading() || view.step != 0 || !view.observation.HasView()) return std::nullopt;
  LoadingCount count{.to_remove = static_cast<int>(view.to_remove.size()),
                     .tiles = static_cast<int>(view.expected.size())};
  for (const Tile& tile : view.expected) {
    if (!std::binary_search(view.to_place.begin(), view.to_place.end(), tile.cell)) continue;
    ++(tile.colour == Colour::kRed ? count.red : count.blue);
  }
  return count;
}

}  // namespace tiltd
