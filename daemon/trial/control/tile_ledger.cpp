#include "daemon/trial/control/tile_ledger.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace tiltd {
namespace {

constexpr double kSameTile_cells = 0.3;
constexpr double kClearOfATile_cells = 0.8;
constexpr int kLeastRunUp_cells = 2;
constexpr double kFastestFollowed_cells = 3;   // Per frame.
constexpr double kFastestSharpTile_cells = 1;  // A faster one may be smeared out of sight.

std::uint8_t BitOf(Move move) { return 1U << static_cast<unsigned>(move); }

// Returns how many are kept. The others keep their memory for later use.
template <class Keep>
std::size_t MoveToFront(std::span<EnteringPart> parts, Keep keep) {
  return std::partition(parts.begin(), parts.end(), keep) - parts.begin();
}

bool HasTileNear(std::span<const SeenTile> tiles, const SeenTile& tile, double within_cells) {
  return std::ranges::any_of(tiles, [&](const SeenTile& other) {
    return Gap_cells(PlaceOf(other), PlaceOf(tile)) <= within_cells;
  });
}

// Tiles that lie on no one grid are no part at all, but so many loose tiles.
void AddArrival(std::span<const SeenTile> tiles, const Arrival& arrival, Accounts& accounts) {
  const auto add = [&](std::span<const SeenTile> part, std::vector<Cell> cells) {
    std::sort(cells.begin(), cells.end());
    ArrivedPart& added = accounts.arrived.emplace_back(
        ArrivedPart{{part.begin(), part.end()}, std::move(cells), arrival});
    if (!added.arrival.earlier || arrival.followed) return;
    // The part lies clear of the earlier tiles, even where both round to one cell.
    std::erase_if(*added.arrival.earlier,
                  [&](Cell cell) { return std::ranges::count(added.cells, cell) > 0; });
  };
  if (const std::optional<StraightPart> straight = Straighten(tiles)) {
    return add(tiles, straight->CellsAt(NearestCell(straight->origin)));
  }
  for (const SeenTile& tile : tiles) add({&tile, 1}, {tile.NearestCell()});
}

std::vector<Cell> NearestCellsOf(const std::vector<SeenTile>& tiles) {
  std::vector<Cell> cells;
  cells.reserve(tiles.size());
  for (const SeenTile& tile : tiles) cells.push_back(tile.NearestCell());
  std::sort(cells.begin(), cells.end());
  return cells;
}

}  // namespace

TileLedger::TileLedger(const Plan& plan)
    : plan_(plan),
      bonding_(plan.tile_kind == TileKind::kMagnets ? Bonding::kAny : plan.bonding),
      ways_in_(plan.board.ground.size()) {
  const Board& board = plan.board;
  // A part that drifts or topples may come in from the next lane.
  const auto mark_around = [&](Cell middle, Move move) {
    const Cell side = QuarterTurned(Offset(move), 1);
    for (const Cell cell : {middle - side, middle, middle + side}) {
      if (board.Contains(cell)) ways_in_[board.IndexOf(cell)] |= BitOf(move);
    }
  };
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      if (!board.IsOutlet({x, y})) continue;
      for (const Move move : kAllMoves) {
        const Cell step = Offset(move);
        for (Cell cell = Cell{x, y} - step; board.At(cell) == Ground::kFree; cell = cell - step) {
          mark_around(cell, move);
        }
        mark_around({x, y}, move);
      }
    }
  }
}

void TileLedger::StartTrial() {
  tiles_on_board_ = static_cast<int>(plan_.board.tiles.size());
  is_first_frame_ = true;
  knows_earlier_ = false;
  entering_count_ = 0;
}

// A part that hangs over a heap can be known only from before.
void TileLedger::StartStep() {
  const auto is_in_sight = [](const EnteringPart& part) {
    return !part.has_entered() && part.missed_frames() == 0;
  };
  entering_count_ = MoveToFront(std::span(entering_).first(entering_count_), is_in_sight);
  speed_cells_ = 0;
  most_whole_parts_ = 0;
  frames_apart_ = 0;
  has_vanished_ = false;
}

bool TileLedger::LeadsToOutlet(Cell cell, Move move) const {
  return plan_.board.Contains(cell) && (ways_in_[plan_.board.IndexOf(cell)] & BitOf(move)) != 0;
}

std::span<const EnteringPart> TileLedger::entering() const {
  return std::span(entering_).first(entering_count_);
}

int TileLedger::TilesEntered() const {
  int tiles = 0;
  for (const EnteringPart& part : entering()) {
    if (part.has_entered()) tiles += static_cast<int>(part.tiles().size());
  }
  return tiles;
}

bool TileLedger::HasLostTrack() const {
  return std::ranges::any_of(entering(), &EnteringPart::is_lost);
}

