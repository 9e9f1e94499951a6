// Cuts and trees against pulling the sides apart cell by cell.
#include <gtest/gtest.h>

#include <map>
#include <set>

#include "planner/analysis/runs.hpp"
#include "planner/analysis/shape_analysis.hpp"
#include "planner/cuts/any_cut.hpp"
#include "planner/cuts/bent_cuts.hpp"
#include "planner/cuts/sliding.hpp"
#include "planner/cuts/straight_cuts.hpp"
#include "planner/cuts/tile_by_tile.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kEveryCut = 10'000;
constexpr std::int64_t kAmpleWork = 1'000'000'000;

using SideCells = std::vector<Cell>;

// Pulls the rear side back one cell at a time.
bool PullsApart(std::span<const Cell> rear, std::span<const Cell> front, Move move,
                Bonding bonding) {
  const std::set<Cell> fixed(front.begin(), front.end());
  const CellBox all = BoxAround(BoxAround(rear), BoxAround(front));
  for (int k = 1; k <= all.width() + all.height(); ++k) {
    for (const Cell tile : rear) {
      const Cell pulled = tile - Offset(move) * k;
      const auto touches = [&](Move side) { return fixed.contains(pulled + Offset(side)); };
      if (fixed.contains(pulled)) return false;
      if ((bonding == Bonding::kAny || k % 2 == 0) && std::ranges::any_of(kAllMoves, touches))
        return false;
    }
  }
  return true;
}

bool IsValidTwoCut(std::span<const Cell> rear, std::span<const Cell> front, Move move,
                   Bonding bonding) {
  return IsConnected(MakeShape({rear.begin(), rear.end()})) &&
         IsConnected(MakeShape({front.begin(), front.end()})) &&
         PullsApart(rear, front, move, bonding);
}

// The first sides of the cuts, each of which must be valid.
std::set<SideCells> CheckedSides(const Shape& shape, const std::vector<TwoCut>& cuts,
                                 Bonding bonding) {
  std::set<SideCells> sides;
  for (const TwoCut& cut : cuts) {
    SideCells first = CellsOf(cut.first);
    SideCells both = CellsOf(cut.second);
    EXPECT_TRUE(IsValidTwoCut(first, both, cut.join, bonding)) << RowsOf(shape);
    both.insert(both.end(), first.begin(), first.end());
    std::sort(both.begin(), both.end());
    EXPECT_EQ(both, shape.cells);
    std::sort(first.begin(), first.end());
    sides.insert(first);
  }
  return sides;
}

// Calls visit(upper, lower) for each way to cut one stretch of bonds between two rows.
template <class Visit>
void ForEachChord(const Shape& shape, Visit visit) {
  const std::vector<CellBox> runs = RowRuns(shape.cells);
  const TileNeighbours neighbours = FindNeighbours(shape);
  ForEachStackedPair(runs, [&](int upper, int lower) {
    std::vector<bool> reached(shape.cells.size(), false);
    const auto start = std::ranges::find(shape.cells, runs[upper].min) - shape.cells.begin();
    FloodTiles(neighbours, static_cast<int>(start), reached, [&](int from, int to) {
      return !runs[upper].Contains(shape.cells[from]) || !runs[lower].Contains(shape.cells[to]);
    });
    const TwoCut cut = CutBetween(shape, reached);
    visit(CellsOf(cut.first), CellsOf(cut.second));
  });
}

// For a shape without holes.
int ShallowestStraightTree(const Shape& shape, std::map<SideCells, int>& known) {
  if (AnalyzeShape(shape).convex()) return 0;
  if (known.contains(shape.cells)) return known[shape.cells];
  int best = static_cast<int>(shape.cells.size());
  for (const Shape& view : {shape, Transposed(shape)}) {
    ForEachChord(view, [&](const SideCells& upper, const SideCells& lower) {
      if (!CanSlideOnto(RowRuns(upper), RowRuns(lower), Move::kDown, Bonding::kUnlike)) return;
      best = std::min(best, 1 + std::max(ShallowestStraightTree(MakeShape(upper), known),
                                         ShallowestStraightTree(MakeShape(lower), known)));
    });
  }
  return known[shape.cells] = best;
}

testing::AssertionResult IsSoundTree(const Shape& shape, const Decomposition& tree,
                                     Bonding bonding) {
  SideCells tiles = tree.tiles;
  std::sort(tiles.begin(), tiles.end());
  bool sound = tiles == shape.cells;
  for (const Decomposition::Node& node : tree.nodes) {
    const std::span<const Cell> part = tree.TilesOf(node);
    sound &= node.leaf() ? AnalyzeShape(MakeShape({part.begin(), part.end()})).convex()
                         : IsValidTwoCut(tree.TilesOf(tree.nodes[node.first]),
                                         tree.TilesOf(tree.nodes[node.second]), node.join, bonding);
  }
  return sound ? testing::AssertionSuccess() : testing::AssertionFailure() << RowsOf(shape);
}

