// The rule by which a step is confirmed, for the controller and for replay alike.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "daemon/trial/log/events.hpp"
#include "planner/model/plan.hpp"
#include "planner/model/simulator.hpp"
#include "vision/observation.hpp"

namespace tiltd {

struct DeliveryCount {
  int good = 0;
  int wrong = 0;
  int tiles = 0;  // In all of them.
  // Without a target no part is wrong, so the shapes themselves must agree: this sums their hashes.
  std::uint64_t shapes = 0;

  bool operator==(const DeliveryCount&) const = default;
};

struct ReadingRules {
  double tolerance_cells = 0;  // For guided tiles.
  bool checks_colours = false;
};

// Rounded away from the cell's centre, so that a tile which failed the tolerance fails it in
// replay.
std::vector<LoggedTile> ForLog(std::span<const SeenTile> tiles);
std::vector<SeenTile> AsSeen(std::span<const LoggedTile> tiles);

// Where a trial's tiles should be. That is at first where the plan has them. When they come to
// rest elsewhere, and the rest of the plan still delivers the same from there, it goes on from
// there.
class Course {
 public:
  explicit Course(Plan plan);

  [[nodiscard]] const Plan& plan() const { return plan_; }

  void Restart();
  // Makes the next step in the tilt model, and returns the parts that it should deliver.
  std::vector<Part> Advance(Move move);

  // Where tiles can turn, a part is good in any rotation.
  void Count(const std::vector<Cell>& part, DeliveryCount& count) const;

  // The tiles that are still on the board, if they can be read as a board of the tilt model.
  [[nodiscard]] std::optional<Simulator> Read(std::span<const LoggedTile> tiles,
                                              const ReadingRules& rules) const;
  // Whether this step is confirmed by these tiles, after these deliveries of the whole trial. If
  // so, they are from now on the expected ones.
  bool Confirm(std::span<const LoggedTile> tiles, DeliveryCount delivered,
               const ReadingRules& rules);

  [[nodiscard]] const Simulator& expected() const { return expected_; }
  [[nodiscard]] DeliveryCount due() const { return due_; }  // Up to and with this step.

 private:
  [[nodiscard]] bool DeliversTheSame(Simulator board, DeliveryCount delivered) const;
  void Count(const std::vector<Part>& parts, DeliveryCount& count) const;

  Plan plan_;
  Simulator expected_;
  DeliveryCount due_;
  int step_ = 0;
  std::optional<Move> move_;
};

// Whether `move` would shift nothing.
bool IsAtRest(const Simulator& board, Move move);

}  // namespace tiltd
