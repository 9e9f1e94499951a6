// How much of each part of a cell a tile covers. Only cells that may hold one are sampled.
#pragma once

#include "vision/detection/cell_grid.hpp"

namespace tiltd {

inline constexpr int kSamplesPerSide = 4;
inline constexpr int kSamplesPerCell = kSamplesPerSide * kSamplesPerSide;
inline constexpr int kNoOwner = -1;
inline constexpr int kAnyOwner = -2;  // A tile that is no upright box.

struct Sample {
  float cover = 0;       // From 0 for floor to 1 for tile.
  float sight = 1;       // From 0 where a tile would not show, to 1 on open floor.
  float redness = 0;     // Above 0 for a red tile and below for a blue one, where that shows.
  int owner = kNoOwner;  // The tile that explains it.
};

using Patch = std::array<Sample, kSamplesPerCell>;

// Steps along axis 0, which is x, or axis 1.
constexpr Cell Along(int axis) { return axis == 0 ? Cell{1, 0} : Cell{0, 1}; }
constexpr Cell Across(int axis) { return Along(1 - axis); }

// The mean of read(pixel) over each of a cell's samples, row by row. Where cells are large,
// one pixel would miss most of a sample.
template <class Read>
auto ReadSamples(const LocalMap& local, Read read) {
  const double side_px2 = Dot(local.x_step_px, local.x_step_px);
  constexpr double kSidePerTap_px = 11;
  constexpr double kOneTap_px2 = kSidePerTap_px * kSidePerTap_px;
  const int taps = side_px2 < kOneTap_px2 ? 1 : side_px2 < 4 * kOneTap_px2 ? 2 : 3;
  const Point right_px = local.x_step_px * (1.0 / kSamplesPerSide);
  const Point down_px = local.y_step_px * (1.0 / kSamplesPerSide);
  const float weight = 1.0F / (taps * taps);
  std::array<decltype(read(Point{})), kSamplesPerCell> means{};
  for (int tap_y = 0; tap_y < taps; ++tap_y) {
    for (int tap_x = 0; tap_x < taps; ++tap_x) {
      Point row_px =
          local(-0.5, -0.5) + (right_px * (tap_x + 0.5) + down_px * (tap_y + 0.5)) * (1.0 / taps);
      for (int first = 0; first < kSamplesPerCell;
           first += kSamplesPerSide, row_px = row_px + down_px) {
        Point pixel = row_px;
        for (int place = first; place < first + kSamplesPerSide;
             ++place, pixel = pixel + right_px) {
          means[place] = means[place] + read(pixel) * weight;
        }
      }
    }
  }
  return means;
}

// Samples are addressed as the cells of a grid that is four times as fine, border included.
class Coverage {
 public:
  explicit Coverage(const CellGrid& grid)
      : stride_(grid.stride()),
        slots_(grid.size()),
        sampled_(grid),
        hidden_(grid),
        suspect_(grid),
        veiled_(grid),
        irregular_(grid) {
    patches_.reserve(grid.free().size() + grid.walls().size() + 1);
    patches_.emplace_back();
  }

  void Clear() {
    for (const int index : sampled_.list()) slots_[index] = 0;
    patches_.resize(1);
    sampled_.Clear();
    hidden_.Clear();
    suspect_.Clear();
    veiled_.Clear();
    irregular_.Clear();
  }

  // The caller adds watched cells only, each once, in reading order.
  Patch& AddPatch(int index) {
    sampled_.Add(index);
    slots_[index] = static_cast<int>(patches_.size());
    return patches_.emplace_back();
  }
  [[nodiscard]] const std::vector<int>& sampled() const { return sampled_.list(); }
  [[nodiscard]] bool IsSampled(int index) const { return slots_[index] != 0; }
  [[nodiscard]] const Patch& PatchOf(int index) const { return patches_[slots_[index]]; }

  [[nodiscard]] std::span<Patch> patches() { return std::span(patches_).subspan(1); }
  // One for each sampled cell, in their order.
  void ReplacePatches(std::span<const Patch> patches) {
    std::ranges::copy(patches, patches_.begin() + 1);
  }

  [[nodiscard]] int CellIndexOf(Cell sample) const {
    return (sample.y >> 2) * stride_ + (sample.x >> 2);
  }
  [[nodiscard]] Cell FirstSampleOf(int index) const {
    return Cell{index % stride_, index / stride_} * kSamplesPerSide;
  }
  [[nodiscard]] const Sample& At(Cell sample) const {
    return PatchOf(CellIndexOf(sample))[PlaceInPatch(sample)];
  }

  // The cover along the middle of a lane, whose edge `place` is on.
  [[nodiscard]] float LaneCover(Cell place, int axis) const {
    return (At(place + Across(axis)).cover + At(place + Across(axis) * 2).cover) / 2;
  }

  // The cover in a rectangle of samples that no tile explains yet.
  [[nodiscard]] float UnclaimedIn(Cell corner, Cell size) const {
    float sum = 0;
    for (int y = 0; y < size.y; ++y) {
      for (int x = 0; x < size.x; ++x) {
        const Sample& sample = At(corner + Cell{x, y});
        if (sample.owner == kNoOwner) sum += sample.cover;
      }
    }
    return sum;
  }

