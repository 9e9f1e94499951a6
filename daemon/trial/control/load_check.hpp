// Decides when a board is ready for a trial: loaded as planned, and then left alone for a while.
#pragma once

#include <optional>
#include <string_view>

#include "daemon/trial/control/control_settings.hpp"
#include "daemon/trial/control/course.hpp"
#include "daemon/trial/control/judge.hpp"
#include "planner/model/plan.hpp"
#include "vision/settings.hpp"

namespace tiltd {

struct LoadPrompt {
  std::string_view message;
  Mismatch cells;

  bool operator==(const LoadPrompt&) const = default;
};

class LoadCheck {
 public:
  // `plan` must outlive the check.
  LoadCheck(const Plan& plan, const ControlSettings& settings, const VisionSettings& vision);

  void Start(double now_s);
  // Returns whether prompt() has changed, and should be shown.
  bool Observe(const Observation& observation, double now_s);
  // The operator has been shown something else, so a trouble that comes back is news again.
  void NoteQuestion() { shown_ = trouble_ = {}; }

  // These three speak of the last frame.
  [[nodiscard]] bool is_covered() const { return hidden_cells_ > 0 && judge_.hidden(); }
  [[nodiscard]] const Mismatch& mismatch() const { return judge_.mismatch(); }
  [[nodiscard]] bool ready() const { return ready_; }

  [[nodiscard]] const LoadPrompt& prompt() const { return trouble_; }
  [[nodiscard]] const std::vector<Tile>& expected() const { return judge_.expected(); }

 private:
  bool IsAsGoodAsPlanned(const Observation& observation);
  std::string_view Trouble(const Observation& observation);

  ControlSettings settings_;
  ReadingRules rules_;
  Judge judge_;
  std::optional<Course> course_;  // For tiles that can turn.
  bool ready_ = false;
  int calm_frames_ = 0;
  double calm_since_s_ = 0;
  std::size_t hidden_cells_ = 0;
  LoadPrompt trouble_;
  double trouble_since_s_ = 0;
  std::optional<LoadPrompt> shown_;
};

}  // namespace tiltd
