// Finds glare, hands and other things that are not tiles in a grey frame.
#pragma once

#include "vision/detection/coverage.hpp"
#include "vision/detection/lighting.hpp"

namespace tiltd {

// Walls never change, so a wall of another grey has something over it. If the floor nearby has
// brightened too, that is glare, which is read through while any contrast is left.
class Obstructions {
 public:
  Obstructions(const CellGrid& grid, const Lighting& light);

  // `blur` is the share of a wall's darkness that spills an eighth of a cell past it.
  WallCensus Find(const Picture& picture, float blur, float tile_darkness, CellSet& hidden);

  // Grey levels that glare adds at a free cell.
  [[nodiscard]] float Glare(int index) const { return glared_.Has(index) ? glare_[index] : 0; }
  [[nodiscard]] bool IsStrangeWall(int index) const { return strange_.Has(index); }

 private:
  WallCensus FindStrangeWalls(const Picture& picture, float blur);
  [[nodiscard]] bool LooksLikeFloor(const Picture& picture, const Probe& wall) const;
  [[nodiscard]] float Excess(int index) const;
  [[nodiscard]] bool IsUnderGlare(int wall) const;
  [[nodiscard]] bool IsOnPlateau(int index, float tile_darkness) const;
  void AddGlareAround(int index, int reach);
  void MeasureGlare(CellSet& hidden);
  void GrowCovers(float tile_darkness, CellSet& hidden);

  const CellGrid& grid_;
  const Lighting& light_;
  CellSet strange_;
  CellSet covered_;
  CellSet glared_;
  std::vector<float> glare_;
  std::vector<float> cover_darkness_;  // Of the cell from which a cover has grown to this one.
};

}  // namespace tiltd
