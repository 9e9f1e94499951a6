// The room in which pieces that come up side by side are joined: the columns of a convex piece, or
// the two sides of a cut.
#pragma once

#include <vector>

#include "planner/factory/staged/subfactory.hpp"

namespace tiltd {

enum class RoomExit : std::uint8_t {
  kUp,
  kUpAfterWaiting,  // The cycle has a further up between left and down.
  kRight,
  kOutlet,        // Between the room and its suppliers.
  kOutletBeside,  // Among the suppliers, which then hang that much higher.
};

inline bool IsOutlet(RoomExit exit) {
  return exit == RoomExit::kOutlet || exit == RoomExit::kOutletBeside;
}

// The suppliers are in order from left to right, their pieces leave upwards, and the tops of those
// pieces first rise and then fall. The room's moves are up, right, left, down, right.
Subfactory LayOutJoinRoom(std::vector<Subfactory> suppliers, RoomExit exit, int spacing);

}  // namespace tiltd
