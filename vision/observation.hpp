// What one frame shows.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "planner/model/grid.hpp"
#include "vision/registration/wall_shape.hpp"

namespace tiltd {

enum class View : std::uint8_t {
  kFound,
  kNoMaze,       // Dark, blank, covered or out of focus.
  kWrongMaze,    // There are walls, but not the plan's.
  kAmbiguous,    // The maze fits in more than one way.
  kNeedsColour,  // The rig file names colours, and the frame is grey.
  kMisplaced     // The maze lies otherwise than the rig file says.
};

// For JSON: "found", "no-maze", "wrong-maze", "ambiguous", "needs-colour" or "misplaced".
std::string_view Name(View view);

// For people: the cause, then the remedy.
std::string_view Explain(View view);

// The same for Observation::missing.
std::string ExplainMissing(int tiles);

struct SeenTile {
  double x = 0;  // In cells, with cell centres at whole numbers.
  double y = 0;
  std::optional<Colour> colour;
  int id = 0;  // Stays with a tile for as long as it is followed.
  // How far it went since the frame before. A tile that has just appeared counts as having gone 1.
  double moved_cells = 0;
  // From the maze's x toward its y, within 45 degrees of 0. Empty for a round tile, or if unsure.
  std::optional<double> angle_deg;

  [[nodiscard]] Cell NearestCell() const {
    // Cheaper than std::floor, and the same for any tile on a board.
    return {static_cast<int>(x + 16.5) - 16, static_cast<int>(y + 16.5) - 16};
  }
};

// The share of a cell that is as dark as a tile, whether or not tiles explain it.
struct CellCover {
  Cell cell;
  float share = 0;
  bool is_suspect = false;  // Glare or a hand is near, and may have made it look so.
};

struct Observation {
  View view = View::kNoMaze;

  // Without a view, where the maze comes nearest to fitting, if anywhere.
  std::optional<SeenMaze> near_miss;

  // The rest holds only with a view; without one the lists are empty.
  std::vector<SeenTile> tiles;    // In reading order of their nearest cells.
  std::vector<Cell> hidden;       // Free cells that cannot be read, in reading order.
  std::vector<CellCover> covers;  // Of the cells in and around dark patches, in reading order.
  // How many fewer tiles are seen than were loaded or seen before, beyond those that have reached
  // the outlet or were last seen by a hidden cell.
  int missing = 0;
  CellMap map;
  WallShape walls;
  Orientation orientation;
  double pixels_per_cell = 0;  // At the board's centre.
  // How far the maze has just moved in the picture, or 0. The tiles are already corrected for it.
  double shifted_cells = 0;

  [[nodiscard]] bool HasView() const { return view == View::kFound; }
  [[nodiscard]] bool IsHidden(Cell cell) const {
    return std::binary_search(hidden.begin(), hidden.end(), cell);
  }
  // Empty where something is over the cell.
  [[nodiscard]] std::optional<double> CoverOf(Cell cell) const;
  [[nodiscard]] bool IsSuspect(Cell cell) const;
};

}  // namespace tiltd
