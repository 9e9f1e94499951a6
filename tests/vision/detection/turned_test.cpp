// Tiles that have turned: alone, bonded and heaped.
#include <gtest/gtest.h>

#include "tests/support/paths.hpp"
#include "tests/vision/support/loose_tiles.hpp"
#include "tests/vision/support/scenes.hpp"

namespace tiltd {
namespace {

Board Pit() {
  return MazeFrom(
      "##############\n#........#...#\n#........#.#.#\n#........#.#.#\n#..........#.#\n"
      "#........###.#\n#........#...#\n#........#.###\n#........#...#\n##############\n");
}

struct Scores {
  int pictures = 0;
  int right = 0;
  int silently_wrong = 0;
  double worst_angle_deg = 0;
};

// `drop` adds the tiles of one picture. The plan has as many, in a row elsewhere.
template <class Drop>
Scores ScoreTurned(int pictures, double tolerance_cells, Drop drop) {
  Scores scores{pictures};
  for (int seed = 0; seed < pictures; ++seed) {
    Random random(seed, 15);
    Style style = RandomStyle(random, random.Uniform(6.5, 14));
    style.tile_size = 1;
    style.cut_wider = 0.1;
    style.blur_px = std::min(style.blur_px, 0.12 * style.pixels_per_cell);
    std::vector<PaintedTile> tiles;
    drop(random, tiles);
    const Observation seen = SeeOnce(Pit(), Paint(Pit(), tiles, style));
    if (const auto result = SeesAll(seen, tiles, tolerance_cells); !result) {
      std::printf("seed %d: %s\n", seed, result.message());
      const bool warned = !seen.HasView() || !seen.hidden.empty();
      if (!warned && seen.tiles.size() != tiles.size()) ++scores.silently_wrong;
      continue;
    }
    ++scores.right;
    for (const SeenTile& tile : seen.tiles) {
      const PaintedTile truth = std::ranges::min(tiles, {}, [&](const PaintedTile& each) {
        return Length(each.at - Point{tile.x, tile.y});
      });
      const double miss = std::remainder(tile.angle_deg.value_or(45) - truth.angle_deg, 90);
      scores.worst_angle_deg = std::max(scores.worst_angle_deg, std::abs(miss));
    }
  }
  std::printf("%d of %d right, %d miscounted in silence, angles within %.1f degrees\n",
              scores.right, pictures, scores.silently_wrong, scores.worst_angle_deg);
  return scores;
}

TEST(TurnedTiles, AChainAtAnyAngleIsPlacedTileByTileWithItsAngle) {
  const Scores scores = ScoreTurned(SampleSize(60, 600), 0.2, [](Random& random, auto& tiles) {
    const LoosePart chain = Chain(random.Between(1, 6), random.Uniform(-90, 90));
    DropPart(Pit(), chain, {0, 1.0 * random.Between(0, 1)}, 0.1, random, tiles);
  });
  EXPECT_GE(scores.right, 0.98 * scores.pictures);
  EXPECT_EQ(scores.silently_wrong, 0);
  EXPECT_LT(scores.worst_angle_deg, 15);
}

TEST(TurnedTiles, ABondedPartAtAnyAngleIsPlacedTileByTile) {
  const Scores scores = ScoreTurned(SampleSize(40, 400), 0.2, [](Random& random, auto& tiles) {
    DropPart(Pit(), RandomPart(random, random.Between(3, 14)), {-1, 0}, 0.1, random, tiles);
  });
  EXPECT_GE(scores.right, 0.95 * scores.pictures);
  EXPECT_LE(scores.silently_wrong, 0.01 * scores.pictures);
}

TEST(TurnedTiles, AHeapOfPartsIsCountedOrHidden) {
  const Scores scores = ScoreTurned(SampleSize(40, 400), 0.25, [](Random& random, auto& tiles) {
    for (int part = 0; part < 6; ++part) {
      DropPart(Pit(), RandomPart(random, random.Between(1, 4)), {-0.5, 1}, 0.1, random, tiles);
    }
  });
  EXPECT_GE(scores.right, 0.9 * scores.pictures);
  EXPECT_LE(scores.silently_wrong, 0.01 * scores.pictures);
}

}  // namespace
}  // namespace tiltd
