// The sturdy layout's rules for turning and drift, applied to a meander.
#pragma once

#include <map>
#include <optional>

#include "planner/factory/meander/channels.hpp"
#include "planner/factory/sturdy/part_body.hpp"

namespace tiltd {

// For the meanders of one shape in one view.
class MeanderHazards {
 public:
  MeanderHazards(const TilesByColumn& tiles, double lean_per_cell)
      : tiles_(tiles), lean_per_cell_(lean_per_cell) {}

  // The chance that a copy goes wrong, summed over its legs. Empty for a maze too large to judge.
  std::optional<double> Of(const Meander& meander);

 private:
  const PartBody& BodyOf(const CellBox& box);

  const TilesByColumn& tiles_;
  double lean_per_cell_;
  std::map<std::pair<Cell, Cell>, PartBody> bodies_;
};

}  // namespace tiltd
