// This is a Steiner tree problem, so hard in general. A greedy pass gives some answer. An exact
// search then tries each smaller count, guided by a lower bound that is nearly always tight.
#include "planner/cuts/joining.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <optional>

#include "planner/base/disjoint_sets.hpp"
#include "planner/cuts/work_budget.hpp"

namespace tiltd {
namespace {

constexpr std::int64_t kJoiningWork = 600'000'000;
constexpr int kWorkPerJoinCell = 10;
constexpr int kMostExactlyJoined = 1000;  // Bounds the recursion.
constexpr int kMostJoiningsTried = 50;
constexpr int kCannotBeJoined = std::numeric_limits<int>::max();

enum class JoinCell : std::uint8_t { kEmpty, kTile, kBarred };

// The shape's box with a barred border. No shortest joining needs to leave the box.
struct JoinGrid {
  explicit JoinGrid(const Shape& shape)
      : stride(shape.width + 2),
        steps{-stride, 1, stride, -1},
        cells(static_cast<std::size_t>(stride) * (shape.height + 2), JoinCell::kBarred) {
    for (int y = 1; y <= shape.height; ++y) {
      std::fill_n(cells.begin() + y * stride + 1, shape.width, JoinCell::kEmpty);
    }
    for (const Cell cell : shape.cells) cells[(cell.y + 1) * stride + cell.x + 1] = JoinCell::kTile;
  }

  [[nodiscard]] int size() const { return static_cast<int>(cells.size()); }
  [[nodiscard]] bool IsTile(int at) const { return cells[at] == JoinCell::kTile; }
  [[nodiscard]] std::vector<Cell> CellsAt(const std::vector<int>& places) const {
    std::vector<Cell> found;
    found.reserve(places.size());
    for (const int at : places) found.push_back({at % stride - 1, at / stride - 1});
    return found;
  }

  [[nodiscard]] DisjointSets Pieces() const {
    DisjointSets pieces(cells.size());
    for (int at = 0; at < size(); ++at) {
      if (IsTile(at) && IsTile(at - 1)) pieces.Join(at, at - 1);
      if (IsTile(at) && IsTile(at - stride)) pieces.Join(at, at - stride);
    }
    return pieces;
  }

  [[nodiscard]] std::vector<int> PiecesAround(int at, DisjointSets& pieces) const {
    std::vector<int> around;
    for (const int step : steps) {
      if (IsTile(at + step) && std::ranges::count(around, pieces.Find(at + step)) == 0) {
        around.push_back(pieces.Find(at + step));
      }
    }
    return around;
  }

  int stride;
  std::array<int, 4> steps;
  std::vector<JoinCell> cells;
};

// First the cells that join most pieces at once, then the shortest paths between what is left.
std::vector<int> JoinGreedily(JoinGrid grid) {
  std::vector<int> added;
  DisjointSets pieces = grid.Pieces();
  const auto add = [&](int at) {
    for (const int piece : grid.PiecesAround(at, pieces)) pieces.Join(at, piece);
    grid.cells[at] = JoinCell::kTile;
    added.push_back(at);
  };
  for (const std::size_t least : {4, 3, 2}) {
    for (int at = 0; at < grid.size(); ++at) {
      if (grid.cells[at] == JoinCell::kEmpty && grid.PiecesAround(at, pieces).size() >= least)
        add(at);
    }
  }
  // All pieces spread at once, and are joined where they meet.
  std::vector<int> came_from(grid.size(), -1);
  std::vector<int> source(grid.size(), -1);
  std::vector<int> queue;
  for (int at = 0; at < grid.size(); ++at) {
    if (grid.IsTile(at)) queue.push_back(source[at] = at);
  }
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int from = queue[next];
    for (const int step : grid.steps) {
      const int to = from + step;
      if (grid.cells[to] == JoinCell::kBarred) continue;
      if (source[to] < 0) {
        source[to] = source[from];
        came_from[to] = from;
        queue.push_back(to);
      } else if (pieces.Find(source[from]) != pieces.Find(source[to])) {
        for (const int end : {from, to}) {
          for (int at = end; !grid.IsTile(at); at = came_from[at]) add(at);
        }
      }
    }
  }
  return added;
}

class ExactJoiner {
 public:
  ExactJoiner(JoinGrid grid, const std::function<bool(const std::vector<Cell>&)>& is_good)
      : grid_(std::move(grid)), is_good_(is_good), visited_(grid_.size()) {}

  Joining Run() {
    const std::vector<int> greedy = JoinGreedily(grid_);
    const int most = static_cast<int>(greedy.size());
    int least = LeastToAdd(FirstTiles(), most);
    for (; least <= most && most <= kMostExactlyJoined; ++least) {
      Search(least);
      if (found_) return {*found_, true};
      if (budget_.spent()) break;
    }
    return {grid_.CellsAt(greedy), least >= most};
  }

 private:
  // One of each piece.
  std::vector<int> FirstTiles() {
    budget_.Spend(kWorkPerJoinCell * grid_.size());
    DisjointSets pieces = grid_.Pieces();
    std::vector<int> firsts;
    for (int at = 0; at < grid_.size(); ++at) {
      if (grid_.IsTile(at) && pieces.Find(at) == at) firsts.push_back(at);
    }
    return firsts;
  }

