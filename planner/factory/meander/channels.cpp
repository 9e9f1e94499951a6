// A channel has its slabs' openings all on one side, and its other side only ever steps away, so it
// has no corner there. It ends in a wall, and the piece leaves it beyond the last slab's ledges.
// Only swept cells are opened, and no two ways cross, so the maze has no island.
#include "planner/factory/meander/channels.hpp"

#include <limits>
#include <utility>

namespace tiltd {
namespace {

// Offsets are those of the shape's own coordinates.
struct Channel {
  CellBox piece;
  CellBox works;  // Around all that comes before the piece's move.
  Cell end;       // The nearest offset at which that move may end.
  Cell origin;    // Of these coordinates, in those of the next channel.
  Cell entry;     // The piece's offset in the next channel, as it comes in.
  std::vector<Channel> slabs;
};

// One hopper, with its gate at the origin and its tiles below. Up loads the gate, and a sideways
// move lets that tile out. It then loses whole cycles on a zigzag.
struct HopperFeed {
  CellBox stock;
  std::vector<Cell> way;  // From the gate to the start of the tile's last move.
  Cell sidestep;
};

class ChannelBuilder {
 public:
  ChannelBuilder(const TilesByColumn& tiles, const FactoryRules& rules, Nesting nesting)
      : tiles_(tiles),
        rules_(rules),
        pitch_(std::max(rules.spacing, rules.wall_cells) + 1),
        nesting_(nesting) {}

  [[nodiscard]] std::optional<Channel> Place(const SlabTree& tree, int step) const {
    if (tree.slabs.empty()) {
      const HopperFeed feed = FeedFor(step);
      return Channel{.piece = tree.box,
                     .works = BoxAround(feed.stock, BoxAround(feed.way)) + tree.box.min,
                     .end = feed.way.back() + feed.sidestep};
    }
    Channel channel{.piece = tree.box};
    for (const SlabTree& slab : tree.slabs) {
      std::optional<Channel> placed = Place(slab, step - 1);
      if (!placed) return std::nullopt;
      channel.slabs.push_back(std::move(*placed));
    }
    if (!PlaceSideBySide(channel, step)) return std::nullopt;
    const Move move = MeanderMove(step);
    const int length = IsHorizontal(move) ? tree.box.width() : tree.box.height();
    channel.end = channel.slabs.back().entry + Offset(move) * length;
    return channel;
  }

  void Carve(const Channel& channel, int step, Cell origin, Cell end, Meander& meander) const {
    MeanderLeg leg{.step = step, .piece = channel.piece, .end = end};
    for (const Channel& slab : channel.slabs)
      leg.starts.push_back({slab.piece, origin + slab.entry});
    if (channel.slabs.empty()) {
      const HopperFeed feed = FeedFor(step);
      CarveFeed(feed, channel.piece.min, origin, meander.layout);
      leg.starts.push_back({channel.piece, origin + feed.way.back()});
      leg.from_hopper = true;
    }
    for (const auto& [slab, offset] : leg.starts) {
      AddSweep(tiles_.Within(slab), offset, end, meander.layout.swept);
    }
    meander.legs.push_back(std::move(leg));
    for (const Channel& slab : channel.slabs) {
      Carve(slab, step - 1, origin + slab.origin, origin + slab.entry, meander);
    }
  }

 private:
  static void CarveFeed(const HopperFeed& feed, Cell tile, Cell origin, FactoryLayout& layout) {
    const Cell gate = origin + tile;
    layout.stock.push_back({feed.stock + gate, ColourAt(tile)});
    Cell from = feed.stock.max;
    for (const Cell turn : feed.way) {
      layout.swept.push_back(BoxBetween(std::exchange(from, turn), turn) + gate);
    }
  }

