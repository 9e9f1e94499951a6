#include "daemon/trial/control/judge.hpp"

#include <algorithm>
#include <cmath>

#include "vision/settings.hpp"

namespace tiltd {
namespace {

constexpr double kPlainlyBare = 0.05;
constexpr double kPlainlyCovered = 0.85;

bool IsAnyPaled(const Observation& observation, const std::vector<Cell>& cells) {
  return std::ranges::any_of(cells, [&](Cell cell) {
    const double cover = observation.CoverOf(cell).value_or(0);
    return cover > kPlainlyBare && cover < kPlainlyCovered && observation.IsSuspect(cell);
  });
}

}  // namespace

bool ChecksColours(const VisionSettings& vision, Bonding bonding) {
  return vision.UsesColour() && bonding == Bonding::kUnlike;
}

Judge::Judge(const Board& board, double tolerance_cells, bool checks_colours)
    : board_(board),
      tolerance_cells_(tolerance_cells),
      checks_colours_(checks_colours),
      outlet_(board) {
  const std::size_t roomy = 2 * board.tiles.size() + 64;
  mismatch_.missing.reserve(roomy);
  mismatch_.unexpected.reserve(roomy);
  on_board_.reserve(roomy);
  in_outlet_.reserve(roomy);
  outlet_cells_held_.reserve(roomy);
}

void Judge::Expect(std::vector<Tile> tiles) {
  expected_ = std::move(tiles);
  hidden_ = true;
}

Simulator Judge::ExpectMove(const Simulator& before, Move move) {
  Simulator after = before;
  outlet_.Expect(before, move, after.Step(move));
  Expect(after.Tiles());
  return after;
}

bool Judge::IsCentredOn(const SeenTile& seen, Cell cell) const {
  return std::max(std::abs(seen.x - cell.x), std::abs(seen.y - cell.y)) <= tolerance_cells_;
}

bool Judge::Is(const SeenTile& seen, const Tile& expected) const {
  return IsCentredOn(seen, expected.cell) && (!checks_colours_ || seen.colour == expected.colour);
}

bool Judge::OutletHolds(Cell cell) const {
  return std::binary_search(outlet_cells_held_.begin(), outlet_cells_held_.end(), cell);
}

void Judge::ListAbsentTiles(const Delivery& delivery) {
  const Part& part = delivery.part;
  const int tiles_on_the_way = std::clamp(Surplus(), 0, static_cast<int>(part.size()));
  int absent = 0;
  for (const Tile& tile : part) {
    if (OutletHolds(tile.cell)) continue;
    mismatch_.missing.push_back(tile.cell);
    ++absent;
  }
  // Earlier parts may fill the other cells, but cannot stand in for tiles that are elsewhere.
  const int least_absent =
      std::max(tiles_on_the_way, delivery.state == Delivery::State::kAbsent ? 1 : 0);
  for (const Tile& tile : part) {
    const bool may_be_earlier = !outlet_.IsNewlyFilled(tile.cell) && OutletHolds(tile.cell);
    if (absent >= least_absent || !may_be_earlier) continue;
    mismatch_.missing.push_back(tile.cell);
    ++absent;
  }
  doubts_delivery_ |= absent == 0;
}

void Judge::Look(const Observation& observation, Pull pull) {
  mismatch_.missing.clear();
  mismatch_.unexpected.clear();
  on_board_.clear();
  in_outlet_.clear();
  outlet_cells_held_.clear();

  auto next = expected_.begin();
  for (const SeenTile& tile : observation.tiles) {
    const Cell cell = tile.NearestCell();
    for (; next != expected_.end() && next->cell < cell; ++next) {
      mismatch_.missing.push_back(next->cell);
    }
    if (next != expected_.end() && Is(tile, *next)) {
      ++next;
    } else if (board_.IsOutlet(cell)) {
      in_outlet_.push_back(tile);
      outlet_cells_held_.push_back(cell);
      continue;
    } else {
      mismatch_.unexpected.push_back(cell);
    }
    on_board_.push_back(tile);
  }
  for (; next != expected_.end(); ++next) mismatch_.missing.push_back(next->cell);

  outlet_.Look(observation, outlet_cells_held_, pull);
  doubts_delivery_ = false;
  for (const Delivery& delivery : outlet_.deliveries()) {
    if (!delivery.has_arrived()) ListAbsentTiles(delivery);
  }

  // With tiles unaccounted for, anything that covers free cells may be covering them, and the
  // edge of a hand can pass for a tile too many.
  const bool may_be_covered = !observation.hidden.empty() && (Surplus() != 0 || IsUndecided());
  hidden_ = !observation.HasView() || may_be_covered ||
            std::any_of(mismatch_.missing.begin(), mismatch_.missing.end(),
                        [&](Cell cell) { return observation.IsHidden(cell); });
  may_be_dazzled_ =
      IsAnyPaled(observation, mismatch_.missing) || IsAnyPaled(observation, mismatch_.unexpected);
  if (!hidden_ && Surplus() < 0) ClaimStrays(observation);
}

// Missing tiles are not lost if just as many have turned up elsewhere on the outlet.
void Judge::ClaimStrays(const Observation& observation) {
  const auto is_stray = [&](const SeenTile& tile) {
    const Cell cell = tile.NearestCell();
    const auto covers = [&](const Delivery& delivery) {
      return delivery.has_arrived() ? std::ranges::count(delivery.seen, cell) > 0
                                    : std::ranges::count(delivery.part, cell, &Tile::cell) > 0;
    };
    return OutletHolds(cell) && outlet_.IsNewlyFilled(cell) &&
           std::ranges::none_of(outlet_.deliveries(), covers);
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
