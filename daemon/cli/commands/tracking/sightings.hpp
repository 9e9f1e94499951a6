// One frame's observation as JSON, as CSV and in words.
#pragma once

#include <string>

#include "drivers/basics/frame.hpp"
#include "planner/model/board.hpp"
#include "vision/observation.hpp"
#include "vision/settings.hpp"

namespace tiltd {

inline constexpr std::string_view kSightingsCsvHeader =
    "frame,time_s,view,hidden_cells,id,x,y,colour\n";

std::string SightingJson(const Frame& frame, const Board& board, const Observation& seen);

// A row for each tile, or one row without a tile.
std::string SightingCsv(const Frame& frame, const Observation& seen);

std::string SightingLine(const Frame& frame, const Observation& seen);

// The board with what was seen on it, how it lies in the picture, and each tile's place.
std::string SightingInFull(const Board& board, const Observation& seen);

// The board as it comes nearest to fitting, with the walls marked whose edges do not show.
std::string NearMissInFull(const Frame& frame, const Board& board, const VisionSettings& vision,
                           const SeenMaze& near_miss);

}  // namespace tiltd
