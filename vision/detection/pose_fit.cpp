#include "vision/detection/pose_fit.hpp"

namespace tiltd {
namespace {

constexpr float kHarmlessFlaw = 0.3F;
constexpr float kSlightestTurn_rad = 0.12F;  // Up to here, upright boxes place tiles as well.
constexpr float kJostle_samples = 1.5F;
constexpr float kNearest_samples = 0.83F * kSamplesPerSide;
constexpr float kCrowded_samples = 0.9F * kSamplesPerSide;
constexpr float kOffLane_samples = 0.7F;
constexpr int kFewestCrowdedPairs = 3;
constexpr std::size_t kSmallestPack = 4;
constexpr float kMostMisfitKept = 0.5F;  // As a share of the upright tiles' misfit.
// These are sums of squares, in which a whole tile is about 12.
constexpr float kPriceOfTile = 1.2F;
constexpr float kLeastSight = 1.6F;
constexpr float kPriceOfOverlap = 4;
constexpr float kPriceOfCrowding = 0.3F;
constexpr float kClearGain = 0.25F;
constexpr float kLeastShareOfSight = 0.3F;
constexpr float kHopelessScore = 0.5F;

constexpr int kPeelingSteps = 4;
constexpr int kMostSweeps = 12;
constexpr float kSettled_samples = 0.03F;
constexpr std::size_t kMostSpots = 4096;
constexpr std::size_t kMostFlawsTried = 8;
constexpr int kRepairsPerFrame = 14;
constexpr int kRepairsInFirstFrame = 600;
constexpr std::array kRepairReaches_samples = {5.5F, 9.0F};
constexpr int kSpotReach_samples = 7;  // A tile changes no score further off.
constexpr float kNeighbourReach_samples = 1.5F * kSamplesPerSide;

float Apart(const FittedTile& a, const FittedTile& b) {
  return std::abs(a.x - b.x) + std::abs(a.y - b.y);
}

// A tile that is smeared, or has dust beside it, is fitted well by two that could not both be
// there.
int CountOverlaps(std::span<const FittedTile> tiles, float nearest_samples = kNearest_samples) {
  int overlaps = 0;
  for (std::size_t first = 0; first < tiles.size(); ++first) {
    for (const FittedTile& other : tiles.first(first)) {
      const Point apart{other.x - tiles[first].x, other.y - tiles[first].y};
      overlaps += Dot(apart, apart) < nearest_samples * nearest_samples ? 1 : 0;
    }
  }
  return overlaps;
}

// Whether they all lie in rows, or all in columns. A slanting chain has one tile in each.
bool LieInLanes(std::span<const FittedTile> tiles) {
  const auto all_centred = [&](float FittedTile::*along) {
    const auto lane = [&](const FittedTile& tile) {
      return std::floor(tile.*along / kSamplesPerSide);
    };
    const auto has_company = [&](const FittedTile& tile) {
      return std::ranges::count(tiles, lane(tile), lane) > 1;
    };
    return std::ranges::any_of(tiles, has_company) &&
           std::ranges::all_of(tiles, [&](const FittedTile& tile) {
             return std::abs(std::remainder(tile.*along - kSamplesPerSide / 2.0F,
                                            kSamplesPerSide)) < kOffLane_samples;
           });
  };
  return all_centred(&FittedTile::x) || all_centred(&FittedTile::y);
}

bool ShareAnAngle(std::span<const FittedTile> tiles) {
  return std::ranges::all_of(tiles, [&](const FittedTile& tile) {
    return std::abs(std::sin(2 * (tile.angle_rad - tiles[0].angle_rad))) < 2 * kSlightestTurn_rad;
  });
}

// Pale or narrow tiles in a block fit a little better when they are jostled, which means nothing.
// Those that are packed in lanes have no room to turn each its own way.
bool MostlyAgree(std::span<const FittedTile> fitted, std::span<const FittedTile> upright) {
  const bool cannot_turn =
      upright.size() >= kSmallestPack && LieInLanes(upright) && !ShareAnAngle(fitted);
  return fitted.size() == upright.size() &&
         std::ranges::all_of(fitted, [&](const FittedTile& tile) {
           const auto is_near = [&](const FittedTile& box) {
             return Apart(tile, box) < kJostle_samples;
           };
           return (cannot_turn ||
                   std::abs(std::sin(2 * tile.angle_rad)) < 2 * kSlightestTurn_rad) &&
                  std::ranges::any_of(upright, is_near);
         });
}

}  // namespace

PoseFit::PoseFit(const CellGrid& grid, TileOutline outline)
    : grid_(grid), residue_(grid, outline), repairs_left_(-1) {
  for (std::vector<FittedTile>* poses : {&trial_, &best_, &earlier_, &latest_}) {
    poses->reserve(2 * grid.free().size());
  }
  spots_.reserve(kMostSpots);
}

void PoseFit::StartFrame() {
  std::swap(earlier_, latest_);
  latest_.clear();
  // A single picture gets all the work at once. In a film it is spread over the frames.
  repairs_left_ = repairs_left_ < 0 ? kRepairsInFirstFrame : kRepairsPerFrame;
}

PoseFit::Outcome PoseFit::Improve(Coverage& coverage, std::span<const int> cells,
                                  std::vector<FittedTile>& tiles) {
  if (!residue_.Open(coverage, cells)) return Outcome::kUnsure;
  trial_.clear();
  gain_ = 0;
  Restart(tiles);
  const float flaw = residue_.WorstFlaw().depth;
  const bool fits = flaw < kHarmlessFlaw;
  // One tile that is turned by 45 degrees leaves little, and pulls neither way.
  const float harmless = tiles.size() == 1 ? kHarmlessFlaw / 2 : kHarmlessFlaw;
  const bool is_regular =
      std::ranges::none_of(cells, [&](int index) { return coverage.irregular().Has(index); });
  if (flaw < harmless && is_regular) {
    const auto is_upright = [&](FittedTile& tile) {
      tile.angle_rad = residue_.SlightTurnOf(tile);
      return std::abs(tile.angle_rad) < kSlightestTurn_rad;
    };
    if (std::ranges::all_of(tiles, is_upright)) return Outcome::kUpright;
  }
  const float upright_misfit = residue_.Misfit();
  Settle(0);
  best_worth_ = -std::numeric_limits<float>::infinity();
  KeepIfBetter(0);

  Restart({});
  for (const FittedTile& tile : earlier_) {
    const Cell sample{static_cast<int>(tile.x), static_cast<int>(tile.y)};
    if (!std::ranges::binary_search(cells, coverage.CellIndexOf(sample))) continue;
    gain_ += residue_.TakeOut(trial_.emplace_back(tile));
  }
  Settle(0);
  KeepIfBetter(-kClearGain);
  Restart(best_);
  if (residue_.WorstFlaw().depth >= harmless) {
    Restart({});
    Peel(residue_.first(), residue_.last(), std::nullopt);
    Settle(0);
    KeepIfBetter(kClearGain);
    Repair();
    ThinOut();
  }
  const bool is_far_better =
      residue_.Misfit() <= kMostMisfitKept * upright_misfit ||
      (tiles.size() > best_.size() && CountOverlaps(tiles) > 0 && CountOverlaps(best_) == 0);
  if (!fits && !is_far_better) return Outcome::kUnsure;
  if (is_regular && MostlyAgree(best_, tiles)) return fits ? Outcome::kUpright : Outcome::kUnsure;
  tiles.assign(best_.begin(), best_.end());
  for (const FittedTile& tile : best_) {
    if (latest_.size() < latest_.capacity()) latest_.push_back(tile);
  }
  Claim(coverage, cells);
  return Outcome::kReplaced;
}

void PoseFit::Restart(std::span<const FittedTile> tiles) {
  for (const FittedTile& tile : trial_) residue_.PutBack(tile);
  trial_.assign(tiles.begin(), tiles.end());
  gain_ = 0;
  for (const FittedTile& tile : trial_) gain_ += residue_.TakeOut(tile);
}

void PoseFit::Rate(Spot& spot, std::optional<int> angle) const {
  spot.score = -kSamplesPerCell;
  if (!residue_.MayCentreTile(spot.centre)) return;
  for (int each = angle.value_or(0); each <= angle.value_or(residue_.angles() - 1); ++each) {
    const float score = residue_.CornerScore(spot.centre, each);
    if (score > spot.score) spot = {spot.centre, each, score};
  }
}

void PoseFit::Peel(Cell first, Cell last, std::optional<int> angle) {
  spots_.clear();
  const Cell low{std::max(first.x, residue_.first().x), std::max(first.y, residue_.first().y)};
  const Cell high{std::min(last.x, residue_.last().x), std::min(last.y, residue_.last().y)};
  for (int y = low.y; y <= high.y; ++y) {
    for (int x = low.x; x <= high.x && spots_.size() < kMostSpots; ++x) {
      if (residue_.MayCentreTile({x, y})) Rate(spots_.emplace_back(Spot{{x, y}}), angle);
    }
  }
  while (!spots_.empty() && trial_.size() < trial_.capacity()) {
    const auto best = std::ranges::max_element(spots_, {}, &Spot::score);
    if (best->score < kHopelessScore) return;
    const Cell centre = best->centre;
    FittedTile tile{1.0F * centre.x, 1.0F * centre.y, Residue::AngleOf(best->angle)};
    spots_.erase(best);
    for (int step = 0; step < kPeelingSteps; ++step) tile = residue_.Stepped(tile, true);
    const float gain = residue_.TakeOut(tile);
    const float sight = residue_.SightOf(tile);
    if (sight < kLeastSight || gain < std::max(kLeastShareOfSight * sight, kPriceOfTile)) {
      residue_.PutBack(tile);
      continue;
    }
    gain_ += gain;
    trial_.push_back(tile);
    for (Spot& spot : spots_) {
      const Cell apart = spot.centre - centre;
      if (std::max(std::abs(apart.x), std::abs(apart.y)) <= kSpotReach_samples) Rate(spot, angle);
    }
  }
}

// Moves the tiles from `from` on, one at a time, until none has a better place.
void PoseFit::Settle(std::size_t from) {
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    float furthest = 0;
    for (FittedTile& tile : std::span(trial_).subspan(from)) {
      gain_ += residue_.PutBack(tile);
      const FittedTile next = residue_.Stepped(tile, false);
      furthest = std::max(furthest, Apart(tile, next) + std::abs(tile.angle_rad - next.angle_rad));
      tile = next;
      gain_ += residue_.TakeOut(tile);
    }
    if (furthest < kSettled_samples) return;
  }
}

