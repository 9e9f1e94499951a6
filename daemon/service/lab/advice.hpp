// The lab's state in words: what is going on, what happened, and the one thing to do next.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/service/lab/lab_state.hpp"

namespace tiltd {

struct Activity {
  std::string_view state;  // One of kStateNames.
  std::string message;
};

inline constexpr std::array<std::string_view, 7> kStateNames = {
    "idle", "running", "waiting", "cooling", "paused", "lent", "fault"};

Activity ActivityOf(const LabState& lab);

struct NextStep {
  std::string_view action;  // "go", "clear", "resume" or "doctor": a command, and a route.
  std::string label;
  std::string run;  // The one to resume, where `resume` alone would not.
};

// Nothing while the lab needs nobody.
std::optional<NextStep> NextStepOf(const LabState& lab);

// The same step, to be typed into a shell.
std::string CommandFor(const NextStep& step);

// "off", "armed", "unconfirmed", or "none" while the virtual rig does not run.
std::string_view CoilStateName(const LabState& lab);
// The same for people, as a clause.
std::string DescribeCoils(const LabState& lab);

// What the camera sees of the loading.
struct LoadingCount {
  int red = 0;  // Still to be placed.
  int blue = 0;
  int to_remove = 0;
  int tiles = 0;  // Of the whole board.
};

// Nothing unless a trial waits for its board, and the maze is in view.
std::optional<LoadingCount> CountLoading(const LabState& lab);

}  // namespace tiltd
