// A hopper is a column with its gate at the bottom, and rows on its right from the third cell up:
// left fills the column, down loads the gate, right lets one tile out. A gate that starts empty
// costs one cycle. Each further cycle is a loop of up, left, down and right for a single tile.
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

  void GoTo(Cell to) {
    swept.push_back(BoxBetween(exit, to));
    exit = to;
  }
};

enum class LoopChain : bool { kSideways, kUpwards };

TileFeed MakeHopper(int width, int copies, bool late) {
  TileFeed feed;
  int row = late ? -1 : 0;
  for (int left = copies; left > 0;) {
    const int columns = row > -2 ? 1 : std::min(width, left);
    const int rows = row > -2 ? 1 : left / columns;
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

// Narrowest first.
std::vector<TileFeed> FeedChoices(int delay, const FactoryRules& rules) {
  std::vector<TileFeed> feeds;
  for (int width = 1; width <= rules.copies; width += 1 + width / 4) {
    for (const LoopChain chain : {LoopChain::kSideways, LoopChain::kUpwards}) {
      if (chain == LoopChain::kUpwards && delay < 2) continue;
      TileFeed& feed = feeds.emplace_back(MakeHopper(width, rules.copies, delay > 0));
      AddLoops(feed, delay - 1, chain, rules.spacing);
      feed.bounds = BoxAround(feed.swept);
    }
  }
  std::ranges::stable_sort(feeds, {}, [](const TileFeed& feed) { return feed.bounds.width(); });
  return feeds;
}

// The narrowest feed of which so many fit into `rows`, or else the lowest.
const TileFeed& FeedWithin(const std::vector<TileFeed>& feeds, int tiles, int rows, int spacing) {
  const auto height = [&](const TileFeed& feed) { return feed.bounds.height() + spacing; };
  const auto fits = std::ranges::find_if(
      feeds, [&](const TileFeed& feed) { return height(feed) <= rows / tiles; });
  return fits != feeds.end() ? *fits : *std::ranges::min_element(feeds, {}, height);
}

struct ColumnFeeds {
  const TileFeed* feed;
  int sunk;  // Rows between the room's floor and its hoppers.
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
    const int rows = column.height() * (feed.bounds.height() + spacing);
    if (used + rows > most_rows) used = widest = 0;
    banks.columns.push_back({&feed, used});
    const int beside = std::max(widest, feed.bounds.width() + spacing);
    banks.width += beside - std::exchange(widest, beside) + 1 + spacing;
    used += rows;
    banks.rows = std::max(banks.rows, used);
  }
  return banks;
}

HopperBanks BestHopperBanks(const std::vector<CellBox>& columns, const std::vector<TileFeed>& feeds,
                            int rows_above, int spacing) {
  const int tallest = std::ranges::max(columns, {}, &CellBox::height).height();
  const auto area = [&](const HopperBanks& banks) {
    return banks.width * (banks.rows + rows_above);
  };
  HopperBanks best;
  for (const TileFeed& choice : feeds) {
    for (const int layers : {1, 2, 4, 16}) {
      const std::int64_t rows = std::int64_t{layers} * tallest * (choice.bounds.height() + spacing);
      HopperBanks banks = StackHoppers(
          columns, feeds, static_cast<int>(std::min<std::int64_t>(rows, kMaxBoardSide)), spacing);
      if (best.columns.empty() || area(banks) < area(best)) best = std::move(banks);
    }
  }
  return best;
}

Workshop LayOutColumn(const CellBox& column, const ColumnFeeds& feeds, int spacing) {
  const TileFeed& feed = *feeds.feed;
  Workshop shop{.piece = CellsOf(std::array{column})};
  const int shaft = feed.bounds.max.x + spacing + 1;
  Cell gate;
  for (const Cell tile : shop.piece) {
    gate = {0, (tile.y - column.min.y) * (feed.bounds.height() + spacing)};
    for (const CellBox& box : feed.swept) shop.layout.swept.push_back(box + gate);
    for (const CellBox& box : feed.stock) shop.layout.stock.push_back({box + gate, ColourAt(tile)});
    shop.layout.swept.push_back(BoxBetween(feed.exit, {shaft, feed.exit.y}) + gate);
  }
  shop.layout.swept.push_back({{shaft, feed.exit.y}, {shaft, feed.exit.y + gate.y}});
  const Cell shaft_top{shaft, feed.bounds.min.y - feeds.sunk};
  shop.outline = {shop.layout.Bounds(), {shaft_top, shaft_top}};
  shop.at = Cell{shaft, feed.exit.y} - column.min;
  return shop;
}

}  // namespace

std::vector<Workshop> LayOutColumns(std::span<const Cell> convex_piece, int delay, int rows_above,
                                    const FactoryRules& rules) {
  std::vector<Cell> transposed;
  for (const Cell cell : convex_piece) transposed.push_back(Transposed(cell));
  std::sort(transposed.begin(), transposed.end());
  std::vector<CellBox> columns = RowRuns(transposed);
  for (CellBox& column : columns) column = Transposed(column);

  const std::vector<TileFeed> feeds = FeedChoices(delay, rules);
  const HopperBanks banks = BestHopperBanks(columns, feeds, rows_above, rules.spacing);
  std::vector<Workshop> shops;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    shops.push_back(LayOutColumn(columns[column], banks.columns[column], rules.spacing));
  }
  return shops;
}

}  // namespace tiltd
