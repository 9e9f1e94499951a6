// The choice is a minimum cut. Its nodes are the places that can move by themselves: the outlet,
// and the start of each slide that runs along the way or against it. Those on the source's side
// move, and an edge says what it costs if its tail moves and its head does not.
#include "planner/factory/packed/press.hpp"

#include <utility>

#include "planner/factory/packed/min_cut.hpp"

namespace tiltd {
namespace {

class Press {
 public:
  Press(const RouteTree& tree, const Pressing& pressing, Random& random)
      : tree_(tree),
        pressing_(pressing),
        random_(random),
        cut_(tree.budget()),
        outlet_node_(cut_.AddNode()),
        start_node_(tree.size(), outlet_node_) {}

  std::optional<RouteShifts> Run() {
    AddLeg(RouteTree::kRoot, outlet_node_);
    AddContacts();
    if (!cut_.CostsAtMost(pressing_.most_tiles * kCostPerTile)) return std::nullopt;
    const auto shift = [&](int node) {
      return Offset(pressing_.way) * (cut_.IsOnSourceSide(node) ? pressing_.cells : 0);
    };
    RouteShifts shifts{shift(outlet_node_)};
    for (const int node : start_node_) shifts.starts.push_back(shift(node));
    return shifts;
  }

 private:
  static constexpr int kCostPerTile = 100;  // A lone hopper counts as one tile.
  static constexpr int kNoClaim = -1;

  // Claims that are given up together. All pushes pass through these two nodes, so that giving
  // them up is paid for once.
  struct Body {
    int pushed_node;
    int pushing_node;
    int join_or_leg;  // Its claims do not push each other.
  };
  struct Claim {
    int back;  // Along the way,
    int front;
    int low;  // and across it.
    int high;
    FloorUse busy;  // None for a wall.
    Body body;
    int next = kNoClaim;  // Of its kind, with the same back.
  };

  // The scatter makes another try choose another cut.
  int CostOf(double tiles) {
    constexpr double kScatter = 0.5;
    return static_cast<int>(kCostPerTile * tiles * random_.Uniform(1 - kScatter, 1 + kScatter));
  }

  Body AddBody(int join_or_leg, int back_node, int front_node, double tiles) {
    const Body body{cut_.AddNode(), cut_.AddNode(), join_or_leg};
    const int cost = CostOf(tiles);
    cut_.AddEdge(body.pushed_node, back_node, cost);
    cut_.AddEdge(front_node, body.pushing_node, cost);
    return body;
  }

  void AddClaim(const CellBox& box, FloorUse busy, const Body& body) {
    const Move way = pressing_.way;
    const Move across = IsHorizontal(way) ? Move::kDown : Move::kRight;
    const Claim& claim =
        claims_.emplace_back(Claim{-Reach(box, Opposite(way)), Reach(box, way),
                                   Along(box.min, across), Along(box.max, across), busy, body});
    if (busy == 0) return;
    if (claim.back < -Reach(pressing_.region, Opposite(way))) {
      cut_.AddEdge(MinCut::kSource, body.pushed_node, MinCut::kUncuttable);
    }
    if (claim.front + pressing_.cells > Reach(pressing_.region, way)) {
      cut_.AddEdge(body.pushing_node, MinCut::kSink, MinCut::kUncuttable);
    }
  }

  // A tile that loses more than its hopper is as hard to route again as two.
  [[nodiscard]] int TilesLostWith(int leg) const {
    return std::max(2, tree_.TilesOf(tree_.JoinOrSelf(leg)));
  }

  void AddWall(int index, int node) {
    constexpr double kShareWithNoOtherWall = 0.7;
    const Cell wall = tree_[index].wall.value();
    const double share = tree_.TilesOf(index) > 1 ? kShareWithNoOtherWall : 1;
    const Body body = AddBody(index, node, node, share * TilesLostWith(index));
    AddClaim({wall, wall}, 0, body);
    if (index == RouteTree::kRoot) AddClaim(tree_.EndBox(tree_[index]), 0, body);
  }

