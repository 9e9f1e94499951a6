// What each sample shows when no tile is on it.
#pragma once

#include "vision/detection/coverage.hpp"
#include "vision/detection/lighting.hpp"

namespace tiltd {

// For each sample of a cell, from 0 for a wall's grey to 1 for the floor's. Being relative to the
// light and tied to the cells, it holds when the light changes or the maze moves.
using Openness = std::array<float, kSamplesPerCell>;

// A tile does not show on a sample that is less open than this.
inline constexpr float kLeastOpenness = 0.25F;

// It comes from a picture of the empty maze. Failing that, it is what most cells of the picture at
// hand have in common: the floor's pattern, and the way the floor fades into a wall.
class Backdrop {
 public:
  explicit Backdrop(const CellGrid& grid);

  // Both measure the light afresh, and tell it which cells lie in shade. Neither allocates.
  void Estimate(const FrameView& picture, Lighting& light);
  void Memorise(const FrameView& empty, Lighting& light);

  [[nodiscard]] bool is_memorised() const { return memorised_; }
  // Whether tiles can reach into the walls' cells, and whether by so much that any tile there needs
  // those cells to be read.
  [[nodiscard]] bool has_clearance() const { return has_clearance_; }
  [[nodiscard]] bool is_cut_wide() const { return cut_wide_; }
  [[nodiscard]] bool Has(int index) const { return slots_[index] >= 0; }
  [[nodiscard]] const Openness& Of(int index) const { return cells_[slots_[index]].open; }
  // One bit for each sample that lies so deep in a wall that no tile can be there.
  [[nodiscard]] unsigned SolidSamples(int index) const { return cells_[slots_[index]].solid; }
  // The share of a wall's darkness that reaches an eighth of a cell past it.
  [[nodiscard]] float spill() const { return std::clamp(1 - ProfileAt(0.125), 0.0F, kMostSpill); }
  // Free cells of which a good part is dark even when they are empty.
  [[nodiscard]] const CellSet& dim() const { return dim_; }

 private:
  static constexpr float kMostSpill = 0.6F;

  // Eighths of a cell, from one cell inside a wall's face to one cell outside it.
  using Profile = std::array<float, 17>;
  struct Entry {
    int index = 0;
    Openness open{};
    unsigned solid = 0;
  };

  [[nodiscard]] Openness Measure(const FrameView& picture, const Lighting& light, int index) const;
  void LearnPattern(const FrameView& picture, const Lighting& light);
  void LearnProfile(const FrameView& picture, const Lighting& light);
  void PollFace(const FrameView& picture, const Lighting& light, int open, Move to_wall);
  [[nodiscard]] float ProfileAt(double depth_cells) const;
  [[nodiscard]] double BlindStripAt(int open, Move to_wall) const;
  void DrawFreeCell(Entry& entry) const;
  void DrawWallCell(Entry& entry) const;
  void TellShades(Lighting& light);

  const CellGrid& grid_;
  std::vector<int> slots_;
  std::vector<Entry> cells_;  // The free ones, and the walls that touch them.
  CellSet dim_;
  Openness pattern_{};
  Profile profile_{};
  std::array<std::vector<float>, std::tuple_size_v<Profile>> votes_;
  bool memorised_ = false;
  bool has_clearance_ = false;
  bool cut_wide_ = false;
};

}  // namespace tiltd
