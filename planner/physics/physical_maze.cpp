// Loading, stepping, bonding, the well and accidents. The forces are in maze_forces.cpp.
#include "planner/physics/physical_maze.hpp"

#include <algorithm>
#include <set>

#include "planner/physics/bonds.hpp"
#include "planner/physics/cut_walls.hpp"
#include "planner/physics/dipoles.hpp"

namespace tiltd {
namespace {

constexpr double kMostEdgeError_tiles = 0.3;

int QuartersOfLoadedMagnet(Cell cell, const std::set<Cell>& loaded, Move north) {
  const auto has_neighbour = [&](Move side) {
    return loaded.contains(cell + Offset(side)) || loaded.contains(cell - Offset(side));
  };
  const Move across = kAllMoves[(static_cast<int>(north) + 1) % 4];
  const Move heading = !has_neighbour(north) && has_neighbour(across) ? across : north;
  return static_cast<int>(heading) - static_cast<int>(Move::kRight);
}

}  // namespace

double Weight_mT_m(const PhysicsSettings& physics) {
  constexpr double kGravity_m_s2 = 9.81;
  constexpr double kMu0_mT_m_per_A = 4e-4 * std::numbers::pi;
  return physics.sunk_density_kg_m3 * kGravity_m_s2 * kMu0_mT_m_per_A / physics.remanence_T;
}

// A field points away from a north pole, and toward a south pole.
Move NorthAtLoading(const Plan& plan) {
  if (plan.moves.empty()) return Move::kUp;
  return IsHorizontal(plan.moves.front()) ? Opposite(plan.moves.front()) : plan.moves.front();
}

// The pull goes with the volume and Stokes's drag with the edge.
double OpenSpeed_cells_s(const PhysicsSettings& physics, double tile_mm) {
  return physics.speed_mm_s * tile_mm / (kSpeedTile_mm * kSpeedTile_mm);
}

PhysicalMaze::PhysicalMaze(const Board& board, const MazeMaking& making, Random random)
    : board_(board),
      making_(making),
      speed_cells_s_(OpenSpeed_cells_s(making.physics, making.tile_mm)),
      weight_(Weight_mT_m(making.physics) / kSpeedPull_mT_m),
      askew_(Heading(making.physics.askew_deg * kDegree_rad)),
      walls_(CutWalls(board, making.physics, making.tile_mm, random)),
      channel_drags_(ChannelDrags(board, making.physics)),
      rigid_(walls_, making.physics, making.kind != TileKind::kGuided),
      within_bond_(board, kBondReach_cells),
      within_dipole_(board, making.physics.dipole_reach_tiles),
      extras_(board.tiles.size()),
      motions_(board.tiles.size()) {
  LoadTiles(random);
  BondTouchingTiles();
}

void PhysicalMaze::LoadTiles(Random& random) {
  const PhysicsSettings& physics = making_.physics;
  std::set<Cell> loaded;
  for (const Tile& tile : board_.tiles) loaded.insert(tile.cell);
  rigid_.parts.resize(board_.tiles.size());
  for (const Tile& tile : board_.tiles) {
    const double edge_error = Scatter(random, physics.tile_scatter_mm / making_.tile_mm);
    rigid_.tiles.push_back({.at = ToVec2(tile.cell), .colour = tile.colour});
    rigid_.builds.push_back(
        {.edge = 1 + std::clamp(edge_error, -kMostEdgeError_tiles, kMostEdgeError_tiles),
         .drag = std::exp(Scatter(random, physics.drag_scatter_percent / 100)),
         .quarters = making_.kind == TileKind::kMagnets
                         ? QuartersOfLoadedMagnet(tile.cell, loaded, making_.north)
                         : 0});
    rigid_.Form({static_cast<int>(rigid_.tiles.size()) - 1}, 0);
  }
}

void PhysicalMaze::Advance(double seconds, const FieldSource& field) {
  // Far below anything that moves a tile, and Box2D divides by the step.
  constexpr double kNoTime = 1e-9;
  bool field_is_new = true;
  for (double left = seconds * speed_cells_s_; left > kNoTime; field_is_new = false) {
    BondTouchingTiles();
    FindLoads(field, field_is_new);
    const double time = left / std::max(1.0, std::ceil(left / LongestStep()));
    Creep(time);
    if (field_is_new) DropIntoWell();
    left -= time;
  }
  if (!field_is_new) DropIntoWell();
  DescribeParts();
}

bool PhysicalMaze::WouldBond(int a, int b) const {
  // Side by side and opposed, two magnets are held by 0.08; at right angles by nothing.
  constexpr double kLeastHold = 0.04;
  const TileState& one = rigid_.tiles[a];
  const TileState& other = rigid_.tiles[b];
  const bool is_spoiled = extras_[a].spoiled || extras_[b].spoiled;
  if (making_.kind != TileKind::kMagnets) {
    return Bonds(making_.bonding, one.colour, other.colour) != is_spoiled;
  }
  const Vec2 moment = Heading(one.angle_rad);
  const Vec2 flux = DipoleOn(moment, Heading(other.angle_rad), one.at - other.at).flux;
  return !is_spoiled && (!has_dipoles() || Dot(moment, flux) > kLeastHold);
}

void PhysicalMaze::BondTouchingTiles() {
  const TileStates& states = rigid_.tiles;
  within_bond_.Index(states);
  bool any = false;
  for (int tile = 0; tile < std::ssize(states); ++tile) {
    if (states[tile].place != TilePlace::kInMaze || !rigid_.IsAwake(states[tile].part)) continue;
    within_bond_.Around(states[tile].at, [&](int other) {
      if (states[other].part == states[tile].part) return;
      const Vec2 reach = states[other].at - states[tile].at;
      if (Dot(reach, reach) > kBondReach_cells * kBondReach_cells) return;
      if (!WouldBond(tile, other) || !BondIfFacing(rigid_, tile, other, making_.physics)) return;
      motions_[states[tile].part] = {};
      any = true;
    });
  }
  if (any) PinStuckParts();
}

void PhysicalMaze::PinStuckParts() {
  for (const RigidPart& part : rigid_.parts) {
    if (part.tiles.empty()) continue;
    rigid_.Pin(part.tiles.front(),
               std::ranges::any_of(part.tiles, [&](int tile) { return extras_[tile].stuck; }));
  }
}

// The usual pull is many times a part's weight. It carries the part over the well, and then
// friction holds it to the far wall. So the part drops when that pull fades or turns.
void PhysicalMaze::DropIntoWell() {
  constexpr double kLeastHoldingShare = 0.5;
  const auto can_sink = [&](int tile) {
    return board_.IsOutlet(NearestCell(rigid_.tiles[tile].at)) && !extras_[tile].stuck;
  };
  for (int part = 0; part < std::ssize(motions_); ++part) {
    const std::vector<int>& members = rigid_.parts[part].tiles;
    Vec2& hold = motions_[part].well_hold;
    if (members.empty() || !std::ranges::all_of(members, can_sink)) {
      hold = {};
      continue;
    }
    const Vec2 pull = extras_[part].free_pull;
    if (Length(pull) > weight_ && Dot(pull, hold) >= kLeastHoldingShare * Dot(hold, hold)) {
      if (Length(pull) > Length(hold)) hold = pull;
      continue;
    }
    for (const int tile : dropped_.emplace_back(rigid_.Dissolve(part))) {
      rigid_.tiles[tile].place = TilePlace::kInWell;
    }
  }
}

void PhysicalMaze::SetStuck(int tile, bool stuck) {
  extras_.at(tile).stuck = stuck;
  PinStuckParts();
}

void PhysicalMaze::Knock(int tile, Vec2 cells) {
  const TileState& state = rigid_.tiles.at(tile);
  if (state.place != TilePlace::kInMaze) return;
  motions_[state.part].knock_cells += cells;
  rigid_.Wake(state.part);
}

void PhysicalMaze::Lose(int tile) {
  if (rigid_.tiles.at(tile).place != TilePlace::kInMaze) return;
  for (const int member : rigid_.parts[rigid_.tiles[tile].part].tiles) motions_[member] = {};
  BreakOut(rigid_, tile);
  rigid_.tiles[tile].place = TilePlace::kLost;
  PinStuckParts();
}

void PhysicalMaze::SpoilBonding(int tile) {
  extras_.at(tile).spoiled = true;
  if (rigid_.tiles[tile].place == TilePlace::kInMaze) rigid_.Wake(rigid_.tiles[tile].part);
}

}  // namespace tiltd
