#include "planner/physics/bonds.hpp"

#include <algorithm>
#include <map>
#include <optional>

namespace tiltd {
namespace {

// Lining up a long part swings its far end. A bond waits until that is too little to cross a wall.
constexpr double kMostSnap_cells = 0.45;

struct Seat {
  int tile;
  Cell site;
  int quarters;
};

// The side of `a`, on its part's grid, that `b` lies against.
std::optional<Cell> FacingSide(const RigidParts& rigid, int a, int b,
                               const PhysicsSettings& settings) {
  const TileState& one = rigid.tiles[a];
  const TileState& other = rigid.tiles[b];
  const double skew_rad = std::remainder(other.angle_rad - one.angle_rad, kRightAngle_rad);
  if (std::abs(skew_rad) > settings.bond_angle_deg * kDegree_rad) return std::nullopt;
  const Vec2 reach = TurnedBack(other.at - one.at, Heading(one.part_angle_rad + skew_rad / 2));
  const Cell side = std::abs(reach.x) > std::abs(reach.y) ? Cell{reach.x > 0 ? 1 : -1, 0}
                                                          : Cell{0, reach.y > 0 ? 1 : -1};
  const double gap = Dot(reach, ToVec2(side)) - (rigid.builds[a].edge + rigid.builds[b].edge) / 2;
  const double offset = std::abs(Cross(reach, ToVec2(side)));
  if (gap > settings.bond_gap_tiles || offset > settings.bond_offset_tiles) return std::nullopt;
  return side;
}

// The tiles of both parts on the grid of a's.
std::vector<Seat> SeatTogether(const RigidParts& rigid, int a, int b, Cell side) {
  const int quarters =
      NearestQuarters(rigid.tiles[b].part_angle_rad - rigid.tiles[a].part_angle_rad);
  std::vector<Seat> seats;
  for (const int tile : rigid.parts[rigid.tiles[a].part].tiles) {
    seats.push_back({tile, rigid.builds[tile].site, rigid.builds[tile].quarters});
  }
  for (const int tile : rigid.parts[rigid.tiles[b].part].tiles) {
    const Cell arm = QuarterTurned(rigid.builds[tile].site - rigid.builds[b].site, quarters);
    seats.push_back(
        {tile, rigid.builds[a].site + side + arm, rigid.builds[tile].quarters + quarters});
  }
  return seats;
}

// The angle at which the joined part moves its tiles least, unless that is still too far.
std::optional<double> SnapAngle(const RigidParts& rigid, const std::vector<Seat>& seats,
                                double near_rad) {
  double drag = 0;
  Vec2 site_sum;
  Vec2 at_sum;
  for (const Seat& seat : seats) {
    drag += rigid.builds[seat.tile].drag;
    site_sum += ToVec2(seat.site) * rigid.builds[seat.tile].drag;
    at_sum += rigid.tiles[seat.tile].at * rigid.builds[seat.tile].drag;
  }
  const auto arm = [&](const Seat& seat) { return ToVec2(seat.site) - site_sum * (1 / drag); };
  const auto reach = [&](const Seat& seat) {
    return rigid.tiles[seat.tile].at - at_sum * (1 / drag);
  };
  // Each part keeps its own angle as far as it can, so an offset slides shut and turns neither.
  double angle_sum = 0;
  double weight_sum = 0;
  for (const Seat& seat : seats) {
    const TileState& tile = rigid.tiles[seat.tile];
    if (tile.part != seat.tile) continue;
    const double weight = rigid.parts[tile.part].turning_drag;
    angle_sum += weight * std::remainder(tile.part_angle_rad - near_rad, kRightAngle_rad);
    weight_sum += weight;
  }
  const double angle_rad = near_rad + angle_sum / weight_sum;
  const Vec2 heading = Heading(angle_rad);
  for (const Seat& seat : seats) {
    if (Length(Turned(arm(seat), heading) - reach(seat)) > kMostSnap_cells) return std::nullopt;
  }
  return angle_rad;
}

}  // namespace

bool BondIfFacing(RigidParts& rigid, int a, int b, const PhysicsSettings& settings) {
  const std::optional<Cell> side = FacingSide(rigid, a, b, settings);
  if (!side) return false;
  std::vector<Seat> seats = SeatTogether(rigid, a, b, *side);
  std::sort(seats.begin(), seats.end(),
            [](const Seat& one, const Seat& other) { return one.site < other.site; });
  if (std::ranges::adjacent_find(seats, {}, &Seat::site) != seats.end()) return false;
  const std::optional<double> angle_rad = SnapAngle(rigid, seats, rigid.tiles[a].part_angle_rad);
  if (!angle_rad) return false;

  rigid.Dissolve(rigid.tiles[a].part);
  rigid.Dissolve(rigid.tiles[b].part);
  std::vector<int> members;
  for (const Seat& seat : seats) {
    rigid.builds[seat.tile].site = seat.site;
    rigid.builds[seat.tile].quarters = seat.quarters;
    members.push_back(seat.tile);
  }
  rigid.Form(std::move(members), *angle_rad);
  return true;
}

void BreakOut(RigidParts& rigid, int tile) {
  const double angle_rad = rigid.tiles[tile].part_angle_rad;
  std::map<Cell, int> left;
  for (const int other : rigid.Dissolve(rigid.tiles[tile].part)) {
    if (other != tile) left[rigid.builds[other].site] = other;
  }
  rigid.tiles[tile].part = tile;
  while (!left.empty()) {
    std::vector<int> piece = {left.extract(left.begin()).mapped()};
    for (std::size_t next = 0; next < piece.size(); ++next) {
      for (const Move move : kAllMoves) {
        const auto found = left.extract(rigid.builds[piece[next]].site + Offset(move));
        if (found) piece.push_back(found.mapped());
      }
    }
    rigid.Form(std::move(piece), angle_rad);
  }
}

}  // namespace tiltd
