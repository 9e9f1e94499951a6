// Asks the simulator what is wrong with a board that has stalled, and what can safely be tried.
#pragma once

#include <optional>
#include <vector>

#include "daemon/trial/control/judge.hpp"
#include "daemon/trial/log/events.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

struct Diagnosis {
  Cause cause = Cause::kStuck;
  // The board as seen, if its tiles are all there, each with its own cell and a known colour.
  std::optional<Simulator> state;
  bool at_rest = false;  // Pushing on would move nothing.
};

// `goal` holds the board that `move` should have led to.
Diagnosis Diagnose(const Judge& judge, const Simulator& goal, Bonding bonding, Move move);

// Whether two boards hold parts of the same shapes, wherever those lie.
bool HaveSameParts(const Simulator& one, const Simulator& other);

// A direction in which a short push cannot change what `move` then leads to, at any speeds.
std::optional<Move> HarmlessWiggle(const Simulator& state, Move move);

// The fewest timing-safe moves from `state` to `goal` that make `deliveries` good deliveries and
// no other. Empty if a brief search finds none.
std::vector<Move> FindDetour(const Plan& plan, const Simulator& state, const Simulator& goal,
                             int deliveries, int max_moves);

}  // namespace tiltd
