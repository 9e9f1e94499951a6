// How much of each part of a cell a tile covers. Only cells that may hold one are sampled.
#pragma once

#include "vision/detection/cell_grid.hpp"

namespace tiltd {

inline constexpr int kSamplesPerSide = 4;
inline constexpr int kSamplesPerCell = kSamplesPerSide * kSamplesPerSide;
inline constexpr int kNoOwner = -1;

struct Sample {
  float cover = 0;       // From 0 for floor to 1 for tile.
  float redness = 0;     // Above 0 for a red tile and below for a blue one, where that shows.
  int owner = kNoOwner;  // The tile that explains it.
};

using Patch = std::array<Sample, kSamplesPerCell>;

// Where sample 0 to 3 lies along one side of its cell, from the cell's centre.
constexpr double SampleOffset(int step) { return (step + 0.5) / kSamplesPerSide - 0.5; }

// Samples are addressed as the cells of a grid that is four times as fine, border included.
class Coverage {
 public:
  explicit Coverage(const CellGrid& grid)
      : stride_(grid.stride()), slots_(grid.size()), sampled_(grid), hidden_(grid) {
    patches_.reserve(grid.free().size() + 1);
    patches_.emplace_back();
  }

  void Clear() {
    for (const int index : sampled_.list()) slots_[index] = 0;
    patches_.resize(1);
    sampled_.Clear();
    hidden_.Clear();
  }

  // The caller adds free cells only, each once, in reading order.
  Patch& AddPatch(int index) {
    sampled_.Add(index);
    slots_[index] = static_cast<int>(patches_.size());
    return patches_.emplace_back();
  }
  [[nodiscard]] const std::vector<int>& sampled() const { return sampled_.list(); }
  [[nodiscard]] const Patch& PatchOf(int index) const { return patches_[slots_[index]]; }

  [[nodiscard]] int CellIndexOf(Cell sample) const {
    return (sample.y >> 2) * stride_ + (sample.x >> 2);
  }
  [[nodiscard]] Cell FirstSampleOf(int index) const {
    return Cell{index % stride_, index / stride_} * kSamplesPerSide;
  }
  [[nodiscard]] const Sample& At(Cell sample) const {
    return PatchOf(CellIndexOf(sample))[PlaceInPatch(sample)];
  }
  void Claim(Cell sample, int owner) {
    const int slot = slots_[CellIndexOf(sample)];
    Sample& claimed = patches_[slot][PlaceInPatch(sample)];
    if (slot != 0 && claimed.owner == kNoOwner) claimed.owner = owner;
  }

  [[nodiscard]] float MeanOf(int index) const {
    float sum = 0;
    for (const Sample& sample : PatchOf(index)) sum += sample.cover;
    return sum / kSamplesPerCell;
  }

  // Free cells that cannot be read.
  [[nodiscard]] CellSet& hidden() { return hidden_; }
  [[nodiscard]] const CellSet& hidden() const { return hidden_; }

 private:
  static int PlaceInPatch(Cell sample) { return (sample.y & 3) * kSamplesPerSide + (sample.x & 3); }

  int stride_;
  std::vector<int> slots_;  // Slot 0 is the empty patch of every cell that has none of its own.
  std::vector<Patch> patches_;
  CellSet sampled_;
  CellSet hidden_;
};

// Tells a maze with walls missing from one under a hand or glare, whose outline cuts through cells.
struct WallCensus {
  int open = 0;     // Wall cells that look just like floor.
  int strange = 0;  // Those that look like neither wall nor floor.

  [[nodiscard]] bool ShowsAnotherMaze() const { return open > 2 * strange; }
};

// Turns a frame into coverage.
class CellReader {
 public:
  virtual ~CellReader() = default;

  // Drops what earlier frames have taught about the light.
  virtual void Restart() = 0;
  // Fills a cleared `coverage`, and does not allocate.
  virtual WallCensus Read(const Picture& picture, Coverage& coverage) = 0;
};

}  // namespace tiltd
