#include "daemon/cli/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <utility>

#include "daemon/cli/output.hpp"
#include "daemon/service/shell_word.hpp"
#include "daemon/trial/log/cell_lists.hpp"
#include "daemon/trial/log/fault_file.hpp"
#include "daemon/trial/loop/resume.hpp"
#include "drivers/rig/coil_report.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

std::string DescribeOutcome(const TrialFinished& trial, int copies) {
  if (trial.failed_step > 0) {
    return fmt::format("FAILED at step {}, {}{}", trial.failed_step, Name(trial.cause),
                       DescribeCells(trial.missing, trial.unexpected));
  }
  if (!trial.success) {
    return fmt::format("FAILED as the plan itself does: {} of {} copies and {} wrong parts",
                       trial.deliveries, copies, trial.wrong_deliveries);
  }
  return fmt::format("success in {:.1f} s{}{}", trial.rig_seconds,
                     copies > 0 ? fmt::format(", {} delivered", trial.deliveries) : "",
                     trial.rescued_steps > 0 ? ", rescued" : "");
}

std::string DescribeLoading(const Waiting& waiting) {
  std::string text;
  if (waiting.colours && waiting.colours->size() == waiting.missing.size()) {
    for (const Colour colour : {Colour::kRed, Colour::kBlue}) {
      std::vector<Cell> cells;
      for (std::size_t index = 0; index < waiting.missing.size(); ++index) {
        if ((*waiting.colours)[index] == colour) cells.push_back(waiting.missing[index]);
      }
      text += ListCells(
          fmt::format("put {} {} at", cells.size(), colour == Colour::kRed ? "red" : "blue"),
          cells);
    }
  } else {
    text = ListCells("put a tile at", waiting.missing);
  }
  return text + ListCells("remove the tile at", waiting.unexpected);
}

}  // namespace

void TellHowToGoOn(const Arguments& arguments, const RunSummary& run, std::string_view command,
                   const std::filesystem::path& directory) {
  std::error_code ignored;
  if (!run.finish || !exists(run.directory / kEventsFileName, ignored)) return;
  const bool must_clear = run.finish->latched.value_or(false) && !run.start.is_virtual;
  Say(arguments,
      Printable(fmt::format("Next: {}tiltd {} --resume {}", must_clear ? "tiltd clear && " : "",
                            command, ShellWord(directory.string()))));
}

void TellNextStep(const Arguments& arguments, const RunSummary& run) {
  if (run.tally.trials >= run.start.trials || run.start.rig_from == kChosenByService) return;
  TellHowToGoOn(arguments, run, "run", run.directory);
}

Progress::Progress(Arguments arguments, RunSummary earlier)
    : arguments_(std::move(arguments)),
      summary_(std::move(earlier)),
      is_terminal_(isatty(STDERR_FILENO) == 1) {}

void Progress::Show(const Event& event) {
  summary_.Add(event);
  std::visit([this](const auto& body) { Describe(body); }, event.body);
  if (alerts_.Add(event, summary_) && is_terminal_) std::fputc('\a', stderr);
}

void Progress::Line(const std::string& text) {
  if (std::exchange(has_status_line_, false)) std::fputs("\r\033[K", stderr);
  Say(arguments_, Printable(text));
}

void Progress::Describe(const RunStarted& start) {
  const std::string timing =
      start.open_loop_s ? fmt::format("{:g} s a move", *start.open_loop_s) : "closed loop";
  const std::string faults =
      start.faults.empty() ? "" : fmt::format(", faults: {}", fmt::join(start.faults, " "));
  Line(fmt::format(
      "{}: {} trial{} of {} steps, {}, on the {}", start.plan_name, start.trials,
      start.trials == 1 ? "" : "s", start.steps, timing,
      start.is_virtual ? fmt::format("VIRTUAL rig (seed {}{})", start.seed, faults) : "real rig"));
  if (start.warning && !is_resuming_) Warn(Printable(*start.warning));
}

void Progress::Describe(const RunResumed& resumed) {
  is_resuming_ = true;
  Describe(summary_.start);
  if (resumed.warning) Warn(Printable(*resumed.warning));
  Line(fmt::format("Resuming with trial {}", resumed.first_trial));
  if (!resumed.changes) return;
  const std::string file = resumed.rig_file.value_or("");
  Line(file.empty() ? "No rig file is in use" : "Rig file: " + file);
  if (!summary_.start.overrides) {
    Line(file.empty() ? "This run's log names no rig file, so it keeps its own settings; --rig "
                        "names one"
                      : "This run's log does not list its --set values, so any that describe the "
                        "rig give way to the rig file");
  }
  for (const SettingChange& change : *resumed.changes) Line("Changed: " + tiltd::Describe(change));
}

void Progress::Describe(const Waiting& waiting) {
  const std::string step = waiting.step > 0 ? fmt::format(", step {}", waiting.step) : "";
  Line(fmt::format("trial {}{}: {}{}{}", waiting.trial, step, waiting.message,
                   DescribeLoading(waiting), waiting.go_ahead ? ", with Enter" : ""));
}

void Progress::Describe(const StepFinished& step) {
  if (!is_terminal_) return;
  std::fputs(fmt::format("\r\033[Ktrial {}: step {}/{}, {}, {} in {:.2f} s", step.trial, step.step,
                         summary_.start.steps, Word(step.move), Name(step.verdict), step.duration_s)
                 .c_str(),
             stderr);
  has_status_line_ = true;
}

void Progress::Describe(const TrialFinished& trial) {
  Line(fmt::format("trial {}: {} | {}", trial.trial, DescribeOutcome(trial, summary_.start.copies),
                   tiltd::Describe(summary_.tally)));
}

void Progress::Describe(const RunFinished& finish) {
  const Tally& tally = summary_.tally;
  const bool are_coils_off = finish.coils_off.value_or(false);
  if (finish.end == RunEnd::kStopped)
    Line(are_coils_off ? "Stopped, with the coils off" : "Stopped");
  if (finish.end == RunEnd::kFault && are_coils_off) Line("The coils are off");
  if (tally.trials > 0) {
    Line(fmt::format("Success{}: {}{}; {:.1f} s of rig time",
                     summary_.start.is_virtual ? " (virtual)" : "", tiltd::Describe(tally),
                     tally.rescued > 0 ? fmt::format(", {} of them rescued", tally.rescued) : "",
                     tally.rig_seconds));
  }
  if (finish.end == RunEnd::kFault || finish.end == RunEnd::kInterrupted) {
    std::fputs(fmt::format("{}tiltd: {}: {}\n", has_status_line_ ? "\n" : "", Name(finish.end),
                           Printable(finish.message))
                   .c_str(),
               stderr);
  }
  if (finish.link && !finish.link->sent.empty()) {
    Line(fmt::format("The last messages to and from the Mega are in the run's {}", kFaultFileName));
  }
  if (finish.coils_off == false || finish.end == RunEnd::kInterrupted) Warn(UnconfirmedAdvice());
}

}  // namespace tiltd
