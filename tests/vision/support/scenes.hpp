// Mazes to look at, and the comparison of what was seen with what was there.
#pragma once

#include <gtest/gtest.h>

#include "tests/vision/support/painter.hpp"
#include "vision/tracker.hpp"

namespace tiltd {

Board MazeFrom(std::string_view drawing);

// 6x15 cells, with three full hoppers.
Board HopperMaze();

// Solid wall with winding channels, and a packed hopper at the start of some.
Board CarvedMaze(Random& random, int width, int height, int channel_width);

// Thin walls on an open floor that reaches the border, and some blocks of tiles.
Board OpenMaze(Random& random, int width, int height);

// Hoppers, narrow channels, wide channels or open floor, by turns.
Board AnyMaze(Random& random, int turn);

// A random maze in a random style, from 5 pixels per cell, all from one seed.
struct Trial {
  Random random;
  Board board;
  Style style;
};
Trial RandomTrial(int seed);

// The first frame of a fresh tracker.
Observation SeeOnce(const Board& plan, const cv::Mat& image, const VisionSettings& settings = {});

// The tiles, which do not bond, after each has travelled at most `cells` toward its rest.
std::vector<PaintedTile> Slid(const Board& board, std::vector<PaintedTile> tiles, Move move,
                              double cells);

// Slides some tiles and rows of tiles part of the way into the free cells ahead of them.
std::vector<PaintedTile> StuckBetweenCells(const Board& board, Random& random);

// Every tile outside the hidden cells is seen within `tolerance` cells, and nothing else is.
testing::AssertionResult SeesJust(const Observation& seen, const std::vector<PaintedTile>& tiles,
                                  double tolerance = 0.2);

// The same, and no cell is hidden.
testing::AssertionResult SeesAll(const Observation& seen, const std::vector<PaintedTile>& tiles,
                                 double tolerance = 0.2);

// Every tile that is seen has the colour of the nearest true one.
testing::AssertionResult HasColoursOf(const Observation& seen,
                                      const std::vector<PaintedTile>& tiles);

}  // namespace tiltd
