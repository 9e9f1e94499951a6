#include "daemon/trial/control/control_settings.hpp"

#include <fmt/core.h>

#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr double kShortestLoadTimeout_s = 0.1;
constexpr double kLongestLoadTimeout_s = 1e6;

Field LoadTimeoutField(std::optional<double>& timeout_s) {
  return {"load_timeout_s",
          fmt::format("a number from {} to {}, or never", kShortestLoadTimeout_s,
                      kLongestLoadTimeout_s),
          "The run ends in a fault if a trial waits this long for its board or its go-ahead.",
          [&timeout_s](std::string_view text) {
            const std::optional<double> number = ParseNumber(text);
            const bool is_allowed =
                number ? *number >= kShortestLoadTimeout_s && *number <= kLongestLoadTimeout_s
                       : Lowercase(Trim(text)) == "never";
            if (is_allowed) timeout_s = number;
            return is_allowed;
          },
          [&timeout_s] { return timeout_s ? fmt::format("{}", *timeout_s) : "never"; }};
}

}  // namespace

void ListFields(ControlSettings& settings, FieldList& fields) {
  fields.AddChoice(
      "drive", settings.drive, {"coils", "hand"},
      "With `hand` the coils only hold the magnets' direction, and the operator tilts.");
  fields.Add("gradient_mT_m", settings.gradient_mT_m, 1, 10'000, "The pull of an ordinary push.");
  fields.Add("holding_field_mT", settings.holding_field_mT, 0, 100,
             "The uniform, upward field while the operator tilts.");
  fields.Add("tolerance_cells", settings.tolerance_cells, 0.05, 0.49,
             "How far a tile may rest from its cell's centre, along each axis.");
  fields.Add("confirm_frames", settings.confirm_frames, 2, 100,
             "Frames in a row that must show the expected board.");
  fields.Add("min_push_s", settings.min_push_s, 0, 10,
             "The length of a push that should move nothing.");
  fields.Add("stall_s", settings.stall_s, 0.05, 60,
             "A push has failed when nothing has moved for this long.");
  fields.Add("step_timeout_s", settings.step_timeout_s, 0.1, 3600,
             "The longest step, with all its rescue attempts.");
  fields.Add("view_timeout_s", settings.view_timeout_s, 0, 3600,
             "How long tiles may stay hidden in a step.");
  fields.Add("recovery", settings.recovery, "Try to rescue a step that has stalled.");
  fields.Add("longer_s", settings.longer_s, 0, 60, "First rescue: push on for this long.");
  fields.Add("stronger_gain", settings.stronger_gain, 1, 5,
             "Second rescue: push this much harder, as far as the limits allow.");
  fields.Add("stronger_s", settings.stronger_s, 0, 60, "The length of a stronger push.");
  fields.Add("wiggles", settings.wiggles, 0, 100,
             "Third rescue: this many short pushes another way, each followed by a stronger one.");
  fields.Add("wiggle_s", settings.wiggle_s, 0.01, 10, "The length of a wiggle.");
  fields.Add("detour_moves", settings.detour_moves, 0, 20,
             "The most moves that may be tried to bring the board back to the plan.");
  fields.AddSection("steering", settings.steering);
  fields.Add("load_settle_s", settings.load_settle_s, 0, 600,
             "A trial starts once a board that the operator has loaded has been clear and still "
             "for this long.");
  fields.Add(LoadTimeoutField(settings.load_timeout_s));
  fields.Add(
      "go_ahead", settings.go_ahead,
      "A loaded board also waits for a person's go-ahead: the page's button, Enter or `tiltd go`.");
  fields.Add(
      "notify_command", settings.notify_command,
      "A program to run when a trial waits for a person, at a fault and at the end of a run.");
}

}  // namespace tiltd
