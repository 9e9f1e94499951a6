// A plan's board as a graph: states at rest, joined by moves that deliver nothing wrong.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "planner/model/simulator.hpp"
#include "planner/search/move_search.hpp"

namespace tiltd {

// Refers to the plan, which must outlive it.
class StateSpace {
 public:
  StateSpace(const Plan& plan, int timing_runs);

  // Equal for states that behave alike, and a byte or two per tile.
  [[nodiscard]] std::string KeyOf(const SearchState& state) const;

  // Makes `key` the current state.
  void Enter(std::string_view key);

  // The key of the state after `move`; nothing if it makes a wrong delivery.
  std::optional<std::string> After(Move move);

  // Whether `move` leads to `key` at random speeds too.
  bool EndsAlikeAtAnySpeed(Move move, std::string_view key);

  [[nodiscard]] static int Delivered(std::string_view key);
  [[nodiscard]] int delivered() const { return delivered_; }

  // The current parts that can still grow into the target; nothing if they hold too few tiles
  // for the copies that remain, since bonds are for good.
  [[nodiscard]] std::optional<std::vector<Part>> UsableParts() const;

 private:
  [[nodiscard]] bool FitsInTarget(const Part& part) const;
  [[nodiscard]] std::optional<std::string> KeyAfter(const std::vector<Part>& deliveries) const;

  const Plan& plan_;
  int timing_runs_;
  Board target_;  // Free where the target has a tile.
  Simulator current_;
  Simulator next_;
  int delivered_ = 0;
};

}  // namespace tiltd
