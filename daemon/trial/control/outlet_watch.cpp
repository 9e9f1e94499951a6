#include "daemon/trial/control/outlet_watch.hpp"

#include <algorithm>
#include <iterator>

namespace tiltd {
namespace {

constexpr double kMostCoverOfBareCell = 0.25;  // Dust, or the blur of a tile next door.

bool IsAmong(Cell cell, const std::vector<Cell>& sorted) {
  return std::binary_search(sorted.begin(), sorted.end(), cell);
}

}  // namespace

OutletWatch::OutletWatch(const Board& board) : board_(board) {
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      if (board.IsOutlet({x, y})) outlet_.push_back({x, y});
    }
  }
  earlier_.reserve(2 * outlet_.size());
  fresh_.reserve(2 * outlet_.size());
  unclaimed_.reserve(2 * outlet_.size());
}

void OutletWatch::Expect(const Simulator& before, Move move, std::vector<Part> parts) {
  const std::vector<Tile> tiles = before.Tiles();
  tiles_before_.clear();
  for (const Tile& tile : tiles) tiles_before_.push_back(tile.cell);
  deliveries_.clear();
  step_ = Offset(move);
  tiles_due_ = 0;
  for (Part& part : parts) {
    tiles_due_ += static_cast<int>(part.size());
    Delivery& delivery = deliveries_.emplace_back(Delivery{std::move(part)});
    delivery.seen.reserve(delivery.part.size());
  }
  knows_earlier_ = false;
  earlier_.clear();
  followers_.clear();
  if (deliveries_.empty()) return;
  for (const Part& part : before.Parts()) {
    if (auto follower = PartFollower::For(board_, part, move, tiles)) {
      followers_.push_back(std::move(*follower));
    }
  }
}

bool OutletWatch::IsInView(const Observation& observation) const {
  return observation.HasView() &&
         std::ranges::none_of(observation.hidden, [&](Cell cell) { return board_.IsOutlet(cell); });
}

bool OutletWatch::IsEmptyIn(const Observation& observation) const {
  return IsInView(observation) && std::ranges::all_of(outlet_, [&](Cell cell) {
           return observation.CoverOf(cell) <= kMostCoverOfBareCell;
         });
}

bool OutletWatch::CanConfirmIn(const Observation& observation) const {
  return IsEmptyIn(observation) || std::ranges::all_of(followers_, [&](const PartFollower& each) {
           return each.CanSeeItsWay(observation);
         });
}

bool OutletWatch::NeedsGentleStart() const {
  return std::ranges::any_of(followers_, &PartFollower::IsWaitingAtTheEdge);
}

void OutletWatch::NoteEarlierParts(const Observation& observation,
                                   const std::vector<Cell>& occupied) {
  if (IsEmptyIn(observation)) {
    earlier_.clear();
    knows_earlier_ = true;
  }
  if (knows_earlier_ || !IsInView(observation)) return;
  std::ranges::set_difference(occupied, tiles_before_, std::back_inserter(earlier_), std::less());
  knows_earlier_ = true;
}

// Earlier parts that have shifted, or a heap that has spread, fill bare cells too.
void OutletWatch::FindFreshCells(const std::vector<Cell>& occupied) {
  fresh_.clear();
  if (!knows_earlier_ || !std::ranges::includes(occupied, earlier_, std::less())) return;
  std::ranges::set_difference(occupied, earlier_, std::back_inserter(fresh_), std::less());
  if (std::ssize(fresh_) > tiles_due_) fresh_.clear();
}

// Takes the cells of the part, if they are all unclaimed when its first tile lies on `first`.
bool OutletWatch::Claim(Delivery& delivery, Cell first) {
  const Cell shift = first - delivery.part.front().cell;
  const auto is_unclaimed = [&](const Tile& tile) {
    return IsAmong(tile.cell + shift, unclaimed_);
  };
  if (!std::ranges::all_of(delivery.part, is_unclaimed)) return false;
  for (const Tile& tile : delivery.part) delivery.seen.push_back(tile.cell + shift);
  std::erase_if(unclaimed_, [&](Cell cell) { return IsAmong(cell, delivery.seen); });
  return true;
}

// Gives each of `cells` to at most one part. A part that is not found has no cells `seen`.
void OutletWatch::ShareOut(const std::vector<Cell>& cells) {
  unclaimed_ = cells;
  for (Delivery& delivery : deliveries_) {
    if (delivery.state != Delivery::State::kKept) delivery.seen.clear();
    std::erase_if(unclaimed_, [&](Cell cell) { return IsAmong(cell, delivery.seen); });
  }
  for (Delivery& delivery : deliveries_) {
    if (delivery.seen.empty()) Claim(delivery, delivery.part.front().cell);
  }
  if (earlier_.empty()) return;
  // Earlier parts may stop one short of the simulator's place.
  for (Delivery& delivery : deliveries_) {
    for (auto first = cells.begin(); first != cells.end() && delivery.seen.empty(); ++first) {
      Claim(delivery, *first);
    }
  }
}

// Tiles that have not bonded slide in as one part, and may separate only inside. A loose one then
// lies on a cell that was bare, or on something further along its lane.
bool OutletWatch::MayHaveComeApart(const Observation& observation) const {
  for (const Delivery& delivery : deliveries_) {
    for (const Cell start : delivery.seen) {
      for (Cell cell = start + step_; board_.IsOutlet(cell); cell = cell + step_) {
        if (IsAmong(cell, unclaimed_) || observation.IsHidden(cell)) return true;
      }
    }
  }
  return std::ranges::any_of(unclaimed_, [&](Cell cell) { return IsNewlyFilled(cell); });
}

void OutletWatch::Look(const Observation& observation, const std::vector<Cell>& occupied,
                       Pull pull) {
  using State = Delivery::State;
  NoteEarlierParts(observation, occupied);
  for (PartFollower& follower : followers_) follower.Look(observation, pull);
  FindFreshCells(occupied);
  ShareOut(fresh_);
  const auto is_found = [](const Delivery& delivery) { return !delivery.seen.empty(); };
  if (!std::ranges::all_of(deliveries_, is_found)) ShareOut(occupied);
  const bool were_followed = WereFollowedIn() && !MayHaveComeApart(observation);
  const bool has_lost_a_tile = std::ranges::any_of(followers_, &PartFollower::has_vanished);
  for (Delivery& delivery : deliveries_) {
    if (delivery.state == State::kKept) continue;
    const auto is_fresh = [&](Cell cell) { return IsAmong(cell, fresh_); };
    if (!is_found(delivery)) {
      delivery.state = State::kAbsent;
    } else if (were_followed || std::ranges::all_of(delivery.seen, is_fresh)) {
      delivery.state = State::kArrived;
    } else {
      delivery.state = has_lost_a_tile ? State::kAbsent : State::kInDoubt;
    }
  }
}

void OutletWatch::KeepDeliveries() {
  for (Delivery& delivery : deliveries_) {
    if (delivery.has_arrived()) delivery.state = Delivery::State::kKept;
  }
  for (PartFollower& follower : followers_) follower.NoteInterruption();
}

std::optional<std::vector<Cell>> OutletWatch::Earlier() const {
  return knows_earlier_ ? std::optional(earlier_) : std::nullopt;
}

bool OutletWatch::IsNewlyFilled(Cell cell) const {
  return knows_earlier_ && !IsAmong(cell, earlier_);
}

bool OutletWatch::WereFollowedIn() const {
  int tiles = 0;
  for (const PartFollower& follower : followers_) {
    if (follower.has_entered()) tiles += follower.tiles();
  }
  return tiles >= tiles_due_;
}

}  // namespace tiltd