  // Gives the samples of a rectangle that belong to `from` to `to`.
  void Reassign(Cell corner, Cell size, int from, int to) {
    for (int y = corner.y; y < corner.y + size.y; ++y) {
      for (int x = corner.x; x < corner.x + size.x; ++x) {
        const int slot = slots_[CellIndexOf({x, y})];
        Sample& sample = patches_[slot][PlaceInPatch({x, y})];
        if (slot != 0 && sample.owner == from) sample.owner = to;
      }
    }
  }

  void Disown(int index) {
    for (Sample& sample : patches_[slots_[index]]) sample.owner = kNoOwner;
  }

  // Calls visit(sample) in reading order for those that are unclaimed when their turn comes, and
  // covered more than `least`. `cells` are in reading order.
  template <class Visit>
  void ForEachUnclaimed(const std::vector<int>& cells, float least, Visit visit) const {
    for (auto row = cells.begin(); row != cells.end();) {
      const auto next_row = std::lower_bound(row, cells.end(), (*row / stride_ + 1) * stride_);
      for (int y = 0; y < kSamplesPerSide; ++y) {
        for (auto cell = row; cell != next_row; ++cell) {
          for (int x = 0; x < kSamplesPerSide; ++x) {
            const Sample& sample = PatchOf(*cell)[y * kSamplesPerSide + x];
            if (sample.cover > least && sample.owner == kNoOwner)
              visit(FirstSampleOf(*cell) + Cell{x, y});
          }
        }
      }
      row = next_row;
    }
  }

  [[nodiscard]] float MeanOf(int index) const {
    float sum = 0;
    for (const Sample& sample : PatchOf(index)) sum += sample.cover;
    return sum / kSamplesPerCell;
  }

  // The same, of the part that is in sight.
  [[nodiscard]] float MeanInSightOf(int index) const {
    float sum = 0;
    int seen = 0;
    for (const Sample& sample : PatchOf(index)) {
      sum += sample.cover;
      seen += sample.sight > 0 ? 1 : 0;
    }
    return sum / std::max(seen, 1);
  }

  // Whether tiles differ so little from the floor that a smear or a trail looks like one more.
  [[nodiscard]] bool is_faint() const { return is_faint_; }
  void set_is_faint(bool is_faint) { is_faint_ = is_faint; }

  // How wide a tile's cover is.
  [[nodiscard]] float tile_width_samples() const { return tile_width_samples_; }
  void set_tile_width_samples(float width) { tile_width_samples_ = width; }

  // Free cells that cannot be read.
  [[nodiscard]] CellSet& hidden() { return hidden_; }
  [[nodiscard]] const CellSet& hidden() const { return hidden_; }
  // Sampled cells with a hint of glare or of a cover, too weak by itself to hide them.
  [[nodiscard]] CellSet& suspect() { return suspect_; }
  [[nodiscard]] const CellSet& suspect() const { return suspect_; }
  // Free cells in which a tile may or may not show. They are hidden unless one does.
  [[nodiscard]] CellSet& veiled() { return veiled_; }
  // Sampled cells in which tiles may be partly out of sight, or partly in a wall's cell.
  [[nodiscard]] CellSet& irregular() { return irregular_; }

 private:
  static int PlaceInPatch(Cell sample) { return (sample.y & 3) * kSamplesPerSide + (sample.x & 3); }

  int stride_;
  bool is_faint_ = false;
  float tile_width_samples_ = kSamplesPerSide;
  std::vector<int> slots_;  // Slot 0 is the empty patch of every cell that has none of its own.
  std::vector<Patch> patches_;
  CellSet sampled_;
  CellSet hidden_;
  CellSet suspect_;
  CellSet veiled_;
  CellSet irregular_;
};

// Four places in a cell, as far out as blur allows.
inline constexpr std::array<Point, 4> kCellQuarters = {
    {{-0.3, -0.3}, {0.3, -0.3}, {-0.3, 0.3}, {0.3, 0.3}}};

// Tells a maze with walls missing from one under a hand or glare, whose outline cuts through cells.
struct WallCensus {
  int open = 0;     // Wall cells that look just like floor.
  int tinted = 0;   // Those that are evenly something else.
  int divided = 0;  // Those that are partly wall.

  [[nodiscard]] bool ShowsAnotherMaze() const {
    constexpr int kOpenPerDivided = 30;
    return open > tinted && open > kOpenPerDivided * divided;
  }
};

// What the plan and the frames so far say of the tiles.
struct Expectation {
  const CellSet& loaded;
  int tiles = 0;
  bool were_all_seen = false;  // Both of the last frame, if there was one.
  bool are_some_missing = false;
};

// Turns a frame into coverage.
class CellReader {
 public:
  virtual ~CellReader() = default;

  // Drops what earlier frames have taught about the light.
  virtual void Restart() = 0;
  // The grid must be aimed at this picture.
  virtual void LearnEmptyMaze(const FrameView& empty) = 0;
  // Fills a cleared `coverage`, and does not allocate.
  virtual WallCensus Read(const FrameView& picture, const Expectation& due, Coverage& coverage) = 0;
};

}  // namespace tiltd
