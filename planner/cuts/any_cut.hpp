// Settles whether a shape, with holes of any kind, has a valid 2-cut at all.
#pragma once

#include <optional>

#include "planner/cuts/two_cut.hpp"
#include "planner/cuts/work_budget.hpp"

namespace tiltd {

// A cut whose sides join downwards. None exists if none comes back and the budget is not spent.
std::optional<TwoCut> FindAnyCut(const Shape& shape, Bonding bonding, WorkBudget& budget);

// Whether no set of tiles, connected or not, can be pulled up or down from the rest. Then nothing
// that contains the shape can have it parted along that axis either.
bool IsLockedVertically(const Shape& shape, Bonding bonding);

}  // namespace tiltd
