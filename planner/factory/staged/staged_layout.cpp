// Rooms for sideways joins use up, right, left, down, right. The cycle "rdurld" holds that sequence
// and also its quarter turn, so the same room, turned, makes the downward joins.
#include "planner/factory/staged/staged_layout.hpp"

#include "planner/factory/staged/columns.hpp"
#include "planner/factory/staged/join_room.hpp"

namespace tiltd {
namespace {

constexpr Symmetry kQuarterTurn{true, {-1, 1}};  // Up becomes right, and right becomes down.

bool FitsAPlan(const CellBox& bounds) {
  return std::max(bounds.width(), bounds.height()) <= kMaxBoardSide &&
         bounds.area() <= static_cast<std::int64_t>(kMaxBoardCells);
}

// Lays out the tree as seen through one symmetry.
class StageBuilder {
 public:
  StageBuilder(const Decomposition& tree, const FactoryRules& rules, const Symmetry& view)
      : tree_(tree), rules_(rules), view_(view) {
    const auto [top, bottom] =
        std::ranges::minmax(tree.tiles, {}, [&](Cell tile) { return view(tile).y; });
    rows_above_ = (view(bottom).y - view(top).y + 3) * (tree.depth() + 2);
  }

  [[nodiscard]] bool JoinsDownwards(const Decomposition::Node& node) const {
    return !node.leaf() && !IsHorizontal(view_(node.join));
  }

  [[nodiscard]] std::optional<FactoryLayout> Build() const {
    std::optional<Workshop> shop = Make(tree_.nodes.front(), tree_.depth(), RoomExit::kOutlet);
    if (!shop) return std::nullopt;
    FactoryLayout layout = std::move(shop->layout);
    using enum Move;
    const bool both_axes =
        std::ranges::any_of(tree_.nodes, [&](const auto& node) { return JoinsDownwards(node); });
    layout.cycle = both_axes ? std::vector{kRight, kDown, kUp, kRight, kLeft, kDown}
                             : std::vector{kRight, kUp, kRight, kLeft, kDown};
    layout.first_delivery =
        (tree_.depth() + 1) * layout.period() - (JoinsDownwards(tree_.nodes.front()) ? 1 : 0);
    const Symmetry back = view_.Inverse();
    layout.Map(back);
    for (Move& move : layout.cycle) move = back(move);
    return layout;
  }

 private:
  // The workshop that finishes the node's piece in this cycle, counted from 0.
  [[nodiscard]] std::optional<Workshop> Make(const Decomposition::Node& node, int cycle,
                                             RoomExit exit) const {
    std::vector<Workshop> suppliers;
    if (node.leaf()) {
      std::vector<Cell> piece;
      for (const Cell tile : tree_.TilesOf(node)) piece.push_back(view_(tile));
      suppliers = LayOutColumns(piece, cycle, rows_above_, rules_);
    } else {
      for (const int side : {node.first, node.second}) {
        std::optional<Workshop> supplier = Make(
            tree_.nodes[side], cycle - 1, JoinsDownwards(node) ? RoomExit::kRight : RoomExit::kUp);
        if (!supplier) return std::nullopt;
        suppliers.push_back(std::move(*supplier));
      }
      const Move join = view_(node.join);
      if (join == Move::kLeft || join == Move::kUp) std::swap(suppliers[0], suppliers[1]);
    }
    Workshop shop = JoinsDownwards(node)
                        ? JoinDownwards(std::move(suppliers), exit)
                        : LayOutJoinRoom(std::move(suppliers), exit, rules_.spacing);
    return FitsAPlan(BoxAround(shop.outline).Grown(1)) ? std::optional(std::move(shop))
                                                       : std::nullopt;
  }

  [[nodiscard]] Workshop JoinDownwards(std::vector<Workshop> suppliers, RoomExit exit) const {
    for (Workshop& supplier : suppliers) supplier.Turn(kQuarterTurn.Inverse());
    Workshop shop = LayOutJoinRoom(std::move(suppliers),
                                   exit == RoomExit::kOutlet ? exit : RoomExit::kUpAfterWaiting,
                                   rules_.spacing);
    shop.Turn(kQuarterTurn);
    // The turned room sends its piece to the right, and it can go up once it is past the room.
    if (exit == RoomExit::kUp) {
      const int clear = BoxAround(shop.outline).max.x + rules_.spacing + 1;
      shop.SlideTo({clear - shop.PieceBox().min.x, shop.at.y});
    }
    return shop;
  }

  const Decomposition& tree_;
  const FactoryRules& rules_;
  Symmetry view_;
  int rows_above_ = 0;
};

}  // namespace

std::optional<FactoryLayout> LayOutStages(const Decomposition& tree, const FactoryRules& rules,
                                          std::optional<Cell> fit) {
  const auto rank = [&](const FactoryLayout& layout) { return RankOfBoard(layout.Bounds(), fit); };
  const bool one_axis = std::ranges::all_of(tree.nodes, [&](const Decomposition::Node& node) {
    return node.leaf() || node.join == tree.nodes.front().join;
  });
  std::optional<FactoryLayout> best;
  for (const Symmetry& view : AllSymmetries()) {
    const StageBuilder builder(tree, rules, view);
    if (one_axis && builder.JoinsDownwards(tree.nodes.front())) continue;
    std::optional<FactoryLayout> layout = builder.Build();
    if (layout && (!best || rank(*layout) < rank(*best))) best = std::move(layout);
  }
  return best;
}

}  // namespace tiltd
