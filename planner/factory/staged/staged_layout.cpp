// Rooms for sideways joins use up, right, left, down, right. The cycle "rdurld" holds that sequence
// and also its quarter turn, so the same room, turned, makes the downward joins.
#include "planner/factory/staged/staged_layout.hpp"

#include <tuple>

#include "planner/factory/staged/columns.hpp"
#include "planner/factory/staged/join_room.hpp"
#include "planner/factory/staged/weak_stops.hpp"

namespace tiltd {
namespace {

// Up becomes right, and right becomes down.
constexpr Symmetry kQuarterTurn{.transpose = true, .sign = {-1, 1}};

// Narrow hoppers suit a long row of pieces, and compact ones a few large pieces or turned rooms.
enum class HopperStyle : bool { kNarrow, kCompact };

// Lays out the tree as seen through one symmetry.
class StageBuilder {
 public:
  StageBuilder(const Decomposition& tree, const FactoryRules& rules, const Symmetry& view,
               HopperStyle style)
      : tree_(tree), rules_(rules), view_(view) {
    const CellBox shape = view(BoxAround(tree.tiles));
    around_ = Cell{style == HopperStyle::kNarrow ? 0 : shape.width() + 2, shape.height() + 2} *
              (tree.depth() + 2);
  }

  [[nodiscard]] bool JoinsDownwards(const Decomposition::Node& node) const {
    return !node.leaf() && !IsHorizontal(view_(node.join));
  }

  // A layout for each place of the outlet that keeps within the limits of a plan.
  [[nodiscard]] std::vector<FactoryLayout> Build() const {
    const Decomposition::Node& root = tree_.nodes.front();
    const std::vector<Subfactory> suppliers = Suppliers(root, tree_.depth());
    std::vector<FactoryLayout> layouts;
    for (const RoomExit exit : {RoomExit::kOutlet, RoomExit::kOutletBeside}) {
      if (std::optional<Subfactory> subfactory = Join(root, suppliers, exit)) {
        layouts.push_back(Finish(std::move(subfactory->layout)));
      }
    }
    const int weak_stops = rules_.tiles == TileKind::kFree ? CountWeakStops() : 0;
    for (FactoryLayout& layout : layouts) layout.weak_stops = weak_stops;
    return layouts;
  }

 private:
  // The tiles of a node, as the room of `joined_in` sees them.
  [[nodiscard]] std::vector<Cell> SeenFrom(const Decomposition::Node& joined_in,
                                           const Decomposition::Node& node) const {
    const Symmetry turn = JoinsDownwards(joined_in) ? kQuarterTurn.Inverse() : Symmetry();
    std::vector<Cell> part;
    for (const Cell tile : tree_.TilesOf(node)) part.push_back(turn(view_(tile)));
    return part;
  }

  [[nodiscard]] int CountWeakStops() const {
    int count = 0;
    for (const Decomposition::Node& node : tree_.nodes) {
      count += CountWeakStopsLeaving(SeenFrom(node, node), &node == tree_.nodes.data());
      if (node.leaf()) continue;
      for (const int side : {node.first, node.second}) {
        count += CountWeakStopsEntering(SeenFrom(node, tree_.nodes[side]));
      }
    }
    return count;
  }

  // Adds the moves, and turns the layout back from the view.
  [[nodiscard]] FactoryLayout Finish(FactoryLayout layout) const {
    using enum Move;
    const bool both_axes =
        std::ranges::any_of(tree_.nodes, [&](const auto& node) { return JoinsDownwards(node); });
    layout.cycle = both_axes ? std::vector{kRight, kDown, kUp, kRight, kLeft, kDown}
                             : std::vector{kRight, kUp, kRight, kLeft, kDown};
    layout.first_delivery =
        (tree_.depth() + 1) * layout.period() - (JoinsDownwards(tree_.nodes.front()) ? 1 : 0);
    layout.is_constructed = true;
    const Symmetry back = view_.Inverse();
    layout.Map(back);
    for (Move& move : layout.cycle) move = back(move);
    return layout;
  }

