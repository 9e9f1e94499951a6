// Gives each piece of a slab tree a channel, with its slabs' own channels side by side before it.
#pragma once

#include <optional>
#include <vector>

#include "planner/factory/layout.hpp"
#include "planner/factory/meander/slab_choice.hpp"

namespace tiltd {

// A slab's channels may lie behind those of its neighbour, so that both come in a wall apart and
// have little way to go. This is how far back from the piece's channel they may reach for that.
struct Nesting {
  int columns = 0;
  int rows = 0;
};

// One move of a piece. Offsets are those of the shape's own coordinates.
struct MeanderLeg {
  struct Start {
    CellBox slab;
    Cell offset;
  };

  int step = 0;
  CellBox piece;
  std::vector<Start> starts;  // The rear one first.
  Cell end;
  bool from_hopper = false;
};

struct Meander {
  FactoryLayout layout;
  std::vector<MeanderLeg> legs;  // The one into the outlet first. Those of delays are left out.
};

// Empty if the board would pass the limits of a plan.
std::optional<Meander> LayOutChannels(const TilesByColumn& tiles, const SlabChoice& choice,
                                      const FactoryRules& rules, Nesting nesting);

}  // namespace tiltd
