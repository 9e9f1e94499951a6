#include "vision/registration/registration.hpp"

#include <functional>
#include <utility>

#include "vision/registration/evidence.hpp"
#include "vision/registration/guesses.hpp"
#include "vision/registration/relatives.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kEdgesPerRoughFit = 300;
constexpr std::size_t kEdgesPerFinalFit = 2000;
constexpr std::size_t kEdgesOfATinyMaze = 50;
constexpr std::size_t kFewestEdgesForLens = 150;
constexpr std::size_t kFewestEdgesForParallax = 40;
constexpr double kHopelessSupport = 0.35;  // As a share of the edges; no finer fit will help.
constexpr double kShareOfRightShape = 0.75;
// Where the channels lie at few distances from the middle, a slight parallax fits anything.
constexpr double kLeastGainOfParallax = 1.05;
constexpr double kLeastBlindStrip_cells = 0.15;
constexpr double kMostDriftOfLines_cells = 0.15;
constexpr double kTidyScatter_cells = 0.025;
constexpr int kSeenPerHiddenEdge = 5;
constexpr std::size_t kEdgesCompared = 64;
constexpr double kUntidyScatter_cells = 3 * kTidyScatter_cells;
constexpr int kTilesPerMisloaded = 8;
constexpr double kFirstParallax = 0.01;
constexpr double kMostScatterKept = 0.7;  // Parallax must lower the edges' scatter to this share.
constexpr double kRoughestCorners_cells = 3;
constexpr double kRoughestCornersShare = 0.1;  // Of the board's longer side, where that is more.

// Mostly shares of the edges that are found, or of all edges.
constexpr double kMostBlameForOpenWalls = 0.3;
constexpr double kHalfAWall = 0.5;
constexpr double kStrayFlaws = 0.03;
constexpr int kStrayTiles = 3;
constexpr double kStrayTilesPerEdge = 0.05;
constexpr int kEdgesFoundByChance = 10;
constexpr double kMostDoubt = 0.25;
constexpr double kMostAstrayInDoubt = 0.1;
constexpr int kManyBareWalls = 4;
constexpr double kMostAstray = 0.15;
constexpr double kMostOfTheEdges = 0.65;
constexpr double kNearlyAllLines = 0.85;
constexpr double kFewAstray = 0.05;
constexpr double kEdgesBesideAHand = 0.55;
constexpr double kLeastEdgesFound = 0.45;
constexpr double kSameFit_cells = 0.5;
constexpr double kMeritSlack = 0.25;
constexpr double kOpenWallSlack = 0.6;
constexpr int kMostOpenWallSlack = 4;
constexpr double kSlackPerOpenWall = 0.1;
constexpr double kStretchSlack = 0.1;
constexpr double kRivalShare = 0.95;
constexpr double kLeastGainOfLens = 1.03;
constexpr double kLeastEdgesAtKnownPlace = 0.25;

// Tried in this order, until one is convincing: as planned, cut wide, oily or tall, and clear.
constexpr std::array<WallShape, 4> kWallShapes = {
    {{}, {.growth = -0.3}, {.growth = 0.3}, {.growth = -kHalfLine_cells, .outlined = true}}};

// The length of edge that a map explains, in pixels, less what speaks against it.
double Merit(const Evidence& e) {
  return (e.found_edges - e.astray_edges -
          std::min(e.open_walls, kMostBlameForOpenWalls * e.found_edges)) *
         e.pixels_per_cell;
}