  // The subfactories whose pieces make the node's in this cycle, counted from 0; none if one of
  // them passes the limits.
  [[nodiscard]] std::vector<Subfactory> Suppliers(const Decomposition::Node& node,
                                                  int cycle) const {
    if (node.leaf()) {
      std::vector<Cell> piece;
      for (const Cell tile : tree_.TilesOf(node)) piece.push_back(view_(tile));
      return LayOutColumns(piece, cycle, around_, rules_);
    }
    std::vector<Subfactory> suppliers;
    for (const int index : {node.first, node.second}) {
      const Decomposition::Node& side = tree_.nodes[index];
      std::optional<Subfactory> supplier =
          Join(side, Suppliers(side, cycle - 1),
               JoinsDownwards(node) ? RoomExit::kRight : RoomExit::kUp);
      if (!supplier) return {};
      suppliers.push_back(std::move(*supplier));
    }
    const Move join = view_(node.join);
    if (join == Move::kLeft || join == Move::kUp) std::swap(suppliers[0], suppliers[1]);
    return suppliers;
  }

  [[nodiscard]] std::optional<Subfactory> Join(const Decomposition::Node& node,
                                               std::vector<Subfactory> suppliers,
                                               RoomExit exit) const {
    if (suppliers.empty()) return std::nullopt;
    Subfactory subfactory = JoinsDownwards(node)
                                ? JoinDownwards(std::move(suppliers), exit)
                                : LayOutJoinRoom(std::move(suppliers), exit, rules_.spacing);
    return FitsAPlan(BoxAround(subfactory.outline).Grown(1)) ? std::optional(std::move(subfactory))
                                                             : std::nullopt;
  }

  [[nodiscard]] Subfactory JoinDownwards(std::vector<Subfactory> suppliers, RoomExit exit) const {
    for (Subfactory& supplier : suppliers) supplier.Turn(kQuarterTurn.Inverse());
    Subfactory subfactory = LayOutJoinRoom(
        std::move(suppliers), IsOutlet(exit) ? exit : RoomExit::kUpAfterWaiting, rules_.spacing);
    subfactory.Turn(kQuarterTurn);
    // The turned room sends its piece to the right, and it can go up once it is past the room.
    if (exit == RoomExit::kUp) {
      const int clear = BoxAround(subfactory.outline).max.x + rules_.spacing + 1;
      subfactory.SlideTo({clear - subfactory.PieceBox().min.x, subfactory.at.y});
    }
    return subfactory;
  }

  const Decomposition& tree_;
  const FactoryRules& rules_;
  Symmetry view_;
  Cell around_;  // About how many columns and rows the rooms add to any hoppers.
};

}  // namespace

std::optional<FactoryLayout> LayOutStages(const Decomposition& tree, FactoryRules rules,
                                          const StagingAims& aims) {
  rules.spacing = std::max(rules.spacing, rules.wall_cells);
  const auto rank = [&](const FactoryLayout& layout) {
    const auto [excess, overhang, area] = RankOfBoard(layout.Bounds(), aims.limits);
    return std::tuple(excess, overhang > 0, aims.fewest_weak_stops ? layout.weak_stops : 0, area);
  };
  const bool one_axis = std::ranges::all_of(tree.nodes, [&](const Decomposition::Node& node) {
    return node.leaf() || node.join == tree.nodes.front().join;
  });
  std::optional<FactoryLayout> best;
  for (const Symmetry& view : AllSymmetries()) {
    for (const HopperStyle style : {HopperStyle::kNarrow, HopperStyle::kCompact}) {
      const StageBuilder builder(tree, rules, view, style);
      if (one_axis && builder.JoinsDownwards(tree.nodes.front())) continue;
      for (FactoryLayout& layout : builder.Build()) {
        if (!best || rank(layout) < rank(*best)) best = std::move(layout);
      }
    }
  }
  return best;
}

}  // namespace tiltd
