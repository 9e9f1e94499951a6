#include "tests/support/sample_shapes.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "planner/analysis/cell_box.hpp"

namespace tiltd {
namespace {

template <class Allowed>
Shape GrowShape(Random& random, int tiles, Allowed allowed) {
  std::vector<Cell> cells = {{}};
  std::set<Cell> taken = {Cell{}};
  while (std::ssize(cells) < tiles) {
    const Cell next = cells[random.Between(0, static_cast<int>(cells.size()) - 1)] +
                      Offset(kAllMoves[random.Between(0, 3)]);
    if (allowed(next, taken) && taken.insert(next).second) cells.push_back(next);
  }
  return MakeShape(std::move(cells));
}

// Values that fall to a random place and rise after it.
std::vector<int> RandomValley(Random& random, int width) {
  std::vector<int> values(width, 0);
  const int lowest = random.Between(0, width - 1);
  const int steepest = random.Between(1, 3);
  for (int x = lowest + 1; x < width; ++x) values[x] = values[x - 1] + random.Between(0, steepest);
  for (int x = lowest - 1; x >= 0; --x) values[x] = values[x + 1] + random.Between(0, steepest);
  return values;
}

}  // namespace

Shape ShapeFromRows(std::string_view rows) {
  std::vector<Cell> cells;
  Cell cell;
  for (const char letter : rows) {
    if (letter == '#') cells.push_back(cell);
    cell = letter == '/' ? Cell{0, cell.y + 1} : Cell{cell.x + 1, cell.y};
  }
  return MakeShape(std::move(cells));
}

std::string RowsOf(const Shape& shape, char between) {
  std::string rows;
  for (const std::string& row : DrawShape(shape)) rows += row + between;
  rows.pop_back();
  return rows;
}

const std::vector<Shape>& AllPolyominoes(int tiles) {
  static std::map<int, std::vector<Shape>> known = {{1, {ShapeFromRows("#")}}};
  if (known.contains(tiles)) return known[tiles];
  std::set<std::vector<Cell>> grown;
  for (const Shape& smaller : AllPolyominoes(tiles - 1)) {
    for (const Cell cell : smaller.cells) {
      for (const Move move : kAllMoves) {
        std::vector<Cell> cells = smaller.cells;
        cells.push_back(cell + Offset(move));
        cells = MakeShape(std::move(cells)).cells;
        if (std::ssize(cells) == tiles) grown.insert(std::move(cells));
      }
    }
  }
  for (const std::vector<Cell>& cells : grown) known[tiles].push_back(MakeShape(cells));
  return known[tiles];
}

Shape RandomConvexShape(Random& random, int most_tiles) {
  for (;;) {
    const int width = random.Between(1, 30);
    const int height = random.Between(1, 40);
    const std::vector<int> above = RandomValley(random, width);
    const std::vector<int> below = RandomValley(random, width);
    std::vector<Cell> cells;
    ForEachCell({{}, {width - 1, height - 1}}, [&](Cell cell) {
      if (cell.y >= above[cell.x] && cell.y < height - below[cell.x]) cells.push_back(cell);
    });
    Shape shape = MakeShape(std::move(cells));
    if (std::ssize(shape.cells) <= most_tiles && IsConnected(shape)) return shape;
  }
}

Shape RandomMonotoneShape(Random& random, int tiles, int tallest) {
  std::vector<Cell> cells;
  for (int x = 0, top = 0, height = 1; std::ssize(cells) < tiles; ++x) {
    const int next = std::min<int>(random.Between(1, tallest), tiles - std::ssize(cells));
    top += random.Between(1 - next, height - 1);
    height = next;
    for (int y = top; y < top + height; ++y) cells.push_back({x, y});
  }
  return MakeShape(std::move(cells));
}

Shape RandomSkyline(Random& random, int tiles) {
  constexpr int kMostReach = 10;
  std::vector<Cell> cells;
  for (int x = 0; std::ssize(cells) < tiles; ++x) {
    const int top = -random.Between(0, kMostReach);
    for (int y = random.Between(0, kMostReach); y >= top; --y) cells.push_back({x, y});
  }
  return MakeShape(std::move(cells));
}

Shape RandomBranchingShape(Random& random, int tiles) {
  return GrowShape(random, tiles, [](Cell next, const std::set<Cell>& taken) {
    return std::ranges::count_if(
               kAllMoves, [&](Move move) { return taken.contains(next + Offset(move)); }) == 1;
  });
}

Shape RandomHoledShape(Random& random, int most_tiles) {
  const int width = random.Between(3, std::min(20, most_tiles / 3));
  const int height = random.Between(3, std::min(20, most_tiles / width));
  std::vector<Cell> cells = RectangleShape(width, height).cells;
  std::vector<CellBox> holes;
  for (int tries = random.Between(1, 20); tries > 0; --tries) {
    const Cell corner{random.Between(1, width - 2), random.Between(1, height - 2)};
    const CellBox hole{corner,
                       {random.Between(corner.x, std::min(width - 2, corner.x + 3)),
                        random.Between(corner.y, std::min(height - 2, corner.y + 3))}};
    const auto touches = [&](const CellBox& other) { return other.Grown(1).Overlaps(hole); };
    if (std::ranges::any_of(holes, touches)) continue;
    holes.push_back(hole);
    std::erase_if(cells, [&](Cell cell) { return hole.Contains(cell); });
  }
  return MakeShape(std::move(cells));
}

Shape RandomBlob(Random& random, int tiles) {
  // Most tiles that would fill a nook are refused, which leaves the blob ragged.
  return GrowShape(random, tiles, [&](Cell next, const std::set<Cell>& taken) {
    const auto has = [&](Move move) { return taken.contains(next + Offset(move)); };
    return std::ranges::count_if(kAllMoves, has) == 1 || random.Chance(0.1);
  });
}

Shape RectangleShape(int width, int height) {
  return MakeShape(CellsOf(std::array{CellBox{{}, {width - 1, height - 1}}}));
}

Shape SpiralShape(int side) {
  std::vector<Cell> cells = {{}};
  for (int arm = 0, length = side - 1; length > 0; ++arm) {
    for (int step = 0; step < length; ++step) {
      cells.push_back(cells.back() + Offset(kAllMoves[(arm + 1) % 4]));
    }
    if (arm > 0 && arm % 2 == 0) length -= 2;
  }
  return MakeShape(std::move(cells));
}

}  // namespace tiltd
