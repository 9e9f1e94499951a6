// A board, its moves and what they should deliver.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/model/board.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

inline constexpr int kMaxSteps = 10'000'000;
inline constexpr int kMaxCopies = 1'000'000;

// Guided tiles cannot turn, free ones can, and magnets are bare cubes that feel each other.
enum class TileKind : std::uint8_t { kGuided, kFree, kMagnets };

// In the order of the enumeration.
inline constexpr std::array<std::string_view, 3> kTileKindNames = {"guided", "free", "magnets"};

constexpr std::string_view Word(TileKind kind) { return kTileKindNames[static_cast<int>(kind)]; }

struct Plan {
  std::string name;
  Bonding bonding = Bonding::kUnlike;
  std::vector<Move> moves;  // Repeated as needed.
  int steps = 0;
  int copies = 1;
  std::optional<Shape> target;
  Board board;
  TileKind tile_kind = TileKind::kGuided;  // What it was made for. The tilt model ignores it.

  // Steps count from 1.
  [[nodiscard]] Move MoveAt(int step) const { return moves[(step - 1) % moves.size()]; }

  friend bool operator==(const Plan&, const Plan&) = default;
};

}  // namespace tiltd
