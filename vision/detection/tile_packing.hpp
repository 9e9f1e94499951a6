// Fills coverage with boxes one cell wide, however closely the tiles are packed.
#pragma once

#include "vision/detection/coverage.hpp"

namespace tiltd {

// Tiles that a field has pushed lie in rows or in columns, and a row's length gives their number.
// Both readings of each blob are tried. Where neither fits, tiles are peeled off it one by one.
class TilePacking {
 public:
  // `tile_samples` is a tile's area.
  TilePacking(const CellGrid& grid, float tile_samples);

  // Returns the top left sample of each box. A box owns its samples under its number.
  const std::vector<Cell>& Pack(Coverage& coverage);

 private:
  void GatherBlob(int start, const Coverage& coverage);
  void PackBlob(Coverage& coverage);
  // These return how well their boxes fit: see FitOfBox.
  float PackLanes(int axis, const Coverage& coverage);
  float PackRun(Cell first, int length, int axis, const Coverage& coverage);
  float PeelAt(Cell seed, Coverage& coverage);
  [[nodiscard]] bool HoldsTile(Cell corner, const Coverage& coverage) const;
  void AddBox(Cell corner, Coverage& coverage);

  const CellGrid& grid_;
  float tile_samples_;
  CellSet done_;
  CellSet blob_;
  std::array<std::vector<Cell>, 2> lane_boxes_;
  std::vector<Cell> boxes_;
};

}  // namespace tiltd
