// Shows a run's events in a terminal.
#pragma once

#include <string>
#include <vector>

#include "daemon/cli/command.hpp"
#include "daemon/trial/log/alerts.hpp"

namespace tiltd {

class Progress {
 public:
  // `earlier` is the run so far, if it is being resumed.
  explicit Progress(Arguments arguments, RunSummary earlier = {});

  void Show(const Event& event);

 private:
  void Line(const std::string& text);
  void Describe(const RunStarted& start);
  void Describe(const RunResumed& resumed);
  void Describe(const RigConnected& /*connected*/) {}
  void Describe(const Waiting& waiting);
  void Describe(const TrialStarted& /*started*/) {}
  void Describe(const StepFinished& step);
  void Describe(const TrialFinished& trial);
  void Describe(const RunFinished& finish);

  Arguments arguments_;
  RunSummary summary_;
  AlertWatch alerts_;
  bool is_terminal_;
  bool is_resuming_ = false;
  bool has_status_line_ = false;
};

// After a stop or a fault, names what goes on with the trials that are left: `command` --resume.
void TellHowToGoOn(const Arguments& arguments, const RunSummary& run, std::string_view command,
                   const std::filesystem::path& directory);

// The same for a lone run, unless it is the service's, which has its own next step.
void TellNextStep(const Arguments& arguments, const RunSummary& run);

}  // namespace tiltd
