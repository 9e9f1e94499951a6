// Plays a run's logged moves in the simulator, and sets what was observed beside the result.
#pragma once

#include <optional>
#include <vector>

#include "daemon/trial/control/course.hpp"
#include "daemon/trial/log/events.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/model/plan.hpp"
#include "planner/model/simulator.hpp"

namespace tiltd {

// Both boards are as at the end of the move, before its deliveries leave.
struct ReplayedStep {
  StepFinished logged;
  std::vector<LoggedTile> observed;
  std::vector<Tile> simulated;
  // Worked out afresh; the log's verdict and its own lists of cells are not consulted.
  std::vector<Cell> missing;
  std::vector<Cell> unexpected;
  bool is_off_course = false;  // And no later step of the trial was back on it.

  // A hidden board neither agrees nor diverges.
  [[nodiscard]] bool WasSeen() const { return logged.verdict != Verdict::kUnseen; }
  [[nodiscard]] bool Diverges() const { return is_off_course; }
};

struct ReplayedTrial {
  int trial = 0;
  std::vector<ReplayedStep> steps;
  std::optional<TrialFinished> finish;  // Empty if the run ended within this trial.

  // Null if there is none.
  [[nodiscard]] const ReplayedStep* FirstDivergence() const;
};

// Holds one trial at a time.
class Replayer {
 public:
  // Places and colours are held to the standard that a run on `rig` holds them to. A resume
  // changes the settings for the trials after it.
  Replayer(const Plan& plan, const RigSettings& rig);

  void Add(const Event& event);
  [[nodiscard]] const ReplayedTrial& trial() const { return trial_; }
  // With the tolerance and the settings of vision that are in force after the last event.
  [[nodiscard]] const RigSettings& rig() const { return rig_; }

 private:
  void FollowResume(const RunResumed& resumed);
  void AddStep(const StepFinished& logged);

  RigSettings first_rig_;
  RigSettings rig_;
  Course course_;
  bool is_by_outcome_ = false;  // Logs that do not say so hold every tile to its planned cell.
  DeliveryCount delivered_;
  ReplayedTrial trial_;
};

Cell NearestCell(const LoggedTile& tile);

}  // namespace tiltd
