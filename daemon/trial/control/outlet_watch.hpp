// Decides whether the parts that a move should deliver have arrived.
#pragma once

#include <optional>
#include <vector>

#include "daemon/trial/control/part_follower.hpp"

namespace tiltd {

// A part that a move should deliver, and what the camera has made of it.
struct Delivery {
  enum class State {
    kAbsent,   // The outlet does not show it, or it was seen to vanish on the way.
    kInDoubt,  // The outlet shows such a part, which may be an earlier one.
    kArrived,  // It is in view, and is this move's.
    kKept,     // It had arrived when the push ended, and may since have sunk out of sight.
  };

  Part part;  // Where the simulator has it.
  State state = State::kAbsent;
  std::vector<Cell> seen;  // The cells nearest to its tiles, once it has arrived.

  [[nodiscard]] bool has_arrived() const {
    return state == State::kArrived || state == State::kKept;
  }
};

// Earlier parts stay in the outlet, and look just like this move's. So a part has arrived only if
// it lies on cells that were seen bare in this move, or was followed in. Look does not allocate.
class OutletWatch {
 public:
  // `board` must outlive the watch.
  explicit OutletWatch(const Board& board);

  // `parts` are where `move` should deliver them, from the board `before`.
  void Expect(const Simulator& before, Move move, std::vector<Part> parts);

  // `occupied` are the outlet's cells, in reading order, that hold a tile which the board can
  // spare.
  void Look(const Observation& observation, const std::vector<Cell>& occupied, Pull pull);

  // Call before a push ends.
  void KeepDeliveries();

  // Whether a delivery that began in this picture could be confirmed.
  [[nodiscard]] bool CanConfirmIn(const Observation& observation) const;

  // Whether a part is so near the outlet that a brisk start would carry it in unseen.
  [[nodiscard]] bool NeedsGentleStart() const;

  [[nodiscard]] const std::vector<Delivery>& deliveries() const { return deliveries_; }
  // The cells of earlier parts; empty if the outlet has not been wholly in view.
  [[nodiscard]] std::optional<std::vector<Cell>> Earlier() const;
  // For a cell that holds a tile now: whether it is known to have been bare.
  [[nodiscard]] bool IsNewlyFilled(Cell cell) const;
  [[nodiscard]] bool WereFollowedIn() const;

 private:
  [[nodiscard]] bool IsInView(const Observation& observation) const;
  [[nodiscard]] bool IsEmptyIn(const Observation& observation) const;
  void NoteEarlierParts(const Observation& observation, const std::vector<Cell>& occupied);
  void FindFreshCells(const std::vector<Cell>& occupied);
  void ShareOut(const std::vector<Cell>& cells);
  bool Claim(Delivery& delivery, Cell first);
  [[nodiscard]] bool MayHaveComeApart(const Observation& observation) const;

  const Board& board_;
  std::vector<Cell> outlet_;
  std::vector<Cell> tiles_before_;  // The board's own, some of which may lie over the outlet.
  std::vector<Delivery> deliveries_;
  Cell step_;
  int tiles_due_ = 0;
  std::vector<PartFollower> followers_;

  bool knows_earlier_ = false;
  std::vector<Cell> earlier_;
  std::vector<Cell> fresh_;      // Filled since, if nothing else in the outlet has changed.
  std::vector<Cell> unclaimed_;  // What ShareOut has left over.
};

}  // namespace tiltd
