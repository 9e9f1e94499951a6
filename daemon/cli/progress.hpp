// Shows a run's events in a terminal.
#pragma once

#include <string>
#include <vector>

#include "daemon/cli/command.hpp"
#include "daemon/trial/log/summary.hpp"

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
  bool is_terminal_;
  bool has_status_line_ = false;
};

}  // namespace tiltd
