// Shapes for tests and benchmarks: drawn, enumerated and seeded.
#pragma once

#include <string_view>
#include <vector>

#include "planner/base/random.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

// Rows of '#' and '.', parted by '/'.
Shape ShapeFromRows(std::string_view rows);
std::string RowsOf(const Shape& shape, char between = '/');

// Every fixed polyomino of so many tiles.
const std::vector<Shape>& AllPolyominoes(int tiles);

Shape RandomConvexShape(Random& random, int most_tiles);
// Exactly so many tiles, in columns of up to `tallest` that wander up and down.
Shape RandomMonotoneShape(Random& random, int tiles, int tallest);
// Columns that all cross one row, so that the drawing stays small.
Shape RandomSkyline(Random& random, int tiles);
// A tree, one tile wide.
Shape RandomBranchingShape(Random& random, int tiles);
// A rectangle with rectangular holes that do not touch.
Shape RandomHoledShape(Random& random, int most_tiles);
// Grown tile by tile anywhere along its edge, so with holes and bays of any kind.
Shape RandomBlob(Random& random, int tiles);

Shape RectangleShape(int width, int height);
Shape SpiralShape(int side);

// Two hooks that hold each other, so that no cut is valid.
inline constexpr std::string_view kLockedHooks =
    "###########/#.........#/#.#######.#/#.#.....#.#/#.#.###.#.#/#.#...#.#.#/#.###.#.#.#/"
    "#.....#.#.#/#######.#.#/........###";

// The same with a few tiles changed, so that straight cuts alone cannot take it apart.
inline constexpr std::string_view kOnlyABentCut =
    "###########/#......#..#/#.#######.#/#.#....##.#/#.#.###.#.#/#.##.##...#/#.###.#.#.#/"
    "#.....#.#.#/#######.#.#/......#.###";

}  // namespace tiltd
