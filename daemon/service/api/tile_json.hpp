// Numbers, tiles and cells as the API spells them.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "planner/base/json.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

inline double Hundredths(double value) { return std::round(value * 100) / 100 + 0.0; }

inline Json TileJson(double x, double y, std::optional<Colour> colour) {
  return {{"x", Hundredths(x)},
          {"y", Hundredths(y)},
          {"colour", colour ? Json(std::string(1, Letter(*colour))) : Json()}};
}

inline Json TilesJson(const std::vector<Tile>& tiles) {
  Json list = Json::array();
  for (const Tile& tile : tiles) list.push_back(TileJson(tile.cell.x, tile.cell.y, tile.colour));
  return list;
}

inline Json CellsJson(const std::vector<Cell>& cells) {
  Json list = Json::array();
  for (const Cell cell : cells) list.push_back(Json::array({cell.x, cell.y}));
  return list;
}

}  // namespace tiltd
