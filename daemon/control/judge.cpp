#include "daemon/control/judge.hpp"

#include <algorithm>
#include <cmath>

#include "vision/settings.hpp"

namespace tiltd {

bool ChecksColours(const VisionSettings& vision, Bonding bonding) {
  return vision.UsesColour() && bonding == Bonding::kUnlike;
}

Judge::Judge(const Board& board, double tolerance_cells, bool checks_colours)
    : board_(board), tolerance_cells_(tolerance_cells), checks_colours_(checks_colours) {
  const std::size_t roomy = 2 * board.tiles.size() + 64;
  mismatch_.missing.reserve(roomy);
  mismatch_.unexpected.reserve(roomy);
  on_board_.reserve(roomy);
  in_outlet_.reserve(roomy);
  leftovers_.reserve(roomy);
}

void Judge::Expect(std::vector<Tile> tiles, std::vector<Part> deliveries) {
  expected_ = std::move(tiles);
  deliveries_.clear();
  for (Part& part : deliveries) deliveries_.push_back({std::move(part)});
  knows_leftovers_ = false;
  approach_ = {};
  hidden_ = true;
}

bool Judge::IsCentredOn(const SeenTile& seen, Cell cell) const {
  return std::max(std::abs(seen.x - cell.x), std::abs(seen.y - cell.y)) <= tolerance_cells_;
}

bool Judge::Is(const SeenTile& seen, const Tile& expected) const {
  return IsCentredOn(seen, expected.cell) && (!checks_colours_ || seen.colour == expected.colour);
}

bool Judge::OutletHolds(Cell cell) const {
  return std::binary_search(in_outlet_.begin(), in_outlet_.end(), cell);
}

bool Judge::OutletHolds(const Part& part, Cell shift) const {
  return std::all_of(part.begin(), part.end(),
                     [&](const Tile& tile) { return OutletHolds(tile.cell + shift); });
}

bool Judge::CanReachOutlet(const SeenTile& tile) const {
  const int reach_cells = 1 + static_cast<int>(std::lround(2 * tile.moved_cells));
  for (int cells = 1; cells <= reach_cells; ++cells) {
    for (const Move move : kAllMoves) {
      if (board_.IsOutlet(tile.NearestCell() + Offset(move) * cells)) return true;
    }
  }
  return false;
}

void Judge::WatchApproach(const Observation& observation) {
  if (deliveries_.empty() || leftovers_.empty()) return;
  if (!observation.HasView() || !observation.hidden.empty()) return approach_.outside.reset();
  int outside = 0;
  int about_to_enter = 0;
  for (const SeenTile& tile : observation.tiles) {
    if (board_.IsOutlet(tile.NearestCell())) continue;
    ++outside;
    about_to_enter += CanReachOutlet(tile) ? 1 : 0;
  }
  // A tile that comes back into view makes up for one that went.
  const int gone = approach_.outside.value_or(outside) - outside;
  approach_.vanished += gone - std::clamp(gone, 0, approach_.about_to_enter);
  approach_.outside = outside;
  approach_.about_to_enter = about_to_enter;
  approach_.leftovers_left |= in_outlet_.size() < leftovers_.size();
}

// An earlier part that stays in the outlet looks just like this move's, and the new one may come to
// lie on top of it. Only tiles that are still on the way, or vanished there, tell them apart.
int Judge::TilesThatLeftoversMayHide(const Part& part) const {
  if (approach_.leftovers_left || leftovers_.size() < part.size() ||
      in_outlet_.size() >= leftovers_.size() + part.size()) {
    return 0;
  }
  const int on_the_way = std::max(0, Surplus());
  return std::min(on_the_way + std::max(0, approach_.vanished), static_cast<int>(part.size()));
}

// Parts that already lie in the outlet may stop this one short of the simulator's place.
void Judge::LookForDelivery(Delivery& delivery) {
  const Part& part = delivery.part;
  delivery.shift = {};
  if (const int absent = delivery.kept ? 0 : TilesThatLeftoversMayHide(part); absent > 0) {
    delivery.seen = false;
    for (int index = 0; index < absent; ++index) mismatch_.missing.push_back(part[index].cell);
    return;
  }
  delivery.seen = delivery.kept || OutletHolds(part, {});
  if (!leftovers_.empty() && in_outlet_.size() >= leftovers_.size() + part.size()) {
    for (auto first = in_outlet_.begin(); first != in_outlet_.end() && !delivery.seen; ++first) {
      delivery.shift = *first - part.front().cell;
      delivery.seen = OutletHolds(part, delivery.shift);
    }
  }
  if (delivery.seen) return;
  for (const Tile& tile : part) {
    if (!OutletHolds(tile.cell)) mismatch_.missing.push_back(tile.cell);
  }
}

void Judge::Look(const Observation& observation) {
  mismatch_.missing.clear();
  mismatch_.unexpected.clear();
  on_board_.clear();
  in_outlet_.clear();

  auto next = expected_.begin();
  for (const SeenTile& tile : observation.tiles) {
    const Cell cell = tile.NearestCell();
    for (; next != expected_.end() && next->cell < cell; ++next) {
      mismatch_.missing.push_back(next->cell);
    }
    if (next != expected_.end() && Is(tile, *next)) {
      ++next;
    } else if (board_.IsOutlet(cell)) {
      in_outlet_.push_back(cell);
      continue;
    } else {
      mismatch_.unexpected.push_back(cell);
    }
    on_board_.push_back(tile);
  }
  for (; next != expected_.end(); ++next) mismatch_.missing.push_back(next->cell);

  if (!knows_leftovers_) leftovers_ = in_outlet_;
  knows_leftovers_ |= observation.HasView();
  WatchApproach(observation);
  for (Delivery& delivery : deliveries_) LookForDelivery(delivery);

  // With tiles unaccounted for, anything that covers free cells may be covering them.
  const bool may_be_covered = !observation.hidden.empty() && Surplus() < 0;
  hidden_ = !observation.HasView() || may_be_covered ||
            std::any_of(mismatch_.missing.begin(), mismatch_.missing.end(),
                        [&](Cell cell) { return observation.IsHidden(cell); });
  if (!hidden_ && Surplus() < 0) ClaimStrays(observation);
}

// Missing tiles are not lost if just as many have turned up elsewhere on the outlet.
void Judge::ClaimStrays(const Observation& observation) {
  const auto is_stray = [&](const SeenTile& tile) {
    const Cell cell = tile.NearestCell();
    const auto covers = [&](const Delivery& delivery) {
      return std::any_of(delivery.part.begin(), delivery.part.end(), [&](const Tile& each) {
        return each.cell + (delivery.seen ? delivery.shift : Cell{}) == cell;
      });
    };
    return OutletHolds(cell) && !std::binary_search(leftovers_.begin(), leftovers_.end(), cell) &&
           std::none_of(deliveries_.begin(), deliveries_.end(), covers);
  };
  if (std::count_if(observation.tiles.begin(), observation.tiles.end(), is_stray) != -Surplus()) {
    return;
  }
  for (const SeenTile& tile : observation.tiles) {
    if (!is_stray(tile)) continue;
    on_board_.push_back(tile);
    mismatch_.unexpected.push_back(tile.NearestCell());
  }
}

void Judge::KeepDeliveries() {
  for (Delivery& delivery : deliveries_) delivery.kept = delivery.seen;
}

std::vector<Part> Judge::DeliveriesSeen() const {
  std::vector<Part> parts;
  for (const Delivery& delivery : deliveries_) {
    if (delivery.seen) parts.push_back(delivery.part);
  }
  return parts;
}

bool Judge::HasTileShortOfItsCell() const {
  return std::any_of(on_board_.begin(), on_board_.end(), [&](const SeenTile& tile) {
    const Cell cell = tile.NearestCell();
    return !IsCentredOn(tile, cell) &&
           std::ranges::find(mismatch_.missing, cell) != mismatch_.missing.end();
  });
}

int Judge::Surplus() const {
  return static_cast<int>(std::ssize(mismatch_.unexpected) - std::ssize(mismatch_.missing));
}

}  // namespace tiltd
