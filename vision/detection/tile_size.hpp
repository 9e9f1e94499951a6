// Learns how much narrower than a cell the tiles look, and grows them to fill one.
#pragma once

#include "vision/detection/coverage.hpp"

namespace tiltd {

// A bevel, a bright rim or overexposure makes a tile look small. Tiles are placed as boxes one cell
// wide, so the gaps around small ones are closed first.
class TileSize {
 public:
  explicit TileSize(const CellGrid& grid);

  void Restart() { width_samples_.reset(); }
  // Does not allocate.
  void LearnAndGrow(Coverage& coverage);

 private:
  void Learn(const Coverage& coverage);
  void GrowAlong(int axis, float growth_samples, Coverage& coverage);

  std::optional<float> width_samples_;
  std::vector<Patch> grown_;
};

}  // namespace tiltd
