#include "tests/vision/support/scenes.hpp"

#include <fmt/core.h>

#include <set>

#include "planner/files/drawings.hpp"

namespace tiltd {
namespace {

template <class Visit>
void ForEachInBlock(const Board& board, Cell corner, Cell size, Visit visit) {
  for (int y = corner.y; y < corner.y + size.y; ++y) {
    for (int x = corner.x; x < corner.x + size.x; ++x) {
      if (board.Contains({x, y})) visit(Cell{x, y});
    }
  }
}

void LoadBlock(Board& board, Cell corner, Cell size, Random& random) {
  ForEachInBlock(board, corner, size, [&](Cell cell) {
    const bool taken = std::ranges::count(board.tiles, cell, &Tile::cell) > 0;
    if (taken || board.IsWall(cell)) return;
    board.tiles.push_back({cell, random.Chance(0.5) ? Colour::kRed : Colour::kBlue});
  });
  std::sort(board.tiles.begin(), board.tiles.end());
}

Cell RandomCell(Random& random, const Board& board, int inset) {
  return {random.Between(inset, board.width - 1 - inset),
          random.Between(inset, board.height - 1 - inset)};
}

double Miss(const SeenTile& seen, const PaintedTile& tile) {
  return std::max(std::abs(seen.x - tile.at.x), std::abs(seen.y - tile.at.y));
}

std::string PlaceOf(double x, double y) { return fmt::format("{:.2f},{:.2f}", x, y); }

bool TouchesHidden(const Observation& seen, Point at) {
  return std::ranges::any_of(seen.hidden, [&](Cell cell) {
    return std::max(std::abs(cell.x - at.x), std::abs(cell.y - at.y)) < 0.9;
  });
}

}  // namespace

Board MazeFrom(std::string_view drawing) { return ParseBoardDrawing(drawing, {"test"}); }

Board HopperMaze() {
  return MazeFrom(
      "######\n#R#O.#\n#R#O.#\n#R#O.#\n#R...#\n####.#\n##B#.#\n##B#.#\n##B#.#\n##B..#\n#R##.#\n"
      "#R##.#\n#R##.#\n#R...#\n######\n");
}

Board CarvedMaze(Random& random, int width, int height, int channel_width) {
  Board board = MakeBoard(width, height, Ground::kWall);
  const auto carve = [&](Cell cell) { board.Set(cell, Ground::kFree); };
  for (int path = 0; path < 2 + (width + height) / 25; ++path) {
    Cell at = RandomCell(random, board, 4);
    if (path % 2 == 0) {
      const Cell size{random.Between(1, 3), random.Between(2, 3)};
      ForEachInBlock(board, at, size, carve);
      LoadBlock(board, at, size, random);
    }
    for (int leg = 0; leg < 6; ++leg) {
      const Cell way = Offset(kAllMoves[leg % 2 + 2 * random.Between(0, 1)]);
      for (int steps = random.Between(3, (width + height) / 5); steps > 0; --steps) {
        ForEachInBlock(board, at, {channel_width, channel_width}, carve);
        at = {std::clamp(at.x + way.x, 1, width - 1 - channel_width),
              std::clamp(at.y + way.y, 1, height - 1 - channel_width)};
      }
    }
  }
  return board;
}

Board OpenMaze(Random& random, int width, int height) {
  Board board = MakeBoard(width, height, Ground::kFree);
  for (int wall = 0; wall < (width + height) / 4; ++wall) {
    const int length = random.Between(3, std::min(width, height) / 2);
    ForEachInBlock(board, RandomCell(random, board, 0),
                   wall % 2 == 0 ? Cell{length, 1} : Cell{1, length},
                   [&](Cell cell) { board.Set(cell, Ground::kWall); });
  }
  for (int block = 0; block < 6; ++block) {
    const Cell size{random.Between(1, 4), random.Between(1, 4)};
    LoadBlock(board, RandomCell(random, board, 0), size, random);
  }
  return board;
}

Board AnyMaze(Random& random, int turn) {
  if (turn % 4 == 0) return HopperMaze();
  const int width = random.Between(18, 45);
  const int height = random.Between(18, 45);
  return turn % 4 == 3 ? OpenMaze(random, width, height)
                       : CarvedMaze(random, width, height, turn % 4);
}

Trial RandomTrial(int seed) {
  Random random(seed);
  Board board = AnyMaze(random, seed);
  // Perspective makes the smallest cells about 5 pixels wide.
  const double pixels_per_cell =
      random.Chance(0.4) ? 5.3 : random.Uniform(5.3, seed % 4 == 0 ? 35 : 14);
  Style style = RandomStyle(random, pixels_per_cell);
  return {random, std::move(board), std::move(style)};
}

Observation SeeOnce(const Board& plan, const cv::Mat& image, const VisionSettings& settings) {
  return Tracker(plan, settings).Track(image);
}

std::vector<PaintedTile> Slid(const Board& board, std::vector<PaintedTile> tiles, Move move,
                              double cells) {
  const auto cell_of = [](const PaintedTile& tile) {
    return Cell{cvRound(tile.at.x), cvRound(tile.at.y)};
  };
  std::set<Cell> taken;
  for (const PaintedTile& tile : tiles) taken.insert(cell_of(tile));
  const Cell way = Offset(move);
  for (PaintedTile& tile : tiles) {
    int room = 0;
    for (Cell ahead = cell_of(tile) + way; !board.IsWall(ahead); ahead = ahead + way) {
      room += taken.contains(ahead) ? 0 : 1;
    }
    tile.at = tile.at + Point{1.0 * way.x, 1.0 * way.y} * std::min<double>(room, cells);
  }
  return tiles;
}

std::vector<PaintedTile> StuckBetweenCells(const Board& board, Random& random) {
  const Cell way = Offset(kAllMoves[random.Between(0, 3)]);
  std::set<Cell> taken;
  for (const Tile& tile : board.tiles) taken.insert(tile.cell);
  std::vector<PaintedTile> tiles = AtRest(board.tiles);
  const std::uint64_t seed = random.Next();
  for (std::size_t index = 0; index < tiles.size(); ++index) {
    Cell ahead = board.tiles[index].cell;
    while (taken.contains(ahead)) ahead = ahead + way;
    if (board.IsWall(ahead)) continue;
    // The same for all the tiles of a row.
    const double slide = Random(seed, board.IndexOf(ahead)).Between(0, 19) / 20.0;
    tiles[index].at = tiles[index].at + Point{1.0 * way.x, 1.0 * way.y} * slide;
  }
  return tiles;
}

testing::AssertionResult SeesJust(const Observation& seen, const std::vector<PaintedTile>& tiles,
                                  double tolerance) {
  if (!seen.HasView()) return testing::AssertionFailure() << "no view: " << Name(seen.view);
  for (const PaintedTile& tile : tiles) {
    const auto found = std::ranges::count_if(
        seen.tiles, [&](const SeenTile& each) { return Miss(each, tile) <= tolerance; });
    if (found == 1 || (found == 0 && TouchesHidden(seen, tile.at))) continue;
    testing::AssertionResult failure = testing::AssertionFailure();
    failure << "the tile at " << PlaceOf(tile.at.x, tile.at.y) << " is not seen once; nearby:";
    for (const SeenTile& each : seen.tiles) {
      if (Miss(each, tile) < 1.2) failure << " " << PlaceOf(each.x, each.y);
    }
    return failure;
  }
  for (const SeenTile& each : seen.tiles) {
    if (std::ranges::none_of(tiles,
                             [&](const auto& tile) { return Miss(each, tile) <= tolerance; })) {
      return testing::AssertionFailure() << "there is no tile at " << PlaceOf(each.x, each.y);
    }
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult SeesAll(const Observation& seen, const std::vector<PaintedTile>& tiles,
                                 double tolerance) {
  if (seen.hidden.empty()) return SeesJust(seen, tiles, tolerance);
  return testing::AssertionFailure() << seen.hidden.size() << " cells are hidden, from "
                                     << seen.hidden[0].x << "," << seen.hidden[0].y;
}

testing::AssertionResult HasColoursOf(const Observation& seen,
                                      const std::vector<PaintedTile>& tiles) {
  for (const SeenTile& each : seen.tiles) {
    const auto nearest =
        std::ranges::min_element(tiles, {}, [&](const auto& tile) { return Miss(each, tile); });
    if (nearest == tiles.end() || each.colour != nearest->colour) {
      return testing::AssertionFailure() << "the tile at " << PlaceOf(each.x, each.y) << " is "
                                         << (each.colour ? Letter(*each.colour) : '?');
    }
  }
  return testing::AssertionSuccess();
}

}  // namespace tiltd
