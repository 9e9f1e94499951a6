// A rear tile that ends up k cells ahead of a front tile was level with it k cells earlier. In the
// same lane that is a collision. In the next lane it is a bond, if their colours allow one.
#include "planner/cuts/sliding.hpp"

#include <array>
#include <queue>

namespace tiltd {
namespace {

// A leading edge of the rear side or a trailing edge of the front side.
struct SlidingEdge {
  int first_lane;
  int last_lane;
  int lead;  // How far it reaches towards the other side.
  bool rear;
};

struct PassingRule {
  int lanes_apart;
  int least_lead;
  int stride;  // 2 looks only at every other line of tiles,
  int parity;  // starting from this one.
};

// Edges that can reach nothing within the other side's bounds are left out.
void AddEdges(std::span<const CellBox> boxes, bool rear, const CellBox& other_side, Move move,
              const PassingRule& rule, std::vector<SlidingEdge>& edges) {
  const Move towards = rear ? move : Opposite(move);
  const int widen = rear ? rule.lanes_apart : 0;
  const auto lanes_of = [&](const CellBox& box) {
    return IsHorizontal(move) ? Transposed(box) : box;
  };
  const CellBox other_lanes = lanes_of(other_side).Grown(1);
  const int other_lead = Reach(other_side, Opposite(towards));
  for (const CellBox& box : boxes) {
    const CellBox lanes = lanes_of(box);
    if (lanes.max.x < other_lanes.min.x || lanes.min.x > other_lanes.max.x) continue;
    int lead = Reach(box, towards);
    if (rule.stride == 2 && (lead & 1) != rule.parity) --lead;
    if (lead < -Reach(box, Opposite(towards)) || lead + other_lead < rule.least_lead) continue;
    edges.push_back({lanes.min.x - widen, lanes.max.x + widen, lead, rear});
  }
}

// Sweeps across the lanes, keeping each side's edges in a heap by lead.
bool AnyEdgePasses(std::vector<SlidingEdge>& edges, int least_lead) {
  std::sort(edges.begin(), edges.end(),
            [](const SlidingEdge& a, const SlidingEdge& b) { return a.first_lane < b.first_lane; });
  std::array<std::priority_queue<std::pair<int, int>>, 2> open;
  for (const SlidingEdge& edge : edges) {
    auto& others = open[edge.rear ? 0 : 1];
    while (!others.empty() && others.top().second < edge.first_lane) others.pop();
    if (!others.empty() && others.top().first + edge.lead >= least_lead) return true;
    open[edge.rear ? 1 : 0].emplace(edge.lead, edge.last_lane);
  }
  return false;
}

}  // namespace

bool CanSlideOnto(std::span<const CellBox> rear, std::span<const CellBox> front, Move move,
                  Bonding bonding) {
  const CellBox rear_bounds = BoxAround(rear);
  const CellBox front_bounds = BoxAround(front);
  if (Reach(rear_bounds, move) + Reach(front_bounds, Opposite(move)) <= 0) return true;
  std::vector<SlidingEdge> edges;
  edges.reserve(rear.size() + front.size());
  const auto breaks = [&](const PassingRule& rule) {
    edges.clear();
    AddEdges(rear, true, front_bounds, move, rule, edges);
    AddEdges(front, false, rear_bounds, move, rule, edges);
    return AnyEdgePasses(edges, rule.least_lead);
  };
  if (bonding == Bonding::kAny) return !breaks({1, 1, 1, 0});
  // On a chessboard, tiles in neighbouring lanes differ in colour when k is even.
  return !breaks({0, 1, 1, 0}) && !breaks({1, 2, 2, 0}) && !breaks({1, 2, 2, 1});
}

}  // namespace tiltd
