// The cells that are read in each frame, and the pixels that stand for them.
#pragma once

#include <span>
#include <vector>

#include "planner/model/board.hpp"
#include "vision/geometry/frame_view.hpp"
#include "vision/registration/wall_shape.hpp"

namespace tiltd {

// A first look at a cell: four pixels around its centre, as byte offsets into the frame.
struct Probe {
  Cell cell;
  int index = 0;  // In the grid.
  std::array<std::ptrdiff_t, 4> inner{};
  // Its bottom right corner if four free cells meet there, since a tile on that corner can miss
  // the middles of all four. Else one of `inner`.
  std::ptrdiff_t corner = 0;
  bool in_frame = false;
};

// Cells are numbered row by row with a border around the board, so neighbours need no checks.
class CellGrid {
 public:
  static constexpr int kBorder = 4;

  explicit CellGrid(const Board& board);

  // Does not allocate.
  void Aim(const FrameView& picture, const SeenMaze& maze);

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] int stride() const { return width_ + 2 * kBorder; }
  [[nodiscard]] std::size_t size() const { return roles_.size(); }
  [[nodiscard]] int IndexOf(Cell cell) const {
    return (cell.y + kBorder) * stride() + cell.x + kBorder;
  }
  [[nodiscard]] Cell CellAt(int index) const {
    return {index % stride() - kBorder, index / stride() - kBorder};
  }
  [[nodiscard]] bool IsFree(int index) const { return roles_[index] >= Role::kFree; }
  [[nodiscard]] bool IsOutlet(int index) const { return roles_[index] == Role::kOutlet; }
  [[nodiscard]] bool IsWatchedWall(int index) const { return roles_[index] == Role::kWatchedWall; }

  // Whether it is free, or touches a free cell at a side or a corner.
  [[nodiscard]] bool IsByFreeCell(int index) const;
  // One bit for each Move that leads to a free cell.
  [[nodiscard]] unsigned FreeSides(int index) const;
  [[nodiscard]] int Step(Move move) const { return Offset(move).y * stride() + Offset(move).x; }

  // Calls visit(index) for the square of cells within `reach` of one, which is at most kBorder.
  template <class Visit>
  void ForEachNear(int index, int reach, Visit visit) const {
    for (int dy = -reach; dy <= reach; ++dy) {
      for (int dx = -reach; dx <= reach; ++dx) visit(index + dy * stride() + dx);
    }
  }

  // Both in reading order.
  [[nodiscard]] std::span<const Probe> free() const { return free_; }
  [[nodiscard]] std::span<const Probe> walls() const { return walls_; }
  [[nodiscard]] const CellMap& map() const { return maze_.map; }
  [[nodiscard]] const SeenMaze& maze() const { return maze_; }

 private:
  enum class Role : std::uint8_t { kUnwatched, kWatchedWall, kFree, kOutlet };

  int width_;
  int height_;
  std::vector<Role> roles_;
  std::vector<Probe> free_;
  std::vector<Probe> walls_;
  SeenMaze maze_;
};

// Calls visit(probe) for at most `most` of the probes that are in the frame, spread evenly.
template <class Visit>
void ForSomeProbes(std::span<const Probe> probes, std::size_t most, Visit visit) {
  const std::size_t count = std::min(most, probes.size());
  for (std::size_t turn = 0; turn < count; ++turn) {
    const Probe& probe = probes[turn * probes.size() / count];
    if (probe.in_frame) visit(probe);
  }
}

// A set of a grid's cells that is quick to list and to empty, and never allocates.
class CellSet {
 public:
  explicit CellSet(const CellGrid& grid) : has_(grid.size()) { list_.reserve(grid.size()); }

  // Returns whether the cell is new.
  bool Add(int index) {
    if (Has(index)) return false;
    has_[index] = 1;
    list_.push_back(index);
    return true;
  }
  void Clear() {
    for (const int index : list_) has_[index] = 0;
    list_.clear();
  }
  void Sort() { std::ranges::sort(list_); }

  [[nodiscard]] bool Has(int index) const { return has_[index] != 0; }
  [[nodiscard]] const std::vector<int>& list() const { return list_; }

  // Also visits the cells that `visit` adds.
  template <class Visit>
  void Spread(Visit visit) {
    for (std::size_t next = 0; next < list_.size();) visit(list_[next++]);
  }

 private:
  std::vector<std::uint8_t> has_;
  std::vector<int> list_;
};

}  // namespace tiltd
