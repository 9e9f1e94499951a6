#include "daemon/trial/control/course.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "daemon/trial/control/board_reading.hpp"
#include "planner/physics/on_grid.hpp"

namespace tiltd {
namespace {

// Tiles times steps. The coils are on meanwhile, and the Mega wants to hear from us.
constexpr std::size_t kLongestLookAhead = 200'000;

double RoundedOutward(double cells) {
  const double centre = std::floor(cells + 0.5);
  const double off = std::min(std::ceil(std::abs(cells - centre) * 100) / 100, 0.499);
  return centre + std::copysign(off, cells - centre);
}

// The same in every rotation, if the tiles can turn.
std::uint64_t HashOfShape(std::vector<Cell> cells, TileKind kind) {
  std::uint64_t least = std::numeric_limits<std::uint64_t>::max();
  for (int turn = 0; turn < (kind == TileKind::kGuided ? 1 : 4); ++turn) {
    std::uint64_t hash = 0;
    for (const Cell cell : MakeShape(cells).cells) {
      hash = Random(Random(hash, cell.x).Next(), cell.y).Next();
    }
    least = std::min(least, hash);
    for (Cell& cell : cells) cell = QuarterTurned(cell, 1);
  }
  return least;
}

}  // namespace

std::vector<LoggedTile> ForLog(std::span<const SeenTile> tiles) {
  std::vector<LoggedTile> logged;
  logged.reserve(tiles.size());
  for (const SeenTile& tile : tiles) {
    logged.push_back({RoundedOutward(tile.x), RoundedOutward(tile.y), tile.colour});
    // Adding zero turns -0 into 0.
    if (tile.angle_deg) logged.back().angle_deg = std::round(*tile.angle_deg) + 0.0;
  }
  return logged;
}

std::vector<SeenTile> AsSeen(std::span<const LoggedTile> tiles) {
  std::vector<SeenTile> seen;
  seen.reserve(tiles.size());
  for (const LoggedTile& tile : tiles) {
    seen.push_back({.x = tile.x, .y = tile.y, .colour = tile.colour, .angle_deg = tile.angle_deg});
  }
  return seen;
}

bool IsAtRest(const Simulator& board, Move move) {
  Simulator pushed = board;
  return pushed.Step(move).empty() && pushed.Tiles() == board.Tiles();
}

Course::Course(Plan plan) : plan_(std::move(plan)), expected_(plan_.board, plan_.bonding) {}

void Course::Restart() {
  expected_.Place(plan_.board.tiles);
  due_ = {};
  step_ = 0;
  move_.reset();
}

std::vector<Part> Course::Advance(Move move) {
  ++step_;
  move_ = move;
  std::vector<Part> parts = expected_.Step(move);
  Count(parts, due_);
  return parts;
}

void Course::Count(const std::vector<Cell>& part, DeliveryCount& count) const {
  ++(IsTarget(plan_, plan_.tile_kind, part) ? count.good : count.wrong);
  if (!plan_.target) count.shapes += HashOfShape(part, plan_.tile_kind);
  count.tiles += static_cast<int>(part.size());
}

void Course::Count(const std::vector<Part>& parts, DeliveryCount& count) const {
  for (const Part& part : parts) {
    std::vector<Cell> cells;
    cells.reserve(part.size());
    for (const Tile& tile : part) cells.push_back(tile.cell);
    Count(cells, count);
  }
}

std::optional<Simulator> Course::Read(std::span<const LoggedTile> tiles,
                                      const ReadingRules& rules) const {
  const std::vector<SeenTile> seen = AsSeen(tiles);
  const std::vector<Tile> planned = expected_.Tiles();
  const bool is_guided = plan_.tile_kind == TileKind::kGuided;
  const auto has_colour = [](const SeenTile& tile) { return tile.colour.has_value(); };
  const bool needs_colours =
      rules.checks_colours || (is_guided && plan_.bonding == Bonding::kUnlike);
  if (needs_colours && !std::ranges::all_of(seen, has_colour)) return std::nullopt;
  std::optional<std::vector<Tile>> read =
      is_guided ? ReadCentredTiles(plan_.board, seen, planned, rules.tolerance_cells)
                : ReadTurnedTiles(plan_.board, seen, planned);
  if (!read) return std::nullopt;
  // A grey camera only carries colours along, so the plan knows them better.
  const bool is_as_planned = std::ranges::equal(*read, planned, {}, &Tile::cell, &Tile::cell);
  Simulator board = expected_;
  if (!is_as_planned || rules.checks_colours) board.Place(std::move(*read));
  return board;
}

// The two boards are played side by side, and mostly become one within a few moves.
bool Course::DeliversTheSame(Simulator board, DeliveryCount delivered) const {
  Simulator planned = expected_;
  DeliveryCount due = due_;
  const auto is_same = [&](const Tile& a, const Tile& b) {
    return a.cell == b.cell && (a.colour == b.colour || plan_.bonding != Bonding::kUnlike);
  };
  std::size_t work = 0;
  for (int step = step_; work <= kLongestLookAhead;) {
    const std::vector<Tile> tiles = board.Tiles();
    if (std::ranges::equal(tiles, planned.Tiles(), is_same)) return delivered == due;
    if (++step > plan_.steps) return plan_.target && delivered == due;
    Count(board.Step(plan_.MoveAt(step)), delivered);
    Count(planned.Step(plan_.MoveAt(step)), due);
    work += tiles.size() + 1;
  }
  return false;
}

bool Course::Confirm(std::span<const LoggedTile> tiles, DeliveryCount delivered,
                     const ReadingRules& rules) {
  if (std::ssize(tiles) + delivered.tiles != std::ssize(plan_.board.tiles)) return false;
  const std::optional<Simulator> board = Read(tiles, rules);
  if (!board) return false;
  // A guided tile that could go on is stuck, and no one knows when it will come loose.
  if (plan_.tile_kind == TileKind::kGuided && move_ && !IsAtRest(*board, *move_)) return false;
  if (!DeliversTheSame(*board, delivered)) return false;
  expected_ = *board;
  due_ = delivered;
  return true;
}

}  // namespace tiltd