  void AddSlide(int index, int end_node) {
    const RouteLeg& slide = tree_[index];
    const bool forwards = tree_.cycle().MoveAt(slide.step) == pressing_.way;
    const int start_node = start_node_[index];
    const Body lanes = AddBody(tree_.JoinOrSelf(index), forwards ? start_node : end_node,
                               forwards ? end_node : start_node, TilesLostWith(index));
    tree_.ForEachSweptLane(
        slide, [&](const CellBox& lane) { AddClaim(lane, BusyUse(slide.step), lanes); });
    if (start_node == end_node) return;
    // The slide must not get too short, by itself or for the part in front of it.
    const auto keep_behind = [&](int node) {
      const int cost = 2 * CostOf(TilesLostWith(index));
      cut_.AddEdge(forwards ? start_node : node, forwards ? node : start_node, cost);
    };
    const int pressed_travel = slide.travel - pressing_.cells;
    const bool from_hopper = tree_[slide.child].kind == LegKind::kHopper;
    if (pressed_travel < tree_.LeastTravel(slide)) {
      keep_behind(slide.sibling == RouteLeg::kNone ? end_node : start_node_[slide.sibling]);
    } else if (from_hopper && pressed_travel < tree_.least_gap()) {
      keep_behind(end_node);
    }
  }

  void AddLeg(int index, int end_node) {
    const RouteLeg& leg = tree_[index];
    const bool along = IsHorizontal(tree_.cycle().MoveAt(leg.step)) == IsHorizontal(pressing_.way);
    start_node_[index] = along && leg.kind == LegKind::kSlide ? cut_.AddNode() : end_node;
    if (leg.kind == LegKind::kHopper) {
      const Body hopper = AddBody(index, end_node, end_node, 1);
      for (const CellBox& box : leg.hopper.Boxes()) AddClaim(box, kAlwaysBusyUse, hopper);
      return;
    }
    if (leg.sibling != RouteLeg::kNone) AddLeg(leg.sibling, end_node);
    if (leg.wall) AddWall(index, end_node);
    if (leg.kind == LegKind::kSlide) AddSlide(index, end_node);
    AddLeg(leg.child, start_node_[index]);
  }

  // Of the claims in a list, pushes those that lie beside this one by no more than the margin.
  void PushAll(const Claim& claim, int first, int margin) {
    for (int next = first; next != kNoClaim; next = claims_[next].next) {
      const Claim& other = claims_[next];
      tree_.budget().Spend(5);
      if (other.low > claim.high + margin || claim.low > other.high + margin) continue;
      const bool share_time = claim.busy == 0 || other.busy == 0 || (claim.busy & other.busy) != 0;
      if (share_time && other.body.join_or_leg != claim.body.join_or_leg) {
        cut_.AddEdge(claim.body.pushing_node, other.body.pushed_node, MinCut::kUncuttable);
      }
    }
  }

  void AddContacts() {
    const int spacing = tree_.rules().spacing;
    const CellBox around = tree_.floor().region().Grown(1 + spacing + pressing_.cells);
    const int first_line = -Reach(around, Opposite(pressing_.way));
    // Per line, the lists of the claims that have their back on it.
    std::vector<int> walls(Reach(around, pressing_.way) - first_line + 1, kNoClaim);
    std::vector<int> swept = walls;
    for (int index = 0; index < std::ssize(claims_); ++index) {
      Claim& claim = claims_[index];
      claim.next = std::exchange((claim.busy == 0 ? walls : swept)[claim.back - first_line], index);
    }
    tree_.budget().Spend((100 + 20 * pressing_.cells) * std::ssize(claims_));
    for (const Claim& claim : claims_) {
      for (int ahead = 1; ahead <= pressing_.cells; ++ahead) {
        const int line = claim.front + ahead - first_line;
        if (claim.busy == 0) {
          PushAll(claim, swept[line], 0);
        } else {
          PushAll(claim, walls[line], 0);
          PushAll(claim, swept[line + spacing], spacing);
        }
      }
    }
  }

  const RouteTree& tree_;
  Pressing pressing_;
  Random& random_;
  MinCut cut_;
  int outlet_node_;
  std::vector<int> start_node_;
  std::vector<Claim> claims_;
};

}  // namespace

std::optional<RouteShifts> ShiftsToPress(const RouteTree& tree, const Pressing& pressing,
                                         Random& random) {
  return Press(tree, pressing, random).Run();
}

}  // namespace tiltd
