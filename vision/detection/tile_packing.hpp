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

  // Fills the patch of cover that reaches this cell, unless that is done or there is none. Its
  // cells and boxes hold until the next call.
  bool PackBlobAt(int index, Coverage& coverage);
  void StartFrame() { done_.Clear(); }

  [[nodiscard]] const std::vector<int>& cells() const { return blob_.list(); }
  // The top left sample of each box. A box owns its samples under its number.
  [[nodiscard]] const std::vector<Cell>& boxes() const { return boxes_; }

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