  // The cells from which `tile` is reached by steps onto tiles, and steps that are paid for.
  std::vector<int> FreeRegion(int tile, const std::vector<std::uint8_t>& paid) {
    std::vector<int> region = {tile};
    visited_[tile] = ++visit_;
    for (std::size_t next = 0; next < region.size(); ++next) {
      const int to = region[next];
      for (int side = 0; side < 4; ++side) {
        const int from = to + grid_.steps[side];
        if (visited_[from] == visit_ || grid_.cells[from] == JoinCell::kBarred) continue;
        if (!grid_.IsTile(to) && (paid[to] >> side & 1) == 0) continue;
        visited_[from] = visit_;
        region.push_back(from);
      }
    }
    budget_.Spend(kWorkPerJoinCell * std::ssize(region));
    return region;
  }

  // Dual ascent. Paths lead from the first piece to each other one, so one must step into that
  // piece's free region, onto an empty cell. That costs a tile, and pays for all such steps.
  int LeastToAdd(const std::vector<int>& firsts, int enough) {
    std::vector<std::uint8_t> paid(grid_.size());
    std::vector<bool> is_open(grid_.size());  // Of the first tiles: still to be reached.
    for (const int first : firsts) is_open[first] = true;
    std::vector<int> open(firsts.begin() + 1, firsts.end());
    int least = 0;
    while (!open.empty() && least <= enough && !budget_.spent()) {
      for (const int tile : open) {
        const std::vector<int> region = FreeRegion(tile, paid);
        if (std::any_of(region.begin() + 1, region.end(), [&](int at) { return is_open[at]; })) {
          is_open[tile] = false;
        } else if (PayWaysInto(region, paid)) {
          ++least;
        } else {
          return kCannotBeJoined;
        }
        if (budget_.spent()) break;
      }
      std::erase_if(open, [&](int tile) { return !is_open[tile]; });
    }
    return least;
  }

  bool PayWaysInto(const std::vector<int>& region, std::vector<std::uint8_t>& paid) const {
    bool has_way = false;
    for (const int to : region) {
      for (int side = 0; side < 4; ++side) {
        const int from = to + grid_.steps[side];
        if (visited_[from] == visit_ || grid_.cells[from] == JoinCell::kBarred) continue;
        paid[to] |= 1 << side;
        has_way = true;
      }
    }
    return has_way;
  }

  // The empty cells beside the piece that has fewest, those that touch most pieces first. Then
  // those near the middle, which keeps a letter's outline.
  std::vector<int> NarrowestChoice(const std::vector<int>& firsts) {
    const std::vector<std::uint8_t> unpaid(grid_.size());
    std::optional<std::vector<int>> narrowest;
    for (const int first : firsts) {
      std::vector<int> beside = FreeRegion(first, unpaid);
      std::erase_if(beside, [&](int at) { return grid_.IsTile(at); });
      if (!narrowest || beside.size() < narrowest->size()) narrowest = std::move(beside);
    }
    std::vector<int> choice = narrowest.value_or(std::vector<int>());
    DisjointSets pieces = grid_.Pieces();
    std::ranges::stable_sort(choice, std::greater(), [&](int at) {
      const Cell from_middle = Cell{at % grid_.stride, at / grid_.stride} * 2 -
                               Cell{grid_.stride - 1, grid_.size() / grid_.stride - 1};
      return std::pair(grid_.PiecesAround(at, pieces).size(),
                       -std::abs(from_middle.x) - std::abs(from_middle.y));
    });
    return choice;
  }

  // True when the search is over.
  bool Search(int left) {
    const std::vector<int> firsts = FirstTiles();
    if (firsts.size() == 1) {
      const std::vector<Cell> added = grid_.CellsAt(added_);
      const bool is_good = is_good_(added);
      if (is_good || !found_) found_ = added;
      return is_good || ++tried_ == kMostJoiningsTried;
    }
    if (LeastToAdd(firsts, left) > left || budget_.spent()) return budget_.spent();
    const std::vector<int> choice = NarrowestChoice(firsts);
    for (const int at : choice) {
      grid_.cells[at] = JoinCell::kTile;
      added_.push_back(at);
      if (Search(left - 1)) return true;
      added_.pop_back();
      grid_.cells[at] = JoinCell::kBarred;
    }
    for (const int at : choice) grid_.cells[at] = JoinCell::kEmpty;
    return false;
  }

  JoinGrid grid_;
  const std::function<bool(const std::vector<Cell>&)>& is_good_;
  WorkBudget budget_{kJoiningWork};
  std::vector<int> visited_;  // Per cell, the latest region that it was in.
  int visit_ = 0;
  std::vector<int> added_;
  std::optional<std::vector<Cell>> found_;
  int tried_ = 0;
};

}  // namespace

Joining JoinPieces(const Shape& pieces,
                   const std::function<bool(const std::vector<Cell>& added)>& is_good) {
  if (IsConnected(pieces)) return {.fewest = true};
  return ExactJoiner(JoinGrid(pieces), is_good).Run();
}

}  // namespace tiltd