Bonding BondingOfSeed(int seed) { return seed % 3 == 0 ? Bonding::kAny : Bonding::kUnlike; }

TEST(Sliding, RefusesACutThatBondsEarlyWithoutColliding) {
  const Shape shape = ShapeFromRows("###./#.##/##..");
  const std::vector<CellBox> tile = {{{1, 2}, {1, 2}}};
  SideCells rest = shape.cells;
  std::erase(rest, Cell{1, 2});
  EXPECT_FALSE(CanSlideOnto(tile, RowRuns(rest), Move::kLeft, Bonding::kUnlike));
  EXPECT_TRUE(CanSlideOnto(tile, RowRuns(rest), Move::kUp, Bonding::kUnlike));
}

TEST(Sliding, AgreesWithPullingCellByCell) {
  std::array<int, 2> verdicts{};
  for (int seed = 0; seed < SampleSize(3'000, 100'000); ++seed) {
    Random random(seed);
    const auto random_box = [&](int left) {
      const Cell corner{left + random.Between(-3, 3), random.Between(-5, 5)};
      return CellBox{corner, corner + Cell{random.Between(0, 3) / 2, random.Between(0, 2)}};
    };
    std::array<std::vector<CellBox>, 2> sides;
    for (int box = random.Between(2, 7); box-- > 0;) {
      const CellBox added = random_box(box % 2 * 2);
      const auto overlaps = [&](const CellBox& other) { return other.Overlaps(added); };
      if (std::ranges::none_of(sides[1 - box % 2], overlaps)) sides[box % 2].push_back(added);
    }
    if (sides[0].empty() || sides[1].empty()) continue;
    for (const Move move : kAllMoves) {
      const bool valid =
          PullsApart(CellsOf(sides[0]), CellsOf(sides[1]), move, BondingOfSeed(seed));
      ASSERT_EQ(CanSlideOnto(sides[0], sides[1], move, BondingOfSeed(seed)), valid) << seed;
      ++verdicts[valid ? 1 : 0];
    }
  }
  EXPECT_GT(std::ranges::min(verdicts), 2'000);
}

TEST(StraightCuts, AreExactlyTheValidChordsOfAShapeWithoutHoles) {
  for (int seed = 0; seed < SampleSize(60, 2'000); ++seed) {
    Random random(seed);
    const Shape shape = seed % 2 == 0 ? RandomBlob(random, 30) : RandomBranchingShape(random, 40);
    if (FindBackground(RowRuns(shape.cells), Corners::kConnect).regions > 1) continue;
    const Bonding bonding = BondingOfSeed(seed);
    std::set<SideCells> valid;
    ForEachChord(shape, [&](const SideCells& upper, const SideCells& lower) {
      if (PullsApart(upper, lower, Move::kDown, bonding)) valid.insert(upper);
    });
    WorkBudget budget(kAmpleWork);
    const auto cuts = FindStraightCuts(shape, bonding, CutLines::kAll, kEveryCut, budget);
    ASSERT_EQ(CheckedSides(shape, cuts, bonding), valid) << RowsOf(shape);
  }
}

TEST(StraightCuts, PassThroughHolesAndMayLeaveThemOnAnotherLine) {
  const Shape ring = ShapeFromRows("###/#.#/###");
  WorkBudget budget(kAmpleWork);
  const auto cuts =
      FindStraightCuts(ring, Bonding::kUnlike, CutLines::kAtReflexTiles, kEveryCut, budget);
  EXPECT_EQ(CheckedSides(ring, cuts, Bonding::kUnlike).size(), 4U);
}

TEST(BentCuts, AreValidAndGoBeyondTheStraightOnes) {
  int bent = 0;
  for (int seed = 0; seed < SampleSize(30, 600); ++seed) {
    Random random(seed);
    const Shape shape = seed % 2 == 0 ? RandomBlob(random, 30) : RandomHoledShape(random, 40);
    WorkBudget budget(kAmpleWork);
    const auto cuts = FindBentCuts(shape, BondingOfSeed(seed), kEveryCut, budget);
    EXPECT_FALSE(CheckedSides(shape, cuts, BondingOfSeed(seed)).empty()) << RowsOf(shape);
    bent += static_cast<int>(std::ranges::count(cuts, false, &TwoCut::straight));
  }
  EXPECT_GT(bent, 100);
}

TEST(AnyCut, ExistsExactlyWhenSomeSetOfTilesIsAValidSide) {
  std::vector<Shape> shapes = {ShapeFromRows("#"), ShapeFromRows("#####/#...#/#.###"),
                               ShapeFromRows("####/#..#/#.##/#.../###.")};
  Random random(1);
  for (int count = SampleSize(20, 400); count > 0; --count) shapes.push_back(RandomBlob(random, 9));
  for (const Shape& shape : shapes) {
    for (const Bonding bonding : {Bonding::kUnlike, Bonding::kAny}) {
      bool exists = false;
      for (unsigned set = 1; set + 1 < 1U << shape.cells.size() && !exists; ++set) {
        std::array<SideCells, 2> sides;
        for (std::size_t tile = 0; tile < shape.cells.size(); ++tile) {
          sides[set >> tile & 1].push_back(shape.cells[tile]);
        }
        exists = IsValidTwoCut(sides[1], sides[0], Move::kDown, bonding);
      }
      WorkBudget budget(kAmpleWork);
      const std::optional<TwoCut> cut = FindAnyCut(shape, bonding, budget);
      ASSERT_EQ(cut.has_value(), exists) << RowsOf(shape);
      if (cut) CheckedSides(shape, {*cut}, bonding);
    }
  }
}

TEST(Decompose, GivesValidCutsDownToConvexParts) {
  for (int seed = 0; seed < SampleSize(12, 300); ++seed) {
    Random random(seed);
    const auto style = seed % 4 == 1 ? CutStyle::kAny : CutStyle::kAuto;
    for (const Shape& shape : {RandomBlob(random, 70), RandomBranchingShape(random, 70),
                               RandomHoledShape(random, 90), RandomMonotoneShape(random, 70, 5)}) {
      const Decomposed decomposed = Decompose(shape, BondingOfSeed(seed), style);
      ASSERT_TRUE(decomposed.tree) << RowsOf(shape);
      ASSERT_TRUE(IsSoundTree(shape, *decomposed.tree, BondingOfSeed(seed)));
    }
  }
}

TEST(Decompose, FindsTheShallowestTreeOfASmallShape) {
  std::map<SideCells, int> known;
  for (int seed = 0; seed < SampleSize(40, 1'000); ++seed) {
    Random random(seed);
    const Shape shape = RandomBranchingShape(random, random.Between(10, 20));
    if (AnalyzeShape(shape).monotone()) continue;
    EXPECT_EQ(Decompose(shape, Bonding::kUnlike).tree.value().depth(),
              ShallowestStraightTree(shape, known))
        << RowsOf(shape);
  }
}

TEST(Decompose, TakesABentCutWhereNoStraightOneIsValid) {
  const Shape shape = ShapeFromRows(kOnlyABentCut);
  const Decomposed straight = Decompose(shape, Bonding::kUnlike, CutStyle::kStraight);
  EXPECT_FALSE(straight.tree);
  EXPECT_FALSE(straight.impossible);
  EXPECT_TRUE(
      IsSoundTree(shape, Decompose(shape, Bonding::kUnlike).tree.value(), Bonding::kUnlike));
}

TEST(Decompose, TakesBentCutsOnRequestWhereTheyGiveAShallowerTree) {
  const Shape shape = ShapeFromRows("..##./..#../####./#.###/..#..");
  EXPECT_EQ(Decompose(shape, Bonding::kUnlike).tree.value().depth(), 2);
  const Decomposition tree = Decompose(shape, Bonding::kUnlike, CutStyle::kAny).tree.value();
  EXPECT_TRUE(IsSoundTree(shape, tree, Bonding::kUnlike));
  EXPECT_EQ(tree.depth(), 1);
  EXPECT_FALSE(tree.nodes.front().straight);
}

TEST(Decompose, ProvesLockedHooksImpossibleWhateverHangsFromThem) {
  const Shape hooks = ShapeFromRows(kLockedHooks);
  const Shape with_tail =
      ShapeFromRows(std::string(kLockedHooks) + "/.........#/.....#.#.#/.....#####");
  for (const Shape& shape : {hooks, with_tail}) {
    const Decomposed decomposed = Decompose(shape, Bonding::kUnlike);
    EXPECT_FALSE(decomposed.tree);
    EXPECT_TRUE(decomposed.impossible);
    EXPECT_EQ(decomposed.stuck, hooks.cells);
  }
}

TEST(Decompose, LockedHooksProveNothingWhereOtherTilesConnectThem) {
  WorkBudget budget(kAmpleWork);
  EXPECT_FALSE(IsNeverCutVertically(RectangleShape(11, 10), ShapeFromRows(kLockedHooks).cells,
                                    Bonding::kUnlike, budget));
}

TEST(TileByTile, TakesOffOneTileWithEachCut) {
  for (const Shape& shape : {RectangleShape(4, 3), SpiralShape(7), ShapeFromRows("###/#.#/###")}) {
    const Decomposition tree = DecomposeTileByTile(shape, Bonding::kUnlike).tree.value();
    EXPECT_TRUE(IsSoundTree(shape, tree, Bonding::kUnlike));
    EXPECT_EQ(tree.depth(), std::ssize(shape.cells) - 1);
  }
}

}  // namespace
}  // namespace tiltd