// Tiles and a hand may hide half of the edges, but they put few in the wrong place.
bool IsPlausible(const Evidence& e, double least_share) {
  // A pale hand opens walls and a dark one fills cells, but only the wrong maze does both.
  const bool opened = e.bare_walls + e.astray_edges / 2 > kHalfAWall + kStrayFlaws * e.found_edges;
  const bool filled = e.surplus_cells > kStrayTiles + kStrayTilesPerEdge * e.found_edges;
  // Half of a small maze can be found by chance in a large one.
  const double chance = std::min(kEdgesFoundByChance / (e.found_edges + 1), kMostDoubt);
  // Clear walls have only their edges to show.
  if (e.fit.walls.outlined)
    return e.found_share >= least_share + kMostDoubt &&
           e.astray_edges <= kMostAstrayInDoubt * e.found_edges;
  const double doubt = opened ? (filled || e.bare_walls >= kManyBareWalls ? kMostDoubt : chance)
                       : e.open_walls > kHalfAWall ? chance / 2
                                                   : 0;
  return e.found_share >= least_share + doubt &&
         e.astray_edges <= (opened ? kMostAstrayInDoubt : kMostAstray) * e.found_edges;
}

bool HasMostEdges(const Evidence& e) {
  return e.found_share >= kMostOfTheEdges && e.astray_edges <= kFewAstray * e.found_edges;
}

// A map that misses clear walls lays no wall on open floor, so only their lines tell.
bool LacksLines(const Evidence& e) {
  return e.fit.walls.outlined && e.found_share < kNearlyAllLines;
}

bool IsConvincing(const Evidence& e) {
  return HasMostEdges(e) && !LacksLines(e) &&
         e.open_walls < kHalfAWall + kStrayFlaws * e.found_edges;
}

// A hand makes cells look misloaded too, but a fit to another maze lays walls on its floor.
bool MayBeUnderAHand(const Evidence& e, const Board& board) {
  const bool no_tile_missing = e.misloaded_cells == e.surplus_cells;
  const bool opens_and_fills = e.open_walls > 2 && e.surplus_cells > 0;
  return e.bare_walls == 0 && !opens_and_fills &&
         e.misloaded_cells * 2 <= std::ssize(board.tiles) &&
         (HasMostEdges(e) || (no_tile_missing && e.found_share >= kEdgesBesideAHand));
}

