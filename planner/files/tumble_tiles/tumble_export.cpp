// Writes a plan as a TumbleTiles board.
#include <fmt/format.h>

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

#include "planner/base/text.hpp"
#include "planner/files/moves.hpp"
#include "planner/files/tumble_tiles/glues.hpp"
#include "planner/files/tumble_tiles/tumble_tiles.hpp"

namespace tiltd {
namespace {

// Without a colour, a wall.
void AppendTumbleTile(pugi::xml_node tile, std::optional<Colour> colour, Bonding bonding) {
  tile.append_child("Color").text() = !colour                  ? "686868"
                                      : colour == Colour::kRed ? "DD4438"
                                                               : "2F7DE1";
  const Glues glues = colour ? GluesOf(bonding, *colour) : Glues{};
  for (const Move side : {Move::kUp, Move::kDown, Move::kRight, Move::kLeft}) {
    const std::string& label = glues[static_cast<int>(side)];
    tile.append_child(kTumbleGlueElements[static_cast<int>(side)]).text() =
        label.empty() ? "None" : label.c_str();
  }
  tile.append_child("Concrete").text() = colour ? "False" : "True";
  tile.append_child("Label").text() = 0;
}

void AppendPlanAttributes(pugi::xml_node root, const Plan& plan, const std::string& outlets) {
  const auto add = [&](const char* name, const std::string& value) {
    if (!value.empty()) root.append_attribute(name) = value.c_str();
  };
  add(kTumbleNameAttribute, Printable(plan.name));
  add(kTumbleBondingAttribute, std::string(kBondingNames[static_cast<int>(plan.bonding)]));
  if (plan.tile_kind != TileKind::kGuided)
    add(kTumbleTileKindAttribute, std::string(Word(plan.tile_kind)));
  add(kTumbleMovesAttribute, FormatMoves(plan.moves));
  if (!plan.moves.empty()) add(kTumbleStepsAttribute, std::to_string(plan.steps));
  add(kTumbleCopiesAttribute, std::to_string(plan.copies));
  if (plan.target) {
    add(kTumbleTargetAttribute, fmt::to_string(fmt::join(DrawShape(*plan.target), "/")));
  }
  add(kTumbleOutletsAttribute, outlets);
}

void CheckFitsTumbleTiles(const Board& board) {
  const std::size_t count =
      board.tiles.size() + std::count_if(board.ground.begin(), board.ground.end(),
                                         [](Ground ground) { return ground != Ground::kFree; });
  if (count <= kMaxTumbleTiles && std::max(board.width, board.height) <= kMaxTumbleSide) return;
  throw InputError(
      fmt::format("the board is {} x {} with {} walls, tiles and outlets, past the "
                  "limit for TumbleTiles of {} a side and {} in all; use a smaller one",
                  board.width, board.height, count, kMaxTumbleSide, kMaxTumbleTiles));
}

}  // namespace

std::string FormatTumbleBoard(const Plan& plan) {
  const Board& board = plan.board;
  CheckFitsTumbleTiles(board);
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("TileConfiguration");
  // TumbleTiles finds these by position.
  pugi::xml_node size = root.append_child("BoardSize");
  pugi::xml_node functions = root.append_child("GlueFunction");
  pugi::xml_node previews = root.append_child("PreviewTiles");
  pugi::xml_node tiles = root.append_child("TileData");

  size.append_attribute("height") = board.height;
  size.append_attribute("width") = board.width;
  for (const std::string& label : GluesOf(plan.bonding, Colour::kRed)) {
    if (label.empty()) break;
    pugi::xml_node function = functions.append_child("Function");
    function.append_child("Labels").append_attribute("L1") = label.c_str();
    function.append_child("Strength").text() = 1;
    if (plan.bonding == Bonding::kAny) break;
  }
  for (const std::optional<Colour> colour :
       {std::optional<Colour>(), {Colour::kRed}, {Colour::kBlue}}) {
    AppendTumbleTile(previews.append_child("PrevTile"), colour, plan.bonding);
  }
  const auto place = [&](Cell cell, std::optional<Colour> colour) {
    pugi::xml_node tile = tiles.append_child("Tile");
    pugi::xml_node location = tile.append_child("Location");
    location.append_attribute("x") = cell.x;
    location.append_attribute("y") = cell.y;
    AppendTumbleTile(tile, colour, plan.bonding);
  };
  for (const Tile& tile : board.tiles) place(tile.cell, tile.colour);
  std::string outlets;
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      if (board.IsWall({x, y})) place({x, y}, std::nullopt);
      if (board.IsOutlet({x, y}))
        outlets += fmt::format("{}{},{}", outlets.empty() ? "" : " ", x, y);
    }
  }
  AppendPlanAttributes(root, plan, outlets);
  std::ostringstream text;
  document.save(text, " ");
  return std::move(text).str();
}

}  // namespace tiltd