  [[nodiscard]] HopperFeed FeedFor(int step) const {
    const Move move = MeanderMove(step);
    // No up comes before the first right, so a gate that starts empty delays by a cycle.
    const int empty_cells = move == Move::kRight && step > kMeanderPeriod ? 1 : 0;
    HopperFeed feed{.stock = {{0, empty_cells}, {0, empty_cells + rules_.copies - 1}},
                    .way = {{}},
                    .sidestep = Offset(move) * (rules_.spacing + 1)};
    const Cell rise = Offset(Move::kUp) * pitch_;
    for (int cycle = empty_cells; cycle < step / kMeanderPeriod; ++cycle) {
      for (const Cell leg : {feed.sidestep, rise, feed.sidestep * -1, rise}) {
        feed.way.push_back(feed.way.back() + leg);
      }
    }
    return feed;
  }

  // The works of a slab trail from its way toward the front of a sideways channel, and toward the
  // rear of an upward one. So the slabs are taken from that end, and each may nest behind the last.
  bool PlaceSideBySide(Channel& channel, int step) const {
    constexpr int kNothingYet = std::numeric_limits<int>::min() / 2;
    const Move move = MeanderMove(step);
    const Move came = MeanderMove(step - 1);
    const Move back = Opposite(came);
    const bool sideways = IsHorizontal(move);
    const Move on = sideways ? Opposite(move) : move;
    const int side = Reach(channel.piece, back) + pitch_;
    const int deepest = side + (sideways ? nesting_.rows : nesting_.columns);
    int free_on = 0;              // Beyond all that is placed,
    int nest_on = 0;              // and beyond all but the present nest.
    int nest_back = kNothingYet;  // Behind that nest.
    const int count = static_cast<int>(channel.slabs.size());
    for (int index = 0; index < count; ++index) {
      Channel& slab = channel.slabs[sideways ? count - 1 - index : index];
      const CellBox works = slab.works + slab.end * -1;
      int shift_back = nest_back + Reach(works, came);
      int shift_on =
          std::max(free_on + Reach(slab.piece, Opposite(on)), nest_on + Reach(works, Opposite(on)));
      // Nothing passes the works of an upward channel's rear slab.
      const int least_back = !sideways && index == 0 ? 0 : std::max(0, side + Reach(works, came));
      shift_back = std::max(shift_back, least_back);
      if (index == 0 || shift_back + Reach(works, back) >= deepest) {
        nest_on = free_on;
        shift_back = least_back;
        shift_on = free_on + Reach(works, Opposite(on));
      }
      slab.entry = Offset(on) * shift_on;
      slab.origin = slab.entry + Offset(back) * shift_back - slab.end;
      const CellBox taken = BoxAround(slab.works + slab.origin, slab.piece + slab.entry);
      free_on = Reach(taken, on) + pitch_;
      nest_back = Reach(taken, back) + pitch_;
      channel.works = index == 0 ? taken : BoxAround(channel.works, taken);
      if (!FitsAPlan(channel.works)) return false;
    }
    return true;
  }

  const TilesByColumn& tiles_;
  const FactoryRules& rules_;
  int pitch_;  // From one open cell to the next beyond a wall.
  Nesting nesting_;
};

}  // namespace

std::optional<Meander> LayOutChannels(const TilesByColumn& tiles, const SlabChoice& choice,
                                      const FactoryRules& rules, Nesting nesting) {
  // A part that comes in askew still gets wholly over the outlet.
  constexpr int kSpareOutlet_cells = 2;
  const int step = choice.first_delivery;
  const ChannelBuilder builder(tiles, rules, nesting);
  const std::optional<Channel> last = builder.Place(choice.last_leg, step);
  if (!last) return std::nullopt;
  const Cell end = last->end + Offset(MeanderMove(step)) * kSpareOutlet_cells;
  Meander meander{{.outlet = BoxAround(last->piece + last->end, last->piece + end),
                   .cycle = {MeanderMove(1), MeanderMove(2), MeanderMove(3), MeanderMove(4)},
                   .first_delivery = step,
                   .weak_stops = choice.weak_stops,
                   .is_constructed = true}};
  if (!FitsAPlan(BoxAround(last->works, meander.layout.outlet).Grown(1))) return std::nullopt;
  // It is a plain rectangle, so that nothing in it can catch the part.
  meander.layout.swept.push_back(meander.layout.outlet);
  builder.Carve(*last, step, {}, end, meander);
  return meander;
}

}  // namespace tiltd
