#include "planner/factory/sturdy/bit_grid.hpp"

namespace tiltd {

std::uint64_t BitGrid::Hash(const CellBox& box, std::uint64_t seed) const {
  const Row mask = MaskOf(box);
  for (int y = box.min.y; y <= box.max.y; ++y) {
    const Row bits = (rows_[y] & mask) >> box.min.x;
    seed = MixHash(seed, static_cast<std::uint64_t>(bits));
    if (box.width() > kWidth / 2) seed = MixHash(seed, static_cast<std::uint64_t>(bits >> 64));
  }
  return seed;
}

void BitGrid::FillGaps(int least) {
  for (bool changed = least > 1; changed;) {
    changed = false;
    for (int y = least; y < height() - least; ++y) {
      Row filled = rows_[y];
      // The cells with one of the set `before` cells back, and another within reach ahead.
      Row right = 0;
      Row below = 0;
      for (int before = least - 1, after = 1; before > 0; --before, ++after) {
        right |= rows_[y] >> after;
        below |= rows_[y + after];
        filled |= (rows_[y] << before & right) | (rows_[y - before] & below);
      }
      changed |= filled != rows_[y];
      rows_[y] = filled;
    }
  }
}

int BitGrid::CountCornerContacts() const {
  int count = 0;
  for (int y = 1; y < height(); ++y) {
    const Row upper = rows_[y - 1];
    const Row lower = rows_[y];
    count += CountBits((upper ^ lower) & (upper ^ upper >> 1) & (lower ^ lower >> 1));
  }
  return count;
}

// Euler's formula, with runs as the vertices and their contacts as the edges.
int BitGrid::CountHoles() const {
  int holes = 1;
  for (int y = 1; y < height(); ++y) {
    const Row shared = rows_[y] & rows_[y - 1];
    const Row contacts = shared & ~(shared << 1);
    const Row runs = rows_[y] & ~(rows_[y] << 1);
    holes += CountBits(contacts & ~runs) - CountBits(runs & ~contacts);
  }
  return holes;
}

// Whether a small hole hangs from this cell of the row. A hole with two tops is taken to be large.
bool BitGrid::TopsSmallHole(Row cell, int y, int least) const {
  Row above = 0;
  for (Row hole = cell; hole != 0; hole = above & ~rows_[y]) {
    for (Row before = 0; hole != before;) {
      least -= CountBits(hole & ~before);
      if (least <= 0) return false;
      before = hole;
      hole = (hole | hole << 1 | hole >> 1) & ~rows_[y];
    }
    if ((hole & ~rows_[y - 1] & ~above) != 0 || ++y == height()) return false;
    above = hole;
  }
  return true;
}

int BitGrid::CountSmallHoles(int least) const {
  int count = 0;
  for (int y = 1; y < height(); ++y) {
    for (Row corners = ~rows_[y] & rows_[y] << 1 & rows_[y - 1]; corners != 0;
         corners &= corners - 1) {
      count += TopsSmallHole(corners & -corners, y, least) ? 1 : 0;
    }
  }
  return count;
}

std::vector<CellBox> BitGrid::Runs() const {
  std::vector<CellBox> runs;
  for (int y = 0; y < height(); ++y) {
    for (int x = 0; x < kWidth; ++x) {
      if (!Has({x, y})) continue;
      if (x == 0 || !Has({x - 1, y})) runs.push_back({{x, y}, {x, y}});
      runs.back().max.x = x;
    }
  }
  return runs;
}

}  // namespace tiltd
