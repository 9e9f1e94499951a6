// Explains coverage as tiles, each one cell wide, however closely they are packed.
#pragma once

#include "vision/detection/coverage.hpp"
#include "vision/observation.hpp"
#include "vision/settings.hpp"

namespace tiltd {

class TileFinder {
 public:
  TileFinder(const CellGrid& grid, TileOutline outline);

  // Marks the samples that each tile explains. `tiles` must have room for one per free cell.
  void Find(Coverage& coverage, std::vector<SeenTile>& tiles);

 private:
  // A row of touching tiles along one axis, in samples: those claimed, and its true ends.
  struct Run {
    int begin = 0;
    int end = 0;
    float low = 0;
    float high = 0;
  };
  struct Box {
    Cell corner;  // Its top left sample.
    std::array<Run, 2> runs{};
  };

  void PeelAt(Cell seed, Coverage& coverage);
  [[nodiscard]] Run RunThrough(int box, int axis, const Coverage& coverage) const;
  [[nodiscard]] std::optional<Point> GatherSmear(Cell seed, int owner, Coverage& coverage) const;

  const CellGrid& grid_;
  float tile_samples_;  // The area of a tile.
  std::vector<Box> boxes_;
};

}  // namespace tiltd
