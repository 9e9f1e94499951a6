// The walls of a maze as a laser leaves them.
#pragma once

#include <vector>

#include "planner/base/random.hpp"
#include "planner/model/board.hpp"
#include "planner/physics/physics_settings.hpp"
#include "planner/physics/plane.hpp"

namespace tiltd {

// A smaller bevel is none: Box2D cannot tell its ends apart.
inline constexpr double kLeastBevel_tiles = 0.005;

// A normal deviate, cut off at three standard deviations.
double Scatter(Random& random, double deviation);

// Closed outlines in cells, with the channel on the right hand when y is down. They are the cutter
// file's, with every face moved by its scatter and every jutting corner bevelled.
std::vector<std::vector<Vec2>> CutWalls(const Board& board, const PhysicsSettings& settings,
                                        double tile_mm, Random& random);

// For each cell, row by row: what the walls around it multiply a tile's drag by.
std::vector<double> ChannelDrags(const Board& board, const PhysicsSettings& settings);

}  // namespace tiltd
