// Settles whether a shape, with holes of any kind, has a valid 2-cut at all.
#pragma once

#include <optional>

#include "planner/cuts/two_cut.hpp"
#include "planner/cuts/work_budget.hpp"

namespace tiltd {

// A cut whose sides join downwards. None exists if none comes back and the budget is not spent.
std::optional<TwoCut> FindAnyCut(const Shape& shape, Bonding bonding, WorkBudget& budget);

// Whether no piece of `whole` that holds all of `core` has a valid cut through the core, along the
// vertical axis. Some cut must part the core, so if this holds for both axes, the whole has no
// tree.
bool IsNeverCutVertically(const Shape& whole, std::vector<Cell> core, Bonding bonding,
                          WorkBudget& budget);

}  // namespace tiltd
