// Finds a shallow decomposition tree, or the reason why there is none.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "planner/cuts/decomposition.hpp"
#include "planner/cuts/work_budget.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

// kAuto takes a bent cut only where no straight one is valid; kAny wherever the tree gains by it.
enum class CutStyle : std::uint8_t { kAuto, kStraight, kAny };

// In the order of the enumeration.
inline constexpr std::array<std::string_view, 3> kCutStyleNames = {"auto", "straight", "any"};

struct Decomposed {
  std::optional<Decomposition> tree;
  // Without a tree: the piece that was not parted, in the whole shape's coordinates,
  std::vector<Cell> stuck;
  // and whether that proves the shape not to be 2-cuttable.
  bool impossible = false;
};

// A monotone shape is cut along one axis only, which keeps its factory's period at 5.
Decomposed Decompose(const Shape& shape, Bonding bonding, CutStyle style = CutStyle::kAuto);

// What Decompose may spend before it has any tree.
inline constexpr std::int64_t kAnyTreeWork = 3'000'000'000;

// Only whether there is a tree, which is quicker: if so, the result is empty.
Decomposed FindStuckPiece(const Shape& shape, Bonding bonding, CutStyle style, WorkBudget& budget);

}  // namespace tiltd
