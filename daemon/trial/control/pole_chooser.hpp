// Chooses each coil's sign for bare magnets.
#pragma once

#include <optional>
#include <span>

#include "daemon/trial/control/push.hpp"
#include "vision/observation.hpp"

namespace tiltd {

// A chain is a compass needle. If it cannot turn, a field against its moment pushes it away, and a
// field across its moment pulls it along its own length. Poles cannot be seen, so the chooser
// remembers them: the longest chain points as the last field that it was seen to lie along.
class PoleChooser {
 public:
  void StartTrial();

  // Whether the coil for this move should show its other pole.
  [[nodiscard]] bool Reverses(Move move) const;
  // The tiles have come to rest under this push.
  void NoteRest(const Push& push, std::span<const SeenTile> tiles);

 private:
  std::optional<Move> moment_;
  Move last_move_along_ = Move::kUp;  // The last move along the moment, or against it.
};

}  // namespace tiltd
