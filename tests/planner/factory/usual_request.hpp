// What `tiltd plan` asks for on the default rig, and the shapes that it is measured on.
#pragma once

#include "planner/factory/factory.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {

// Walls of 0.5 mm and islands of 4 mm², with 0.5 mm tiles in a workspace of 43×62 mm.
inline FactoryRequest UsualRequest(TileKind tiles = TileKind::kFree, int copies = 4) {
  return {.rules = {.copies = copies,
                    .bonding = tiles == TileKind::kMagnets ? Bonding::kAny : Bonding::kUnlike,
                    .tiles = tiles,
                    .wall_cells = 2,
                    .least_island_cells = 16},
          .workspace = Cell{86, 124},
          .setup = {.kind = tiles}};
}

// So many of the 307 fixed polyominoes of up to 6 tiles, in a seeded order.
inline std::vector<Shape> SmallPolyominoes(int count) {
  std::vector<Shape> shapes;
  for (int tiles = 1; tiles <= 6; ++tiles) {
    shapes.insert(shapes.end(), AllPolyominoes(tiles).begin(), AllPolyominoes(tiles).end());
  }
  Random random(307);
  for (int index = 1; index < std::ssize(shapes); ++index) {
    std::swap(shapes[index], shapes[random.Between(0, index)]);
  }
  shapes.resize(count);
  return shapes;
}

// Of 7 to 14 tiles in turn; two in three are blobs, and the others trees.
inline std::vector<Shape> MiddlingShapes(int count) {
  std::vector<Shape> shapes;
  Random random(714);
  for (int index = 0; index < count; ++index) {
    const int tiles = 7 + index % 8;
    shapes.push_back(index % 3 == 2 ? RandomBranchingShape(random, tiles)
                                    : RandomBlob(random, tiles));
  }
  return shapes;
}

}  // namespace tiltd