bool IsFlawless(const Evidence& e) {
  return e.found_edges > 0 && !LacksLines(e) && e.astray_edges <= kStrayFlaws * e.found_edges &&
         e.open_walls < kHalfAWall && e.surplus_cells <= 0;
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

// How far from square the cells are at a point.
double Stretch(const CellMap& map, Point cell) {
  const LocalMap local = map.Around(cell);
  return std::abs(std::log(Length(local.x_step_px) / Length(local.y_step_px)));
}

// Whether the board's own tiles hide a sixth of the edges across either axis.
bool TilesHideMuch(const Board& solid, const MazeEdges& edges) {
  std::array<int, 2> balance{};
  for (const WallEdge& edge : edges.certain) {
    balance[edge.Axis()] +=
        solid.Contains(edge.open) && solid.IsWall(edge.open) ? kSeenPerHiddenEdge : -1;
  }
  return std::max(balance[0], balance[1]) > 0;
}

// A small maze has few edges to go by. So it is also sought as it looks with its tiles in place,
// and as it looks on a dark surround.
std::vector<MazeEdges> OtherLooks(const Board& board, const MazeEdges& edges) {
  std::vector<MazeEdges> looks;
  const bool tiny = edges.certain.size() < kEdgesOfATinyMaze;
  Board solid = board;
  for (const Tile& tile : board.tiles) solid.Set(tile.cell, Ground::kWall);
  if (!board.tiles.empty() && (tiny || TilesHideMuch(solid, edges))) {
    looks.push_back(ListEdges(solid));
    looks.back().counts_tiles = true;
  }
  if (!tiny) return looks;
  looks.push_back(edges);
  if (looks.size() == 2) looks.push_back(looks.front());
  for (MazeEdges& look : std::span(looks).subspan(looks.size() / 2)) {
    look.certain = look.all;
    std::erase_if(look.certain,
                  [](const WallEdge& edge) { return edge.kind == EdgeKind::kWallBorder; });
  }
  std::erase_if(looks, [](const MazeEdges& look) { return look.certain.empty(); });
  return looks;
}

class MazeSearch {
 public:
  MazeSearch(const FrameView& picture, const Board& board, const MazeEdges& edges,
             const VisionSettings& settings, bool knows_walls)
      : picture_(picture),
        board_(board),
        edges_(edges),
        settings_(settings),
        knows_walls_(knows_walls) {}

  // Fits a guess, and keeps it if it is plausible.
  Evidence Consider(const SeenMaze& guess, const MazeEdges& edges,
                    double least_share = kLeastEdgesFound) {
    const Evidence evidence = Weigh(picture_, board_, edges, FitRoughly(guess, edges));
    if (&edges == &edges_ && Merit(evidence) > Merit(nearest_)) nearest_ = evidence;
    // A fit that has slipped takes the lines of one face of a thin wall for those of the other.
    if (knows_walls_ && guess.walls.outlined &&
        std::abs(evidence.fit.walls.growth - guess.walls.growth) > kMostDriftOfLines_cells)
      return {};
    // The more a fit may bend the walls, the more of them it must show.
    if (!IsPlausible(evidence, least_share)) return evidence;
    if (evidence.fit.walls.IsUnusual() && !knows_walls_ && !HasMostEdges(evidence)) return evidence;
    if (!edges.counts_tiles ||
        evidence.misloaded_cells * kTilesPerMisloaded <= std::ssize(board_.tiles)) {
      Keep(evidence, candidates_);
      return evidence;
    }
    if (MayBeUnderAHand(evidence, board_)) Keep(evidence, reserves_);
    return {};
  }

  // Returns whether the picture has straight edges.
  bool ConsiderAllGuesses(const MazeEdges& edges, const WallShape& walls) {
    return GuessMaps(picture_, edges, walls, [&](const std::vector<CellMap>& guesses) {
      bool convinced = false;
      for (const CellMap& guess : guesses)
        convinced = IsConvincing(Consider({guess, walls}, edges)) || convinced;
      return convinced;
    });
  }

  // The best fit so far has found the picture's grid, even if it is the wrong fit.
  void ConsiderRelatives() {
    const Evidence best = nearest_;
    if (best.found_edges == 0 || IsFlawless(best) || best.fit.walls.outlined) return;
    for (const CellMap& relative : BestRelatives(picture_, board_, best.fit.map)) {
      if (Apart(relative, best.fit.map) > kSameFit_cells)
        Consider({relative, {best.fit.walls.growth}}, edges_);
    }
  }

  [[nodiscard]] bool IsConvinced() const { return std::ranges::any_of(candidates_, IsConvincing); }

  [[nodiscard]] bool KnowsShapeOfWalls() const {
    return IsConvinced() || std::ranges::any_of(candidates_, [](const Evidence& e) {
             return e.found_share >= kShareOfRightShape || IsFlawless(e);
           });
  }

  // The one fit that was chosen must agree with the rig file.
  [[nodiscard]] bool Contradicts(const CellMap& map, const std::optional<CellMap>& corners,
                                 bool may_have_moved) const {
    const Orientation orientation = map.OrientationAt(edges_.Centre());
    if (!corners) return settings_.orientation && settings_.orientation != orientation;
    const double slack = std::max(kRoughestCorners_cells,
                                  kRoughestCornersShare * std::max(board_.width, board_.height));
    return corners->OrientationAt(edges_.Centre()) != orientation ||
           (!may_have_moved && Apart(map, *corners) > slack);
  }

  [[nodiscard]] Registration Choose(const std::optional<CellMap>& hint,
                                    std::optional<Orientation> orientation) {
    if (candidates_.empty()) candidates_ = reserves_;
    if (candidates_.empty()) return Refusal(View::kWrongMaze);
    KeepBestByWalls();
    BreakTies(hint, hint ? hint->OrientationAt(edges_.Centre()) : orientation);
    if (candidates_.size() > 1) {
      return Refusal(IsConvinced() ? View::kAmbiguous : View::kWrongMaze);
    }
    const EdgeFit& rough = candidates_.front().fit;
    if (edges_.all.size() <= kEdgesPerRoughFit) return {View::kFound, rough};
    const Freedom freedom = rough.walls.parallax != 0     ? Freedom::kParallax
                            : rough.map.lens_per_px2 != 0 ? Freedom::kLens
                                                          : Freedom::kNone;
    return {View::kFound, FitToEdges(picture_, edges_, FirstEdges(edges_.all, kEdgesPerFinalFit),
                                     rough, freedom)};
  }

 private:
  [[nodiscard]] Registration Refusal(View view) const {
    return {view, nearest_.fit, nearest_.found_edges > 0};
  }

  // Of two fits that nearly coincide, only the better is kept.
  void Keep(const Evidence& evidence, std::vector<Evidence>& list) const {
    const auto twin = std::ranges::find_if(list, [&](const Evidence& kept) {
      return Apart(kept.fit.map, evidence.fit.map) < kSameFit_cells;
    });
    if (twin == list.end()) {
      list.push_back(evidence);
    } else if (evidence.found_edges + evidence.fit.support >
               twin->found_edges + twin->fit.support) {
      *twin = evidence;
    }
  }

  void KeepBestByWalls() {
    const auto demerit = [](const Evidence& e) { return -Merit(e); };
    KeepLeast(candidates_, demerit, kMeritSlack * Merit(std::ranges::max(candidates_, {}, Merit)));
    // Under glare or a hand, every fit has open walls, and a few more prove little.
    const double open = std::ranges::min(candidates_, {}, &Evidence::open_walls).open_walls;
    KeepLeast(candidates_, std::mem_fn(&Evidence::open_walls),
              kOpenWallSlack + std::min(open, kMostOpenWallSlack + kSlackPerOpenWall * open));
  }

  void BreakTies(const std::optional<CellMap>& hint, std::optional<Orientation> orientation) {
    const Point centre = edges_.Centre();
    Narrow(candidates_,
           [&](const Evidence& e) { return e.fit.map.OrientationAt(centre) == orientation; });
    if (hint) KeepLeast(candidates_, [&](const Evidence& e) { return Apart(e.fit.map, *hint); });
    KeepLeast(
        candidates_, [&](const Evidence& e) { return Stretch(e.fit.map, centre); }, kStretchSlack);
    const auto loaded = [&](const Evidence& e) {
      return e.misloaded_cells * 2 <= std::ssize(board_.tiles);
    };
    if (std::ranges::any_of(candidates_, loaded))
      KeepLeast(candidates_, std::mem_fn(&Evidence::misloaded_cells));
    Narrow(candidates_, [](const Evidence& e) { return e.surplus_cells <= 0; });

    // Of fits that are turned the same way, one that sits worse on the edges is no rival.
    const Evidence best = std::ranges::max(
        candidates_, {}, [](const Evidence& e) { return e.fit.support + e.found_edges; });
    std::erase_if(candidates_, [&](const Evidence& e) {
      const bool sits_worse =
          e.fit.support < kRivalShare * best.fit.support ||
          (e.fit.support < best.fit.support && Merit(e) < kRivalShare * Merit(best));
      return sits_worse && e.fit.map.OrientationAt(centre) == best.fit.map.OrientationAt(centre);
    });
  }
  [[nodiscard]] double Apart(const CellMap& a, const CellMap& b) const {
    return DistanceBetween(a, b, FirstEdges(edges_.all, kEdgesCompared));
  }

  // Lets the lens bend the map only where that clearly helps, since a bend extrapolates badly.
  [[nodiscard]] EdgeFit FitRoughly(const SeenMaze& guess, const MazeEdges& edges) const {
    const std::span<const WallEdge> sample = FirstEdges(edges.all, kEdgesPerRoughFit);
    EdgeFit fit = FitToEdges(picture_, edges, sample, guess);
    if (!knows_walls_ && !fit.walls.outlined && WallsLookClear(picture_, fit, edges)) {
      fit = FitToEdges(picture_, edges, sample,
                       {fit.map, {fit.walls.growth - kHalfLine_cells, true}});
    }
    if (fit.support <
        kHopelessSupport *
            std::min(sample.size(), edges.certain.size() * sample.size() / edges.all.size()))
      return fit;
    if (edges.certain.size() >= kFewestEdgesForParallax && fit.scatter > kTidyScatter_cells &&
        !knows_walls_ && !fit.walls.outlined) {
      const EdgeFit tall =
          FitToEdges(picture_, edges, sample, WithTallWalls(fit), Freedom::kParallax);
      if (tall.scatter < kMostScatterKept * std::min(fit.scatter, kUntidyScatter_cells) &&
          tall.support > kLeastGainOfParallax * fit.support &&
          std::abs(tall.walls.parallax) * std::max(board_.width, board_.height) / 2 >
              kLeastBlindStrip_cells)
        fit = tall;
    }
    if (edges.certain.size() < kFewestEdgesForLens) return fit;
    const EdgeFit bent = FitToEdges(picture_, edges, sample, fit, Freedom::kLens);
    return bent.support > kLeastGainOfLens * fit.support ? bent : fit;
  }

  [[nodiscard]] SeenMaze WithTallWalls(SeenMaze maze) const {
    if (maze.walls.parallax != 0) return maze;
    maze.walls.parallax =
        settings_.tiles_lie == TilePlane::kNear ? kFirstParallax : -kFirstParallax;
    maze.walls.axis = edges_.Centre();
    return maze;
  }

  const FrameView& picture_;
  const Board& board_;
  const MazeEdges& edges_;
  const VisionSettings& settings_;
  bool knows_walls_;  // Whether their shape comes from an earlier fit.
  Evidence nearest_;  // The best of all, plausible or not.
  std::vector<Evidence> candidates_;
  std::vector<Evidence> reserves_;  // Used only if there is no candidate.
};

}  // namespace

