// The grey of floor and of wall all over the board, as the light varies in place and time.
#pragma once

#include "vision/detection/cell_grid.hpp"
#include "vision/geometry/least_squares.hpp"

namespace tiltd {

// In grey levels. It keeps shares of a contrast finite.
inline constexpr float kLeastContrast = 4;

class Lighting {
 public:
  explicit Lighting(const CellGrid& grid);

  void Restart() { warm_ = false; }
  void Measure(const FrameView& picture);

  // A cell's middle may be darker than the floor even when it is empty. Its level is corrected.
  void SetShade(int index, float openness) { shades_[index] = openness; }
  // A cell that tells nothing of the light gets the level that is usual for its kind.
  void Ignore(int index) { ignored_.Add(index); }
  void ClearShades();

  // All by a watched cell's index.
  [[nodiscard]] float Level(int index) const { return levels_[index]; }
  [[nodiscard]] float Floor(int index) const { return floors_[index]; }
  [[nodiscard]] float Wall(int index) const { return wall_base_ + wall_share_ * floors_[index]; }
  [[nodiscard]] float Contrast(int index) const {
    return std::max(Floor(index) - Wall(index), kLeastContrast);
  }
  [[nodiscard]] float Shade(int index) const { return shades_[index]; }
  // 0 for floor, 1 for wall.
  [[nodiscard]] float Darkness(int index) const {
    return (Floor(index) - Level(index)) / Contrast(index);
  }
  // The floor as it would be without glare and shadows.
  [[nodiscard]] float SmoothFloor(int index) const {
    return smooth_.At(CentreOf(grid_.CellAt(index)));
  }
  // The standard deviation of the walls' darkness.
  [[nodiscard]] float wall_scatter() const { return wall_scatter_; }

 private:
  // A square of cells, whose bare floor shows how its light departs from the smooth surface.
  struct Block {
    float count = 0;
    float level_sum = 0;
    Point cell_sum;
    float departure = 1;
    float floor = 0;  // At its centre.
  };

  [[nodiscard]] Block& BlockOf(Cell cell);
  void ReadLevels(const FrameView& picture);
  void Fit();
  void GuessFloor();
  [[nodiscard]] float GainSinceLastFrame() const;
  // Returns the number of cells that were taken for bare floor.
  int FitFloor(float gain, float darkest_floor, bool follow_shadows);
  void SpreadFloor(std::span<const Probe> probes);
  void FitWalls();

  const CellGrid& grid_;
  std::vector<float> levels_;
  std::vector<float> floors_;
  std::vector<float> shades_;
  CellSet ignored_;
  std::vector<std::uint8_t> bare_;
  int block_columns_;
  std::vector<Block> blocks_;
  Surface smooth_;
  float wall_base_ = 0;
  float wall_share_ = 0.2F;
  float wall_scatter_ = 0;
  int bare_count_ = 0;
  bool warm_ = false;
};

}  // namespace tiltd
