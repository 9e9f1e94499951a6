#include "tests/support/plain_stepper.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace tiltd {

PlainStepper::PlainStepper(Board board, Bonding bonding)
    : board_(std::move(board)),
      bonding_(bonding),
      part_of_(board_.tiles.size()),
      occupant_(board_.ground.size(), -1) {
  std::iota(part_of_.begin(), part_of_.end(), 0);
  Mark(true);
  Bond();
}

int PlainStepper::TileAt(Cell cell) const {
  return board_.Contains(cell) ? occupant_[board_.IndexOf(cell)] : -1;
}

void PlainStepper::Mark(bool present) {
  for (std::size_t tile = 0; tile < board_.tiles.size(); ++tile) {
    occupant_[board_.IndexOf(board_.tiles[tile].cell)] = present ? static_cast<int>(tile) : -1;
  }
}

void PlainStepper::Bond() {
  for (std::size_t tile = 0; tile < board_.tiles.size(); ++tile) {
    for (const Move side : {Move::kRight, Move::kDown}) {
      const int other = TileAt(board_.tiles[tile].cell + Offset(side));
      if (other < 0 || part_of_[other] == part_of_[tile]) continue;
      if (!Bonds(bonding_, board_.tiles[tile].colour, board_.tiles[other].colour)) continue;
      const int absorbed = part_of_[other];
      const int kept = part_of_[tile];
      std::replace(part_of_.begin(), part_of_.end(), absorbed, kept);
    }
  }
}

bool PlainStepper::AdvanceOneCell(Move move) {
  if (part_of_.empty()) return false;
  std::vector<char> stopped(*std::max_element(part_of_.begin(), part_of_.end()) + 1, 0);
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t tile = 0; tile < board_.tiles.size(); ++tile) {
      if (stopped[part_of_[tile]] != 0) continue;
      const Cell next = board_.tiles[tile].cell + Offset(move);
      if (board_.IsWall(next) || (TileAt(next) >= 0 && stopped[part_of_[TileAt(next)]] != 0)) {
        stopped[part_of_[tile]] = 1;
        changed = true;
      }
    }
  }
  bool moved = false;
  Mark(false);
  for (std::size_t tile = 0; tile < board_.tiles.size(); ++tile) {
    if (stopped[part_of_[tile]] != 0) continue;
    board_.tiles[tile].cell = board_.tiles[tile].cell + Offset(move);
    moved = true;
  }
  Mark(true);
  return moved;
}

std::vector<Part> PlainStepper::Step(Move move) {
  while (AdvanceOneCell(move)) Bond();

  std::map<int, Part> leaving;
  for (std::size_t tile = 0; tile < board_.tiles.size(); ++tile) {
    if (board_.IsOutlet(board_.tiles[tile].cell)) {
      leaving[part_of_[tile]].push_back(board_.tiles[tile]);
    }
  }
  for (std::size_t tile = 0; tile < board_.tiles.size(); ++tile) {
    if (!board_.IsOutlet(board_.tiles[tile].cell)) leaving.erase(part_of_[tile]);
  }
  Mark(false);
  for (int tile = static_cast<int>(board_.tiles.size()) - 1; tile >= 0; --tile) {
    if (!leaving.contains(part_of_[tile])) continue;
    board_.tiles.erase(board_.tiles.begin() + tile);
    part_of_.erase(part_of_.begin() + tile);
  }
  Mark(true);
  std::vector<Part> delivered;
  for (auto& [number, part] : leaving) {
    std::sort(part.begin(), part.end());
    delivered.push_back(part);
  }
  std::sort(delivered.begin(), delivered.end());
  return delivered;
}

std::vector<Tile> PlainStepper::Tiles() const {
  std::vector<Tile> tiles = board_.tiles;
  std::sort(tiles.begin(), tiles.end());
  return tiles;
}

Board RandomBoard(Random& random, int max_side) {
  const int width = random.Between(1, max_side);
  Board board = MakeBoard(width, random.Between(1, max_side), Ground::kFree);
  const double wall_share = random.Uniform(0, 0.3);
  const double outlet_share = random.Chance(0.5) ? random.Uniform(0, 0.3) : 0;
  const double tile_share = random.Uniform(0.02, 0.5);
  const double red_share = random.Uniform(0.5, 1);
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      if (random.Chance(wall_share)) {
        board.Set({x, y}, Ground::kWall);
      } else if (random.Chance(outlet_share)) {
        board.Set({x, y}, Ground::kOutlet);
      } else if (random.Chance(tile_share)) {
        board.tiles.push_back({{x, y}, random.Chance(red_share) ? Colour::kRed : Colour::kBlue});
      }
    }
  }
  return board;
}

}  // namespace tiltd
