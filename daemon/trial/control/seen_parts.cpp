#include "daemon/trial/control/seen_parts.hpp"

#include <algorithm>
#include <set>

namespace tiltd {
namespace {

// Between the centres of two bonded tiles, with the camera's error.
constexpr double kLongestBond_cells = 1.16;
constexpr double kMostBondOffset_cells = 0.25;
constexpr double kMostSiteError_cells = 0.35;
constexpr int kSidesOfASquare = 4;

bool LieFaceToFace(const SeenTile& a, const SeenTile& b) {
  const Vec2 reach = PlaceOf(b) - PlaceOf(a);
  if (Length(reach) > kLongestBond_cells) return false;
  const auto faces = [&](const SeenTile& tile) {
    if (!tile.angle_deg) return true;
    const Vec2 straight = TurnedBack(reach, Heading(*tile.angle_deg * kDegree_rad));
    return std::min(std::abs(straight.x), std::abs(straight.y)) <= kMostBondOffset_cells;
  };
  return faces(a) && faces(b);
}

bool MayBond(const SeenTile& a, const SeenTile& b, Bonding bonding) {
  if (!a.colour || !b.colour) return bonding != Bonding::kNone;
  return Bonds(bonding, *a.colour, *b.colour);
}

// The mean direction of its bonds, within 45 degrees of 0.
double TiltOf_rad(std::span<const SeenTile> part) {
  Vec2 sum;
  for (std::size_t one = 0; one < part.size(); ++one) {
    for (std::size_t other = 0; other < one; ++other) {
      const Vec2 reach = PlaceOf(part[one]) - PlaceOf(part[other]);
      if (Gap_cells(reach, {}) > kLongestBond_cells || Length(reach) > kLongestBond_cells) continue;
      sum += Heading(kSidesOfASquare * std::atan2(reach.y, reach.x));
    }
  }
  return std::atan2(sum.y, sum.x) / kSidesOfASquare;
}

}  // namespace

void PartFinder::Find(std::span<const SeenTile> tiles, Bonding bonding) {
  waiting_.assign(tiles.begin(), tiles.end());
  std::ranges::sort(waiting_, {}, [](const SeenTile& tile) { return std::pair(tile.y, tile.x); });
  is_taken_.assign(tiles.size(), false);
  by_part_.clear();
  by_part_.reserve(tiles.size());  // The spans must stay valid.
  parts_.clear();
  const auto take = [&](std::size_t index) {
    is_taken_[index] = true;
    by_part_.push_back(waiting_[index]);
  };
  for (std::size_t seed = 0; seed < waiting_.size(); ++seed) {
    if (is_taken_[seed]) continue;
    const std::size_t first = by_part_.size();
    take(seed);
    for (std::size_t next = first; next < by_part_.size(); ++next) {
      const SeenTile& tile = by_part_[next];
      std::size_t near =
          std::ranges::lower_bound(waiting_, tile.y - kLongestBond_cells, {}, &SeenTile::y) -
          waiting_.begin();
      for (; near < waiting_.size() && waiting_[near].y <= tile.y + kLongestBond_cells; ++near) {
        const SeenTile& other = waiting_[near];
        if (!is_taken_[near] && LieFaceToFace(tile, other) && MayBond(tile, other, bonding)) {
          take(near);
        }
      }
    }
    parts_.push_back(std::span(by_part_).subspan(first));
  }
}

std::vector<Cell> StraightPart::CellsAt(Cell origin_cell) const {
  std::vector<Cell> cells = sites;
  for (Cell& cell : cells) cell = cell + origin_cell;
  return cells;
}

std::optional<StraightPart> Straighten(std::span<const SeenTile> part) {
  const double tilt_rad = TiltOf_rad(part);
  const double share = 1.0 / static_cast<double>(part.size());
  StraightPart straight{.tilt_deg = tilt_rad / kDegree_rad};
  std::vector<Vec2> errors;
  Vec2 mean_error;
  for (const SeenTile& tile : part) {
    const Vec2 arm = TurnedBack(PlaceOf(tile) - PlaceOf(part.front()), Heading(tilt_rad));
    const Vec2 site = ToVec2(straight.sites.emplace_back(NearestCell(arm)));
    mean_error += errors.emplace_back(arm - site) * share;
    straight.origin += (PlaceOf(tile) - site) * share;
  }
  const auto is_off = [&](Vec2 error) {
    return Gap_cells(error, mean_error) > kMostSiteError_cells;
  };
  const bool overlaps = std::set(straight.sites.begin(), straight.sites.end()).size() < part.size();
  if (overlaps || std::ranges::any_of(errors, is_off)) return std::nullopt;
  return straight;
}

}  // namespace tiltd
