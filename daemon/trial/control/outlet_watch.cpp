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
}

void OutletWatch::Expect(const Simulator& before, Move move, std::vector<Part> parts) {
  const std::vector<Tile> tiles = before.Tiles();
  tiles_before_.clear();
  for (const Tile& tile : tiles) tiles_before_.push_back(tile.cell);
  deliveries_.clear();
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

// Earlier parts may stop this one short of the simulator's place.
bool OutletWatch::Find(Delivery& delivery, const std::vector<Cell>& cells) const {
  const auto lies_at = [&](Cell first) {
    delivery.seen.clear();
    for (const Tile& tile : delivery.part) {
      const Cell cell = first + tile.cell - delivery.part.front().cell;
      if (!IsAmong(cell, cells)) return false;
      delivery.seen.push_back(cell);
    }
    return true;
  };
  return lies_at(delivery.part.front().cell) ||
         (!earlier_.empty() && std::ranges::any_of(cells, lies_at));
}

void OutletWatch::Look(const Observation& observation, const std::vector<Cell>& occupied) {
  NoteEarlierParts(observation, occupied);
  for (PartFollower& follower : followers_) follower.Look(observation);
  FindFreshCells(occupied);
  const bool has_lost_a_tile = std::ranges::any_of(followers_, &PartFollower::has_vanished);
  for (Delivery& delivery : deliveries_) {
    if (delivery.state == Delivery::State::kKept) continue;
    if (Find(delivery, fresh_) || (WereFollowedIn() && Find(delivery, occupied))) {
      delivery.state = Delivery::State::kArrived;
    } else if (!has_lost_a_tile && Find(delivery, occupied)) {
      delivery.state = Delivery::State::kInDoubt;
    } else {
      delivery.state = Delivery::State::kAbsent;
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