void PoseFit::KeepIfBetter(float margin) {
  // A tile that has left since the last frame, or that its neighbours have made needless, goes.
  std::erase_if(trial_, [&](const FittedTile& tile) {
    const float loss = -residue_.PutBack(tile);
    if (loss < kPriceOfTile) {
      gain_ -= loss;
      return true;
    }
    residue_.TakeOut(tile);
    return false;
  });
  const float worth = gain_ - kPriceOfTile * trial_.size() -
                      kPriceOfOverlap * CountOverlaps(trial_) -
                      kPriceOfCrowding * CountOverlaps(trial_, kCrowded_samples);
  if (worth <= best_worth_ + margin) return;
  best_ = trial_;
  best_worth_ = worth;
}

// Leaves the best tiles taken out.
void PoseFit::Repair() {
  std::array<Residue::Flaw, kMostFlawsTried> lasting;
  std::size_t count = 0;
  Restart(best_);
  while (count < lasting.size() && repairs_left_ > 0) {
    const Residue::Flaw flaw = residue_.WorstFlaw(std::span(lasting).first(count));
    if (flaw.depth < kHarmlessFlaw) return;
    const float worth_before = best_worth_;
    for (const float reach_samples : kRepairReaches_samples) {
      for (int angle = -1; angle < residue_.angles() && repairs_left_ > 0; ++angle) {
        --repairs_left_;
        PeelAgainAround(flaw.sample, reach_samples,
                        angle < 0 ? std::nullopt : std::optional(angle));
        KeepIfBetter(kClearGain);
        Restart(best_);
      }
      if (best_worth_ > worth_before) break;
    }
    if (best_worth_ == worth_before) WedgeInAt(flaw.sample);
    if (best_worth_ == worth_before) lasting[count++] = flaw;
  }
}