bool TileLedger::CanConfirmIn(const Observation& observation, Move move) const {
  const auto is_outlet = [&](Cell cell) { return plan_.board.IsOutlet(cell); };
  const auto is_on_the_way = [&](Cell cell) {
    return !is_outlet(cell) && LeadsToOutlet(cell, move);
  };
  const bool is_outlet_bare =
      std::ranges::none_of(observation.hidden, is_outlet) &&
      std::ranges::none_of(observation.tiles, is_outlet, &SeenTile::NearestCell);
  return observation.HasView() &&
         (is_outlet_bare || std::ranges::none_of(observation.hidden, is_on_the_way));
}

void TileLedger::NoteEarlierTiles() {
  const bool has_all_outside = std::ssize(outside_) == tiles_on_board_;
  if (has_all_outside || is_first_frame_ || inside_.empty()) {
    if (hides_outlet_ && !has_all_outside) return;
    knows_earlier_ = !hides_outlet_;
    earlier_ = inside_;
  }
  if (!std::exchange(is_first_frame_, false)) return;
  std::erase_if(earlier_, [&](const SeenTile& tile) {
    return std::ranges::count(plan_.board.tiles, tile.NearestCell(), &Tile::cell) > 0;
  });
}

// A shadow that comes and goes beside the outlet looks like a part that slides in. So a part that
// has been gone for a while must turn up where it was, or have some way to go.
bool TileLedger::IsCredible(std::span<const SeenTile> part, const Observation& observation,
                            Move move) const {
  return std::ranges::all_of(part, [&](const SeenTile& tile) {
    const auto was_there = [&](const EnteringPart& known) {
      return HasTileNear(known.tiles(), tile, kSameTile_cells);
    };
    const Cell cell = tile.NearestCell();
    bool has_run_up = true;
    for (int cells = 1; cells <= kLeastRunUp_cells; ++cells) {
      has_run_up &= !plan_.board.IsOutlet(cell + Offset(move) * cells);
    }
    return !observation.IsSuspect(cell) &&
           (has_run_up || std::ranges::any_of(entering(), was_there));
  });
}

// All tiles that have not entered are in plain sight, so those on their way are taken as they lie.
void TileLedger::TakeFreshSight(const Observation& observation, Move move) {
  finder_.Find(outside_, bonding_);
  const auto is_on_its_way = [&](std::span<const SeenTile> part) {
    return std::ranges::any_of(
        part, [&](const SeenTile& tile) { return LeadsToOutlet(tile.NearestCell(), move); });
  };
  const std::size_t whole = plan_.target ? plan_.target->cells.size() : 0;
  int whole_parts = 0;
  for (const EnteringPart& part : entering()) {
    whole_parts += part.has_entered() && part.tiles().size() == whole ? 1 : 0;
  }
  for (const std::span<const SeenTile> part : finder_.parts()) {
    whole_parts += part.size() == whole ? 1 : 0;
    if (HasLostTrack() && is_on_its_way(part) && !IsCredible(part, observation, move)) return;
  }
  has_vanished_ = false;
  most_whole_parts_ = std::max(most_whole_parts_, whole_parts);
  frames_apart_ = whole_parts < most_whole_parts_ ? frames_apart_ + 1 : 0;
  if (frames_apart_ > 0 && frames_apart_ <= kMostMisreadFrames) return;

  const std::span in_use = std::span(entering_).first(entering_count_);
  entering_count_ = MoveToFront(in_use, std::mem_fn(&EnteringPart::has_entered));
  for (const std::span<const SeenTile> part : finder_.parts()) {
    if (!is_on_its_way(part)) continue;
    if (entering_count_ == entering_.size()) entering_.emplace_back();
    entering_[entering_count_++].Restart(part);
  }
}

void TileLedger::Look(const Observation& observation, Move move) {
  const auto is_outlet = [&](Cell cell) { return plan_.board.IsOutlet(cell); };
  has_view_ = observation.HasView();
  hides_outlet_ = !has_view_ || std::ranges::any_of(observation.hidden, is_outlet);
  hides_maze_ = !has_view_ || !std::ranges::all_of(observation.hidden, is_outlet);
  outside_.clear();
  inside_.clear();
  for (const SeenTile& tile : observation.tiles) {
    (is_outlet(tile.NearestCell()) ? inside_ : outside_).push_back(tile);
  }
  NoteEarlierTiles();
  countable_ = knows_earlier_ && earlier_.empty() ? observation.tiles : outside_;

  const double speed_cells = std::exchange(speed_cells_, 0);
  for (EnteringPart& part : std::span(entering_).first(entering_count_)) {
    if (!has_vanished_) part.Look(plan_.board, observation, move, speed_cells);
    speed_cells_ = std::clamp(part.advance_cells(), speed_cells_, kFastestFollowed_cells);
  }
  const int unseen = tiles_on_board_ - TilesEntered() - static_cast<int>(outside_.size());
  if (has_view_ && unseen == 0) TakeFreshSight(observation, move);
  has_vanished_ |= could_miss_a_tile_ && unseen > 0 && !hides_maze_;
  could_miss_a_tile_ = has_view_ && unseen == 0 && !MayEnterInNextFrame();
}

