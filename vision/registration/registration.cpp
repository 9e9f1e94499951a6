#include "vision/registration/registration.hpp"

#include <functional>

#include "vision/registration/evidence.hpp"
#include "vision/registration/guesses.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kEdgesPerRoughFit = 300;
constexpr std::size_t kEdgesPerFinalFit = 2000;
constexpr std::size_t kFewestEdgesForLens = 150;

// The length of edge that a map explains, in pixels, less what speaks against it.
double Merit(const Evidence& e) {
  return (e.found_edges - e.astray_edges - std::min(e.open_walls, 0.3 * e.found_edges)) *
         e.pixels_per_cell;
}

// Tiles and a hand may hide half of the edges, but they put few in the wrong place.
bool IsPlausible(const Evidence& e, double least_share) {
  // A pale hand opens walls and a dark one fills cells, but only the wrong maze does both.
  const bool opened = e.open_walls > 1 + 0.05 * e.found_edges;
  const bool filled = e.surplus_cells > 3 + 0.05 * e.found_edges;
  // Half of a small maze can be found by chance in a large one.
  const double chance = std::min(8 / (e.found_edges + 1), 0.25);
  return e.found_share >= least_share + (opened ? (filled ? 0.25 : chance) : 0) &&
         e.astray_edges <= (opened ? 0.1 : 0.15) * e.found_edges;
}

bool IsConvincing(const Evidence& e) {
  return e.found_share >= 0.65 && e.astray_edges <= 0.05 * e.found_edges &&
         e.open_walls < 0.5 + 0.03 * e.found_edges;
}

// Leaves the candidates that `wanted` accepts, unless that would be none.
template <class Wanted>
void Narrow(std::vector<Evidence>& candidates, Wanted wanted) {
  if (std::ranges::any_of(candidates, wanted)) std::erase_if(candidates, std::not_fn(wanted));
}

template <class Cost>
void KeepLeast(std::vector<Evidence>& candidates, Cost cost, double slack = 0) {
  const double least = cost(std::ranges::min(candidates, {}, cost));
  Narrow(candidates, [&](const Evidence& each) { return cost(each) <= least + slack; });
}

class MazeSearch {
 public:
  MazeSearch(const FrameView& picture, const Board& board, const MazeEdges& edges)
      : picture_(picture), board_(board), edges_(edges) {}

  // Fits a guess, and keeps it if it is plausible and new.
  Evidence Consider(const CellMap& guess, double least_share = 0.45) {
    const std::span<const WallEdge> sample = FirstEdges(edges_.all, kEdgesPerRoughFit);
    const Evidence evidence = Weigh(picture_, board_, edges_,
                                    WithLens(FitToEdges(picture_, edges_, sample, guess), sample));
    if (!IsPlausible(evidence, least_share)) return evidence;
    const auto twin = std::ranges::find_if(candidates_, [&](const Evidence& kept) {
      return Apart(kept.fit.map, evidence.fit.map) < 0.5;
    });
    if (twin == candidates_.end()) {
      candidates_.push_back(evidence);
    } else if (Merit(evidence) > Merit(*twin)) {
      *twin = evidence;
    }
    return evidence;
  }

  // Returns whether the picture has straight edges.
  bool ConsiderAllGuesses() {
    return GuessMaps(picture_, edges_, [&](const std::vector<CellMap>& guesses) {
      for (const CellMap& guess : guesses) Consider(guess);
      return std::ranges::any_of(candidates_, IsConvincing);
    });
  }

  [[nodiscard]] Registration Choose(const std::optional<CellMap>& hint,
                                    std::optional<Orientation> orientation) {
    if (candidates_.empty()) return {View::kWrongMaze};
    const Evidence best = std::ranges::max(candidates_, {}, Merit);
    Narrow(candidates_, [&](const Evidence& e) { return Merit(e) >= 0.75 * Merit(best); });
    const double open_walls = std::ranges::min(candidates_, {}, &Evidence::open_walls).open_walls;
    // Under glare or a hand, every fit has open walls, and a few more prove little.
    KeepLeast(candidates_, std::mem_fn(&Evidence::open_walls),
              0.6 + std::min(open_walls, 4 + 0.1 * open_walls));

    // The walls cannot tell apart those that are left.
    if (hint) orientation = hint->OrientationAt(edges_.Centre());
    Narrow(candidates_, [&](const Evidence& e) {
      return e.fit.map.OrientationAt(edges_.Centre()) == orientation;
    });
    if (hint) KeepLeast(candidates_, [&](const Evidence& e) { return Apart(e.fit.map, *hint); });
    const auto loaded = [&](const Evidence& e) {
      return e.misloaded_cells * 2 <= std::ssize(board_.tiles);
    };
    if (std::ranges::any_of(candidates_, loaded)) {
      KeepLeast(candidates_, std::mem_fn(&Evidence::misloaded_cells));
    }
    Narrow(candidates_, [&](const Evidence& e) { return e.surplus_cells <= 0; });
    if (candidates_.size() > 1) {
      return {std::ranges::any_of(candidates_, IsConvincing) ? View::kAmbiguous : View::kWrongMaze};
    }

    const CellMap& chosen = candidates_.front().fit.map;
    return {View::kFound, FitToEdges(picture_, edges_, FirstEdges(edges_.all, kEdgesPerFinalFit),
                                     chosen, chosen.lens_per_px2 != 0)};
  }

 private:
  [[nodiscard]] double Apart(const CellMap& a, const CellMap& b) const {
    return DistanceBetween(a, b, FirstEdges(edges_.all, 64));
  }

  // Lets the lens bend the map only where that clearly helps, since a bend extrapolates badly.
  [[nodiscard]] EdgeFit WithLens(const EdgeFit& flat, std::span<const WallEdge> sample) const {
    if (edges_.certain.size() < kFewestEdgesForLens) return flat;
    const EdgeFit bent = FitToEdges(picture_, edges_, sample, flat.map, true);
    return bent.support > 1.03 * flat.support ? bent : flat;
  }

  const FrameView& picture_;
  const Board& board_;
  const MazeEdges& edges_;
  std::vector<Evidence> candidates_;
};

}  // namespace

Registration Register(const FrameView& picture, const Board& board, const MazeEdges& edges,
                      const VisionSettings& settings, const std::optional<CellMap>& previous) {
  std::optional<CellMap> hint = previous;
  if (const auto corners = GivenCorners(settings); corners && !hint) {
    hint = MapFromCorners(board.width, board.height, *corners);
    hint->lens_centre_px = picture.Centre();
  }
  MazeSearch search(picture, board, edges);
  if (hint) {
    // A place that is already known needs less to be seen of it.
    const Evidence evidence = search.Consider(*hint, 0.25);
    if (IsConvincing(evidence) && evidence.open_walls < 0.5) return search.Choose(hint, {});
    if (edges.certain.front().kind != EdgeKind::kInner && GivenCorners(settings)) {
      return {View::kFound, {*hint}};  // There are no walls to check the corners against.
    }
  }
  const bool has_edges = search.ConsiderAllGuesses();
  const Registration found = search.Choose(hint, settings.orientation);
  return found.view == View::kWrongMaze && !has_edges ? Registration{View::kNoMaze} : found;
}

}  // namespace tiltd