// A row that is fitted with a tile too few spreads out, and leaves no gap large enough to peel.
void PoseFit::WedgeInAt(Cell sample) {
  if (trial_.size() < kSmallestPack || trial_.size() == trial_.capacity()) return;
  FittedTile wedge{1.0F * std::clamp(sample.x, residue_.first().x, residue_.last().x),
                   1.0F * std::clamp(sample.y, residue_.first().y, residue_.last().y)};
  const auto distance = [&](const FittedTile& tile) { return Apart(tile, wedge); };
  wedge.angle_rad = std::ranges::min(trial_, {}, distance).angle_rad;
  gain_ += residue_.TakeOut(trial_.emplace_back(wedge));
  Settle(0);
  KeepIfBetter(kClearGain);
  Restart(best_);
}

// One that is fitted with a tile too many is squeezed together, and leaves no flaw at all.
void PoseFit::ThinOut() {
  if (CountOverlaps(trial_, kCrowded_samples) < kFewestCrowdedPairs) return;
  const auto crowding = [&](const FittedTile& tile) {
    return std::ranges::count_if(trial_, [&](const FittedTile& other) {
      return Length({other.x - tile.x, other.y - tile.y}) < kCrowded_samples;
    });
  };
  const auto squeezed = std::ranges::max_element(trial_, {}, crowding);
  gain_ += residue_.PutBack(*squeezed);
  trial_.erase(squeezed);
  Settle(0);
  KeepIfBetter(0);
  Restart(best_);
}