bool TileLedger::MayEnterInNextFrame() const {
  const double reach_cells = kSameTile_cells + 2 * speed_cells_;
  const auto is_at_the_edge = [&](const SeenTile& tile) {
    return std::ranges::any_of(kAllMoves, [&](Move way) {
      return plan_.board.IsOutlet(NearestCell(PlaceOf(tile) + ToVec2(Offset(way)) * reach_cells));
    });
  };
  return speed_cells_ > kFastestSharpTile_cells || std::ranges::any_of(outside_, is_at_the_edge);
}

std::optional<Accounts> TileLedger::ReckonByOutlet() const {
  if (!knows_earlier_ || hides_outlet_) return std::nullopt;
  const auto is_still_there = [&](const SeenTile& tile) {
    return HasTileNear(inside_, tile, kSameTile_cells);
  };
  if (!std::ranges::all_of(earlier_, is_still_there)) return std::nullopt;
  std::vector<SeenTile> ours = outside_;
  for (const SeenTile& tile : inside_) {
    if (!HasTileNear(earlier_, tile, kClearOfATile_cells)) ours.push_back(tile);
  }
  if (std::ssize(ours) != tiles_on_board_) return std::nullopt;

  Accounts accounts{Accounts::State::kBalanced};
  PartFinder finder;
  finder.Find(ours, bonding_);
  for (const std::span<const SeenTile> part : finder.parts()) {
    const auto is_outlet = [&](Cell cell) { return plan_.board.IsOutlet(cell); };
    if (std::ranges::all_of(part, is_outlet, &SeenTile::NearestCell)) {
      AddArrival(part, {NearestCellsOf(earlier_), false}, accounts);
    } else {
      accounts.on_board.insert(accounts.on_board.end(), part.begin(), part.end());
    }
  }
  return accounts;
}

std::optional<Accounts> TileLedger::ReckonByFollowing() const {
  Accounts accounts{Accounts::State::kBalanced, outside_};
  // Whether pieces have joined on top of a heap, no one can see.
  const std::size_t whole = plan_.target ? plan_.target->cells.size() : 0;
  std::size_t tiles_in_pieces = 0;
  for (const EnteringPart& part : entering()) {
    if (part.has_entered() && part.tiles().size() < whole) tiles_in_pieces += part.tiles().size();
  }
  if (whole > 0 && tiles_in_pieces >= whole && !HasComeApart()) return std::nullopt;

  Arrival arrival{.followed = true};
  if (knows_earlier_) arrival.earlier = NearestCellsOf(earlier_);
  for (const EnteringPart& part : entering()) {
    if (part.has_entered()) {
      AddArrival(part.tiles(), arrival, accounts);
    } else if (part.missed_frames() == 0) {
      std::ranges::copy_if(
          part.tiles(), std::back_inserter(accounts.on_board),
          [&](Cell cell) { return plan_.board.IsOutlet(cell); }, &SeenTile::NearestCell);
    }
  }
  if (std::ssize(accounts.on_board) + TilesEntered() != tiles_on_board_) return std::nullopt;
  return accounts;
}

bool TileLedger::is_hidden() const {
  return !has_view_ || (hides_maze_ && std::ssize(outside_) + TilesEntered() != tiles_on_board_);
}

Accounts TileLedger::Reckon() const {
  using State = Accounts::State;
  if (!has_view_) return {};
  const bool was_bare = knows_earlier_ && earlier_.empty();
  // Pieces that went in one by one may lie there as the whole part would.
  const bool came_apart = HasComeApart();
  std::optional<Accounts> accounts = was_bare && !came_apart ? ReckonByOutlet() : std::nullopt;
  // What a bare outlet shows outranks what was followed into it, unless it has sunk out of sight.
  const bool shows_too_few = was_bare && !hides_outlet_ && !inside_.empty() &&
                             std::ssize(inside_) + std::ssize(outside_) < tiles_on_board_;
  if (!accounts && !has_vanished_ && !shows_too_few) accounts = ReckonByFollowing();
  if (!accounts && !came_apart && !HasLostTrack() && !has_vanished_) accounts = ReckonByOutlet();
  if (accounts) return *accounts;

  if (hides_maze_) return {State::kHidden, outside_};
  const std::ptrdiff_t seen =
      std::ssize(outside_) + (was_bare && !hides_outlet_ ? std::ssize(inside_) : TilesEntered());
  if (std::ssize(outside_) > tiles_on_board_) return {State::kSurplus, outside_};
  const bool is_short = has_vanished_ || (was_bare && !hides_outlet_);
  return {seen < tiles_on_board_ && is_short ? State::kShort : State::kInDoubt, outside_};
}

void TileLedger::Settle(const Accounts& accounts) {
  if (accounts.arrived.empty()) return;
  for (const ArrivedPart& part : accounts.arrived) {
    tiles_on_board_ -= static_cast<int>(part.tiles.size());
    earlier_.insert(earlier_.end(), part.tiles.begin(), part.tiles.end());
  }
  StartStep();
}

}  // namespace tiltd
