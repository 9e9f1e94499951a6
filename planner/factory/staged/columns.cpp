// A hopper is a column with its gate at the bottom, and rows on its right above its neck:
// left fills the column, down loads the gate, right lets one tile out. A gate that starts empty
// costs one cycle. Each further cycle is a loop of up, left, down and right for a single tile.
// A tall column's hoppers stand in stairs that descend to the left, each tile passing under the
// hoppers before it, so that copies and delays cost the column width and hardly any height.
#include "planner/factory/staged/columns.hpp"

#include <utility>

#include "planner/analysis/runs.hpp"

namespace tiltd {
namespace {

// The source of one tile of the shape, with its hopper's gate at the origin.
struct TileFeed {
  std::vector<CellBox> swept;
  std::vector<CellBox> stock;
  Cell exit;  // From here the tile goes right, to the shaft.
  CellBox bounds;
  int per_flight = 1;  // The feeds in one flight of stairs.

  void GoTo(Cell to) {
    swept.push_back(BoxBetween(exit, to));
    exit = to;
  }
  [[nodiscard]] int Width(int spacing) const { return per_flight * (bounds.width() + spacing); }
  // Where the gate is for a column's tile, counted from 0 at the top.
  [[nodiscard]] Cell Gate(int tile, int spacing) const {
    const Cell step{-(bounds.width() + spacing), bounds.max.y - exit.y + spacing + 1};
    const int flight = (per_flight - 1) * step.y + bounds.height() + spacing;
    return step * (tile % per_flight) + Cell{0, tile / per_flight * flight};
  }
  [[nodiscard]] int Rows(int tiles, int spacing) const {
    return Gate(tiles - 1, spacing).y + bounds.height() + spacing;
  }
};

enum class LoopChain : bool { kSideways, kUpwards };

enum class GateStart : bool { kLoaded, kEmpty };

TileFeed MakeHopper(int width, const FactoryRules& rules, GateStart gate) {
  const int neck_cells = 1 + rules.wall_cells;  // From the gate up, with no rows beside them.
  TileFeed feed;
  int row = gate == GateStart::kEmpty ? -1 : 0;
  for (int left = rules.copies; left > 0;) {
    const bool in_neck = row > -neck_cells;
    const int columns = in_neck ? 1 : std::min(width, left);
    const int rows = in_neck ? 1 : left / columns;
    feed.stock.push_back({{0, row - rows + 1}, {columns - 1, row}});
    left -= rows * columns;
    row -= rows;
  }
  feed.swept = feed.stock;
  feed.swept.push_back({});
  return feed;
}

// Successive loops alternate between two lanes, so that tiles a cycle apart keep their distance.
void AddLoops(TileFeed& feed, int loops, LoopChain chain, int spacing) {
  const int lane_gap = spacing + 1;
  const int pitch = spacing + 2;
  const int first = BoxAround(feed.swept).max.x + pitch;
  for (int loop = 0; loop < loops; ++loop) {
    const int lane = loop % 2 * lane_gap;
    const bool sideways = chain == LoopChain::kSideways;
    const int rise = first + (sideways ? loop * pitch : lane);
    const Cell landing =
        sideways ? Cell{rise - 1, lane_gap - lane} : Cell{first - 1, -(loop + 1) * pitch};
    const int top = sideways ? -1 : landing.y - 1;
    feed.GoTo({rise, feed.exit.y});
    feed.GoTo({rise, top});
    feed.GoTo({landing.x, top});
    feed.GoTo(landing);
  }
}

// Narrowest first, for columns of up to `tallest` tiles.
std::vector<TileFeed> FeedChoices(int delay, int tallest, const FactoryRules& rules) {
  const int spacing = rules.spacing;
  std::vector<TileFeed> feeds;
  // Tiles that can turn would jam in a heap, so they stand in single file.
  const int widest = rules.tiles == TileKind::kGuided ? rules.copies : 1;
  for (int width = 1; width <= widest; width += 1 + width / 4) {
    for (const LoopChain chain : {LoopChain::kSideways, LoopChain::kUpwards}) {
      if (chain == LoopChain::kUpwards && delay < 2) continue;
      TileFeed feed = MakeHopper(width, rules, delay > 0 ? GateStart::kEmpty : GateStart::kLoaded);
      AddLoops(feed, delay - 1, chain, spacing);
      feed.bounds = BoxAround(feed.swept);
      feeds.push_back(feed);
      for (feed.per_flight = 4; feed.per_flight <= tallest; feed.per_flight *= 4) {
        if (feed.Rows(tallest, spacing) < feeds.back().Rows(tallest, spacing))
          feeds.push_back(feed);
      }
    }
  }
  std::ranges::stable_sort(feeds, {}, [&](const TileFeed& feed) { return feed.Width(spacing); });

  // A wider feed is worth trying only if it is lower, alone or in the tallest column.
  std::vector<TileFeed> choices;
  for (TileFeed& feed : feeds) {
    const auto is_as_low = [&](const TileFeed& other) {
      return other.Rows(1, spacing) <= feed.Rows(1, spacing) &&
             other.Rows(tallest, spacing) <= feed.Rows(tallest, spacing);
    };
    if (std::ranges::none_of(choices, is_as_low)) choices.push_back(std::move(feed));
  }
  return choices;
}

// The narrowest feed of which so many fit into `rows`, or else the lowest.
const TileFeed& FeedWithin(const std::vector<TileFeed>& feeds, int tiles, int rows, int spacing) {
  const auto height = [&](const TileFeed& feed) { return feed.Rows(tiles, spacing); };
  const auto fits =
      std::ranges::find_if(feeds, [&](const TileFeed& feed) { return height(feed) <= rows; });
  return fits != feeds.end() ? *fits : *std::ranges::min_element(feeds, {}, height);
}

struct ColumnFeeds {
  const TileFeed* feed;
  int rows_below_room;  // Rows between the room's floor and its hoppers.
};

struct HopperBanks {
  std::vector<ColumnFeeds> columns;
  std::int64_t width = 0;
  int rows = 0;
};

// While rows are left, a column's hoppers go under those of the last, and add only their shaft.
HopperBanks StackHoppers(const std::vector<CellBox>& columns, const std::vector<TileFeed>& feeds,
                         int most_rows, int spacing) {
  HopperBanks banks;
  int used = 0;
  int widest = 0;
  for (const CellBox& column : columns) {
    const TileFeed& feed = FeedWithin(feeds, column.height(), most_rows, spacing);
    const int rows = feed.Rows(column.height(), spacing);
    if (used + rows > most_rows) used = widest = 0;
    banks.columns.push_back({&feed, used});
    const int beside = std::max(widest, feed.Width(spacing));
    banks.width += beside - std::exchange(widest, beside) + 1 + spacing;
    used += rows;
    banks.rows = std::max(banks.rows, used);
  }
  return banks;
}

HopperBanks BestHopperBanks(const std::vector<CellBox>& columns, const std::vector<TileFeed>& feeds,
                            int tallest, Cell around, int spacing) {
  const auto area = [&](const HopperBanks& banks) {
    return (banks.width + around.x) * (std::int64_t{banks.rows} + around.y);
  };
  HopperBanks best;
  for (const TileFeed& choice : feeds) {
    for (int layers = 1; layers < 2 * std::ssize(columns); layers *= 2) {
      const std::int64_t rows = std::int64_t{layers} * choice.Rows(tallest, spacing);
      HopperBanks banks = StackHoppers(
          columns, feeds, static_cast<int>(std::min<std::int64_t>(rows, kMaxBoardSide)), spacing);
      if (best.columns.empty() || area(banks) < area(best)) best = std::move(banks);
    }
  }
  return best;
}

Subfactory LayOutColumn(const CellBox& column, const ColumnFeeds& feeds, int spacing) {
  const TileFeed& feed = *feeds.feed;
  Subfactory subfactory{.piece = CellsOf(std::array{column})};
  const int shaft = feed.bounds.max.x + spacing + 1;
  Cell gate;
  for (const Cell tile : subfactory.piece) {
    gate = feed.Gate(tile.y - column.min.y, spacing);
    for (const CellBox& box : feed.swept) subfactory.layout.swept.push_back(box + gate);
    for (const CellBox& box : feed.stock)
      subfactory.layout.stock.push_back({box + gate, ColourAt(tile)});
    subfactory.layout.swept.push_back(BoxBetween(feed.exit + gate, {shaft, feed.exit.y + gate.y}));
  }
  subfactory.layout.swept.push_back({{shaft, feed.exit.y}, {shaft, feed.exit.y + gate.y}});
  const Cell shaft_top{shaft, feed.bounds.min.y - feeds.rows_below_room};
  subfactory.outline = {subfactory.layout.Bounds(), {shaft_top, shaft_top}};
  subfactory.at = Cell{shaft, feed.exit.y} - column.min;
  return subfactory;
}

}  // namespace

std::vector<Subfactory> LayOutColumns(std::span<const Cell> convex_piece, int delay, Cell around,
                                      const FactoryRules& rules) {
  std::vector<Cell> transposed;
  for (const Cell cell : convex_piece) transposed.push_back(Transposed(cell));
  std::sort(transposed.begin(), transposed.end());
  std::vector<CellBox> columns = RowRuns(transposed);
  for (CellBox& column : columns) column = Transposed(column);

  const int tallest = std::ranges::max(columns, {}, &CellBox::height).height();
  const std::vector<TileFeed> feeds = FeedChoices(delay, tallest, rules);
  const HopperBanks banks = BestHopperBanks(columns, feeds, tallest, around, rules.spacing);
  std::vector<Subfactory> subfactories;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    subfactories.push_back(LayOutColumn(columns[column], banks.columns[column], rules.spacing));
  }
  return subfactories;
}

}  // namespace tiltd
