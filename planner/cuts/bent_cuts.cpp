// The cut graph's vertices are the tiles' corners, each with how far the cut has just run along the
// direction of travel; three cells of that would bond early. One path is tried for each pair of
// ends on the outer boundary. A path crosses a hole for free.
#include "planner/cuts/bent_cuts.hpp"

#include <map>
#include <set>

#include "planner/base/disjoint_sets.hpp"
#include "planner/cuts/sliding.hpp"

namespace tiltd {
namespace {

using SeveredBonds = std::vector<std::pair<int, int>>;  // Pairs of tiles, the lesser first.

class CutGraph {
 public:
  CutGraph(const Shape& shape, Bonding bonding)
      : longest_sidestep_(bonding == Bonding::kAny ? 1 : 2) {
    std::map<Cell, int> index;
    for (int tile = 0; tile < std::ssize(shape.cells); ++tile) {
      corners_.emplace_back();
      for (int corner = 0; corner < 4; ++corner) {
        const Cell point = shape.cells[tile] + Cell{corner % 2, corner / 2};
        const auto [entry, added] = index.emplace(point, vertices_.size());
        if (added) vertices_.push_back({point});
        vertices_[entry->second].tiles[3 - corner] = tile;
        corners_.back()[corner] = entry->second;
      }
    }
    FindBoundaries();
  }

  // The outer boundary's vertices that are in line with a reflex corner.
  [[nodiscard]] std::vector<int> Ends() const {
    std::set<int> columns;
    std::set<int> rows;
    for (const Vertex& vertex : vertices_) {
      const auto& tiles = vertex.tiles;
      if ((tiles[0] < 0 || tiles[3] < 0) == (tiles[1] < 0 || tiles[2] < 0)) continue;
      columns.insert(vertex.point.x);
      rows.insert(vertex.point.y);
    }
    std::vector<int> ends;
    for (const int vertex : boundaries_.at(kOutside)) {
      const Cell point = vertices_[vertex].point;
      if (columns.contains(point.x) || rows.contains(point.y)) ends.push_back(vertex);
    }
    return ends;
  }

  // A shortest path from `start` to each of the outer vertices that it can reach.
  std::map<int, SeveredBonds> PathsFrom(int start, WorkBudget& budget) const {
    std::vector<Visit> visits = {{.vertex = start}};
    std::set<std::pair<int, int>> seen;
    std::set<int> holes;
    std::map<int, SeveredBonds> paths;
    for (int from = 0; from < std::ssize(visits) && budget.Spend(150); ++from) {
      for (Visit next : StepsFrom(visits[from], from)) {
        const Vertex& vertex = vertices_[next.vertex];
        if (vertex.boundary == kInside) {
          if (seen.emplace(next.vertex, next.sidestep).second) visits.push_back(next);
        } else if (vertex.boundary == kOutside) {
          if (!paths.contains(next.vertex)) paths[next.vertex] = BondsUpTo(next, visits);
        } else if (holes.insert(vertex.boundary).second) {
          for (const int exit : boundaries_.at(vertex.boundary)) {
            if (vertices_[exit].point.x < vertex.point.x) continue;
            visits.push_back({.vertex = exit, .before = from, .severed = next.severed});
          }
        }
      }
    }
    return paths;
  }

 private:
  enum TileCorner : std::uint8_t { kTopLeft, kTopRight, kBottomLeft, kBottomRight };

  static constexpr int kInside = -1;
  static constexpr int kOutside = 0;  // Vertex 0, a corner of the first tile, names it.

  struct Vertex {
    Cell point;
    std::array<int, 4> tiles = {-1, -1, -1, -1};  // Around it, in reading order.
    int boundary = kInside;
  };
  struct Visit {
    int vertex = 0;
    int sidestep = 0;  // Negative is up.
    int before = -1;   // The visit that led here; the start has none.
    std::pair<int, int> severed;
  };