Registration Register(const FrameView& picture, const Board& board, const MazeEdges& edges,
                      const VisionSettings& settings, const std::optional<EdgeFit>& previous) {
  // Tiles that jump can hide many edges at once, and the maze is still where it was.
  if (previous && IsFlawless(Weigh(picture, board, edges, *previous)))
    return {View::kFound, *previous};
  std::optional<CellMap> corners;
  if (const auto corners_px = GivenCorners(settings)) {
    corners = MapFromCorners(board.width, board.height, *corners_px);
    corners->lens_centre_px = picture.Centre();
  }
  const std::optional<CellMap> hint = previous ? previous->map : corners;
  MazeSearch search(picture, board, edges, settings, previous.has_value());
  bool has_edges = false;
  std::vector<MazeEdges> other_looks = OtherLooks(board, edges);
  // The walls of a maze that has been found do not change, and a search holds up the control loop.
  for (const WallShape& walls : previous ? std::span(&previous->walls, 1)
                                         : std::span(kWallShapes.data(), kWallShapes.size())) {
    if (hint) {
      // A place that is already known needs less to be seen of it.
      const Evidence evidence = search.Consider({*hint, walls}, edges, kLeastEdgesAtKnownPlace);
      if (IsConvincing(evidence) && evidence.open_walls < kHalfAWall) break;
      if (edges.certain.front().kind != EdgeKind::kInner && corners) {
        return {View::kFound, {{*hint}}};  // There are no walls to check the corners against.
      }
    }
    has_edges = search.ConsiderAllGuesses(edges, walls) || has_edges;
    for (const MazeEdges& look : std::exchange(other_looks, {}))
      search.ConsiderAllGuesses(look, walls);
    search.ConsiderRelatives();
    if (search.KnowsShapeOfWalls() || !has_edges) break;
  }
  const Registration found = search.Choose(hint, settings.orientation);
  if (found.view == View::kFound &&
      search.Contradicts(found.fit.map, corners, previous.has_value())) {
    return {View::kMisplaced, found.fit, true};
  }
  return found.view == View::kWrongMaze && !has_edges ? Registration{View::kNoMaze} : found;
}

}  // namespace tiltd
