#include "vision/tracking/follower.hpp"

namespace tiltd {
namespace {

constexpr int kUnpaired = -1;
constexpr float kUnpairedCost = 300;
constexpr double kFastest_cells = 2.6;  // Per frame.
constexpr double kNearAsForeseen_cells = 0.35;
constexpr double kNearAsBefore_cells = 0.5;
constexpr double kUpright_deg = 5;
constexpr double kOffLane_cells = 0.2;
constexpr double kReachOfSeed_cells = 0.75;
constexpr int kMostMissedFrames = 3;
constexpr int kMostFramesMissing = 60;  // For as long as the count says that a tile is missing.
constexpr std::size_t kMostTableEntries = 1 << 18;
constexpr float kCostOfSpeed = 0.02F;
constexpr double kReachOfDrift_cells = 0.6;
constexpr float kCostOfAbsence = 0.5F;

// Any distance is cheaper than leaving both tiles unpaired, so that frames may be far apart.
float TravelCost(float distance) {
  return std::min(distance + kCostOfSpeed * distance * distance, kUnpairedCost / 2);
}

double Travel(const SeenTile& a, const SeenTile& b) { return Length({a.x - b.x, a.y - b.y}); }

}  // namespace

Follower::Follower(const CellGrid& grid, std::span<const Tile> loaded) : grid_(grid) {
  for (int axis = 0; axis < 2; ++axis) {
    const int step = axis == 0 ? 1 : grid.stride();
    lanes_[axis].resize(grid.size());
    for (const Probe& probe : grid.free()) {
      const int before = probe.index - step;
      lanes_[axis][probe.index] = grid.IsFree(before) ? lanes_[axis][before] : probe.index;
    }
    pairings_[axis].memory_of.reserve(grid.free().size());
  }
  loaded_.reserve(grid.free().size());
  memories_.reserve(2 * grid.free().size());
  paired_.reserve(memories_.capacity());
  heirs_.reserve(memories_.capacity());
  exchange_.reserve(grid.free().size());
  steps_.reserve(grid.free().size());
  before_.reserve(memories_.capacity());
  now_.reserve(grid.free().size());
  table_.reserve(kMostTableEntries);
  Seed(loaded);
}

void Follower::Seed(std::span<const Tile> loaded) {
  loaded_.assign(loaded.begin(), loaded.end());
  std::sort(loaded_.begin(), loaded_.end());
  memories_.clear();
  seeded_ = true;
}

void Follower::Follow(std::vector<SeenTile>& tiles, const Coverage& coverage,
                      bool are_some_missing) {
  const CellSet& hidden = coverage.hidden();
  for (int axis = 0; axis < 2; ++axis) PairAlong(axis, tiles, pairings_[axis]);
  Pairing& pairing = pairings_[pairings_[0].cost <= pairings_[1].cost ? 0 : 1];
  PreferNearest(tiles, pairing);
  PairLeftovers(tiles, coverage.is_faint(), pairing);
  steps_.assign(tiles.size(), {});

  bool jumped = false;
  for (std::size_t index = 0; index < tiles.size(); ++index) {
    const int memory = pairing.memory_of[index];
    jumped = jumped || memory == kUnpaired ||
             Travel(tiles[index], memories_[memory].tile) > 2 * kFastest_cells;
  }
  // Tiles that jump into the places where the board is loaded have been put there.
  const bool reloaded = seeded_ || (jumped && IsLoaded(tiles));
  if (reloaded) {
    std::ranges::fill(pairing.memory_of, kUnpaired);
    ColourFromLoad(tiles);
  }
  for (std::size_t index = 0; index < tiles.size(); ++index) {
    SeenTile& tile = tiles[index];
    if (pairing.memory_of[index] == kUnpaired) {
      tile.id = next_id_++;
      tile.moved_cells = 1;
      continue;
    }
    const SeenTile& before = memories_[pairing.memory_of[index]].tile;
    tile.id = before.id;
    tile.moved_cells = Travel(tile, before);
    steps_[index] = {tile.x - before.x, tile.y - before.y};
    if (!tile.colour) tile.colour = before.colour;
  }
  if (reloaded) {
    // Loaded tiles that a hand still covers get their colours when it leaves.
    memories_.clear();
    for (const Tile& tile : loaded_) {
      if (!hidden.Has(grid_.IndexOf(tile.cell))) continue;
      memories_.push_back({{1.0 * tile.cell.x, 1.0 * tile.cell.y, tile.colour, next_id_++}});
    }
    paired_.assign(memories_.size(), 0);
  }
  seeded_ = seeded_ && tiles.empty();
  Memorise(tiles, hidden, are_some_missing ? kMostFramesMissing : kMostMissedFrames);
}

Follower::Rank Follower::RankOf(const SeenTile& tile, int number, int axis) const {
  return {lanes_[axis][grid_.IndexOf(tile.NearestCell())],
          static_cast<float>(axis == 0 ? tile.x : tile.y), number};
}

void Follower::PairAlong(int axis, const std::vector<SeenTile>& tiles, Pairing& pairing) {
  before_.clear();
  now_.clear();
  for (const Memory& memory : memories_)
    before_.push_back(RankOf(memory.tile, std::ssize(before_), axis));
  for (const SeenTile& tile : tiles) now_.push_back(RankOf(tile, std::ssize(now_), axis));
  const auto order = [](const Rank& rank) { return std::pair(rank.lane, rank.along); };
  std::ranges::sort(before_, {}, order);
  std::ranges::sort(now_, {}, order);

  pairing.memory_of.assign(tiles.size(), kUnpaired);
  pairing.cost = kUnpairedCost * (before_.size() + now_.size());
  const auto in_lane_of = [](const Rank& rank, const std::vector<Rank>& ranks) {
    const auto [first, last] =
        std::equal_range(ranks.begin(), ranks.end(), rank,
                         [](const Rank& a, const Rank& b) { return a.lane < b.lane; });
    return std::span(first, last);
  };
  for (std::size_t next = 0; next < now_.size();) {
    const std::span<const Rank> now = in_lane_of(now_[next], now_);
    PairInLane(in_lane_of(now_[next], before_), now, pairing);
    next += now.size();
  }
}

// The pairing in order that saves the most, found as an edit distance is.
void Follower::PairInLane(std::span<const Rank> before, std::span<const Rank> now,
                          Pairing& pairing) {
  const auto saving = [&](std::size_t old, std::size_t fresh) {
    const Memory& memory = memories_[before[old].tile];
    const float distance = std::abs(before[old].along - now[fresh].along);
    // A tile that has vanished in plain view comes back nearby or not at all.
    const bool vanished = memory.missed_frames > 0 && !memory.hidden;
    if (vanished && distance > kFastest_cells * (memory.missed_frames + 1)) return -1.0F;
    return 2 * kUnpairedCost - TravelCost(distance) -
           (memory.missed_frames > 0 ? kCostOfAbsence : 0);
  };
  const std::size_t columns = now.size() + 1;
  if ((before.size() + 1) * columns > kMostTableEntries) return;  // Left to PairLeftovers.
  table_.assign((before.size() + 1) * columns, 0);
  for (std::size_t old = 0; old < before.size(); ++old) {
    for (std::size_t fresh = 0; fresh < now.size(); ++fresh) {
      const float* above = &table_[old * columns + fresh];
      table_[(old + 1) * columns + fresh + 1] =
          std::max({above[0] + saving(old, fresh), above[1], above[columns]});
    }
  }
  pairing.cost -= table_.back();
  for (std::size_t old = before.size(), fresh = now.size(); old > 0 && fresh > 0;) {
    const float best = table_[old * columns + fresh];
    if (best == table_[(old - 1) * columns + fresh]) {
      --old;
    } else if (best == table_[old * columns + fresh - 1]) {
      --fresh;
    } else {
      pairing.memory_of[now[--fresh].tile] = before[--old].tile;
    }
  }
}

int Follower::NearestMemory(const SeenTile& tile) const {
  for (const auto& [lead, reach] :
       {std::pair(1.0, kNearAsForeseen_cells), {0.0, kNearAsBefore_cells}}) {
    for (int index = 0; index < std::ssize(memories_); ++index) {
      const Memory& memory = memories_[index];
      const Point miss = Point{memory.tile.x - tile.x, memory.tile.y - tile.y} + memory.step * lead;
      if (memory.missed_frames == 0 && Dot(miss, miss) < reach * reach) return index;
    }
  }
  return kUnpaired;
}

// A tile takes its nearest memory from the tile that has it, which takes its own nearest, and so
// on. That holds only if no tile is left without one, as the first of a row that jumps would be.
void Follower::PreferNearest(const std::vector<SeenTile>& tiles, Pairing& pairing) {
  heirs_.assign(memories_.size(), kUnpaired);
  for (int index = 0; index < std::ssize(tiles); ++index) {
    if (pairing.memory_of[index] != kUnpaired) heirs_[pairing.memory_of[index]] = index;
  }
  for (int first = 0; first < std::ssize(tiles); ++first) {
    const SeenTile& tile = tiles[first];
    const int own = pairing.memory_of[first];
    const Point off = Point{tile.x, tile.y} - CentreOf(tile.NearestCell());
    const bool is_in_lane = std::min(std::abs(off.x), std::abs(off.y)) < kOffLane_cells &&
                            std::abs(tile.angle_deg.value_or(0)) < kUpright_deg;
    if (own != kUnpaired && (is_in_lane || Travel(tile, memories_[own].tile) < kOffLane_cells))
      continue;
    exchange_.clear();
    int taker = first;
    do {
      const int memory = NearestMemory(tiles[taker]);
      if (memory == kUnpaired ||
          std::ranges::count(exchange_, memory, &std::pair<int, int>::second) > 0) {
        exchange_.clear();
        break;
      }
      exchange_.emplace_back(taker, memory);
      taker = heirs_[memory];
    } while (taker != kUnpaired && taker != first);
    if (!exchange_.empty() && own != kUnpaired) heirs_[own] = kUnpaired;
    for (const auto& [index, memory] : exchange_) {
      pairing.memory_of[index] = memory;
      heirs_[memory] = index;
    }
  }
}

// For tiles that have changed lanes, as when one drifts or turns a corner between two frames.
// A faint tile may have been mistaken for a mark further off, and gets its name back from there.
void Follower::PairLeftovers(const std::vector<SeenTile>& tiles, bool are_faint, Pairing& pairing) {
  paired_.assign(memories_.size(), 0);
  for (const int memory : pairing.memory_of) {
    if (memory != kUnpaired) paired_[memory] = 1;
  }
  for (const double reach : {kReachOfDrift_cells, kFastest_cells, 3 * kFastest_cells}) {
    for (std::size_t index = 0; index < tiles.size(); ++index) {
      int& nearest = pairing.memory_of[index];
      if (nearest != kUnpaired) continue;
      double least = reach;
      for (int memory = 0; memory < std::ssize(memories_); ++memory) {
        if (paired_[memory] != 0 || Travel(tiles[index], memories_[memory].tile) >= least) continue;
        if (reach > kFastest_cells && !are_faint && memories_[memory].missed_frames == 0) continue;
        least = Travel(tiles[index], memories_[memory].tile);
        nearest = memory;
      }
      if (nearest != kUnpaired) paired_[nearest] = 1;
    }
  }
}

bool Follower::IsLoaded(const std::vector<SeenTile>& tiles) const {
  return std::ranges::equal(tiles, loaded_, {}, &SeenTile::NearestCell, &Tile::cell);
}

void Follower::ColourFromLoad(std::vector<SeenTile>& tiles) const {
  for (SeenTile& tile : tiles) {
    if (tile.colour) continue;
    double least = kReachOfSeed_cells;
    grid_.ForEachNear(grid_.IndexOf(tile.NearestCell()), 1, [&](int near) {
      const Cell cell = grid_.CellAt(near);
      const double distance = Length(Point{tile.x, tile.y} - CentreOf(cell));
      if (distance >= least) return;
      const auto loaded = std::lower_bound(loaded_.begin(), loaded_.end(), Tile{cell});
      if (loaded == loaded_.end() || loaded->cell != cell) return;
      least = distance;
      tile.colour = loaded->colour;
    });
  }
}

void Follower::Memorise(const std::vector<SeenTile>& tiles, const CellSet& hidden,
                        int patience_frames) {
  hidden_count_ = 0;
  std::size_t kept = 0;
  for (std::size_t index = 0; index < memories_.size() && kept < grid_.free().size(); ++index) {
    if (paired_[index] != 0) continue;
    Memory memory = memories_[index];
    bool near_hidden = false;
    grid_.ForEachNear(grid_.IndexOf(memory.tile.NearestCell()), 2,
                      [&](int near) { near_hidden = near_hidden || hidden.Has(near); });
    hidden_count_ += near_hidden ? 1 : 0;
    memory.hidden = memory.hidden || near_hidden;
    memory.missed_frames = near_hidden ? 1 : memory.missed_frames + 1;
    if (memory.missed_frames <= patience_frames) memories_[kept++] = memory;
  }
  memories_.resize(kept);
  for (std::size_t index = 0; index < tiles.size(); ++index) {
    memories_.push_back({.tile = tiles[index], .step = steps_[index]});
  }
}

}  // namespace tiltd