void PoseFit::PeelAgainAround(Cell sample, float reach_samples, std::optional<int> angle) {
  const auto is_beyond = [&](float reach) {
    return [=](const FittedTile& tile) {
      return Length({tile.x - sample.x, tile.y - sample.y}) > reach;
    };
  };
  const auto neighbours = std::partition(trial_.begin(), trial_.end(),
                                         is_beyond(reach_samples + kNeighbourReach_samples));
  const std::size_t first_neighbour = neighbours - trial_.begin();
  const auto near = std::partition(neighbours, trial_.end(), is_beyond(reach_samples));
  for (auto tile = near; tile != trial_.end(); ++tile) gain_ += residue_.PutBack(*tile);
  trial_.erase(near, trial_.end());
  const Cell reach = Cell{1, 1} * (static_cast<int>(reach_samples) + kSamplesPerSide / 2);
  Peel(sample - reach, sample + reach, angle);
  Settle(first_neighbour);
}

void PoseFit::Claim(Coverage& coverage, std::span<const int> cells) const {
  for (const int index : cells) {
    grid_.ForEachNear(index, 1, [&](int near) { coverage.Disown(near); });
  }
  constexpr int kReach = kSamplesPerSide - 1;
  for (const FittedTile& tile : best_) {
    for (int y = -kReach; y <= kReach; ++y) {
      for (int x = -kReach; x <= kReach; ++x) {
        const Cell sample{static_cast<int>(tile.x) + x, static_cast<int>(tile.y) + y};
        if (residue_.Covers(tile, sample)) coverage.Reassign(sample, {1, 1}, kNoOwner, kAnyOwner);
      }
    }
  }
}

}  // namespace tiltd