  void FindBoundaries() {
    DisjointSets sets(vertices_.size());
    for (int vertex = 0; vertex < std::ssize(vertices_); ++vertex) {
      const auto [nw, ne, sw, se] = vertices_[vertex].tiles;
      if ((ne < 0) != (se < 0))
        sets.Join(vertex, se < 0 ? corners_[ne][kBottomRight] : corners_[se][kTopRight]);
      if ((sw < 0) != (se < 0))
        sets.Join(vertex, se < 0 ? corners_[sw][kBottomRight] : corners_[se][kBottomLeft]);
    }
    for (int vertex = 0; vertex < std::ssize(vertices_); ++vertex) {
      if (std::ranges::min(vertices_[vertex].tiles) >= 0) continue;
      vertices_[vertex].boundary = sets.Find(vertex);
      boundaries_[sets.Find(vertex)].push_back(vertex);
    }
  }

  [[nodiscard]] std::vector<Visit> StepsFrom(const Visit& visit, int index) const {
    const auto [nw, ne, sw, se] = vertices_[visit.vertex].tiles;
    const int run = visit.sidestep;
    std::vector<Visit> steps;
    if (ne >= 0 && se >= 0) steps.push_back({corners_[se][kTopRight], 0, index, {ne, se}});
    if (sw >= 0 && se >= 0 && run >= 0 && run < longest_sidestep_) {
      steps.push_back({corners_[se][kBottomLeft], run + 1, index, {sw, se}});
    }
    if (nw >= 0 && ne >= 0 && run <= 0 && -run < longest_sidestep_) {
      steps.push_back({corners_[ne][kTopLeft], run - 1, index, {nw, ne}});
    }
    return steps;
  }

  static SeveredBonds BondsUpTo(Visit visit, const std::vector<Visit>& visits) {
    SeveredBonds bonds;
    for (; visit.before >= 0; visit = visits[visit.before]) bonds.push_back(visit.severed);
    std::sort(bonds.begin(), bonds.end());
    return bonds;
  }

  int longest_sidestep_;
  std::vector<Vertex> vertices_;
  std::vector<std::array<int, 4>> corners_;  // Per tile and TileCorner.
  std::map<int, std::vector<int>> boundaries_;
};

// The tiles on the side of the first bond's first tile. Empty unless there are exactly two sides.
std::vector<bool> SideOf(const SeveredBonds& bonds, const TileNeighbours& neighbours) {
  const auto bonded = [&](int a, int b) {
    return !std::binary_search(bonds.begin(), bonds.end(), std::pair<int, int>(std::minmax(a, b)));
  };
  std::vector<bool> side(neighbours.size(), false);
  const int tiles = FloodTiles(neighbours, bonds.front().first, side, bonded);
  if (side[bonds.front().second]) return {};
  std::vector<bool> both = side;
  const int rest = FloodTiles(neighbours, bonds.front().second, both, bonded);
  return tiles + rest == std::ssize(side) ? side : std::vector<bool>();
}

}  // namespace

std::vector<TwoCut> FindBentCuts(const Shape& shape, Bonding bonding, std::size_t most,
                                 WorkBudget& budget) {
  const std::int64_t tiles = std::ssize(shape.cells);
  if (!budget.Spend(400 * tiles)) return {};
  const CutGraph graph(shape, bonding);
  const TileNeighbours neighbours = FindNeighbours(shape);
  const std::vector<int> ends = graph.Ends();
  std::multimap<std::size_t, TwoCut> best;
  for (const int start : ends) {
    for (const auto& [end, bonds] : graph.PathsFrom(start, budget)) {
      if (!std::binary_search(ends.begin(), ends.end(), end) || !budget.Spend(40 * tiles)) continue;
      const std::vector<bool> side = SideOf(bonds, neighbours);
      if (side.empty()) continue;
      TwoCut cut = CutBetween(shape, side);
      if (!CanSlideOnto(cut.first, cut.second, Move::kDown, bonding)) {
        if (!CanSlideOnto(cut.second, cut.first, Move::kDown, bonding)) continue;
        std::swap(cut.first, cut.second);
      }
      best.emplace(std::max(cut.first.size(), cut.second.size()), std::move(cut));
      if (best.size() > most) best.erase(std::prev(best.end()));
    }
  }
  std::vector<TwoCut> cuts;
  for (auto& [larger_side_runs, cut] : best) cuts.push_back(std::move(cut));
  return cuts;
}

}  // namespace tiltd
