#include "planner/factory/packed/route_tree.hpp"

#include <utility>

namespace tiltd {

RouteTree::RouteTree(const JoinCatalog& catalog, const FactoryRules& rules, TurningCycle cycle,
                     int first_delivery, const CellBox& region, WorkBudget& budget)
    : catalog_(&catalog),
      rules_(rules),
      cycle_(cycle),
      floor_(region, rules.spacing, budget),
      budget_(&budget) {
  Add({.kind = LegKind::kOpen, .piece = JoinCatalog::kWholeShape, .step = first_delivery});
  Commit();
}

int RouteTree::LeastTravel(const RouteLeg& slide) const {
  if (slide.sibling != RouteLeg::kNone) return legs_[slide.sibling].travel + least_gap();
  if (slide.parent != RouteLeg::kNone) return 0;
  // The finished part starts its last move clear of the outlet.
  return (*catalog_)[slide.piece].LengthAlong(cycle_.MoveAt(slide.step));
}

void RouteTree::UpdateFloor(const RouteLeg& leg, Claim claim) {
  if (leg.kind == LegKind::kUnused) return;
  const int sign = static_cast<int>(claim);
  const auto times = static_cast<FloorUse>(static_cast<std::int64_t>(sign));
  if (leg.kind == LegKind::kOpen) open_tiles_ += sign * (*catalog_)[leg.piece].tiles;
  if (leg.parent == RouteLeg::kNone) {
    if (leg.kind == LegKind::kOpen) return;
    floor_.Add(EndBox(leg), times * kWallUse);  // No other route may cross the outlet.
  }
  const auto occupy = [&](const CellBox& box, FloorUse busy) {
    floor_.Add(box, times * kSweptUse);
    floor_.Add(box.Grown(rules_.spacing), times * busy);
    swept_area_ += sign * static_cast<int>(box.area());
  };
  ForEachSweptLane(leg, [&](const CellBox& lane) { occupy(lane, BusyUse(leg.step)); });
  for (const CellBox& box : leg.hopper.Boxes()) occupy(box, kAlwaysBusyUse);
  if (leg.wall) floor_.Add({*leg.wall, *leg.wall}, times * kWallUse);
}

void RouteTree::Replace(int index, const RouteLeg& leg) {
  budget_->Spend(80);
  UpdateFloor(legs_[index], Claim::kGiveBack);
  legs_[index] = leg;
  UpdateFloor(leg, Claim::kTake);
  if (leg.kind == LegKind::kUnused) maybe_unused_.push_back(index);
}

void RouteTree::Put(int index, const RouteLeg& leg) {
  undo_log_.emplace_back(index, legs_[index]);
  Replace(index, leg);
}

int RouteTree::Add(const RouteLeg& leg) {
  while (!maybe_unused_.empty() && legs_[maybe_unused_.back()].kind != LegKind::kUnused) {
    maybe_unused_.pop_back();
  }
  if (maybe_unused_.empty()) {
    maybe_unused_.push_back(size());
    legs_.emplace_back();
  }
  const int index = maybe_unused_.back();
  maybe_unused_.pop_back();
  Put(index, leg);
  if (leg.parent != RouteLeg::kNone) {
    // Links claim nothing, so the parent is only noted for undo.
    undo_log_.emplace_back(leg.parent, legs_[leg.parent]);
    legs_[index].sibling = std::exchange(legs_[leg.parent].child, index);
  }
  return index;
}

void RouteTree::Undo(std::size_t mark) {
  for (; undo_log_.size() > mark; undo_log_.pop_back()) {
    const auto& [index, leg] = undo_log_.back();
    // A leg whose links alone have changed has the same claims.
    if (leg.kind == legs_[index].kind && leg.kind != LegKind::kOpen &&
        leg.travel == legs_[index].travel) {
      legs_[index] = leg;
    } else {
      Replace(index, leg);
    }
  }
}

void RouteTree::RemoveChildren(int index) {
  for (int child = legs_[index].child; child != RouteLeg::kNone;) {
    RemoveChildren(child);
    const int next = legs_[child].sibling;
    Put(child, {});
    child = next;
  }
}

int RouteTree::Reopen(int index) {
  index = JoinOrSelf(index);
  if (legs_[index].kind == LegKind::kOpen) return index;
  RemoveChildren(index);
  RouteLeg leg = legs_[index];
  leg.kind = LegKind::kOpen;
  leg.travel = 0;
  leg.child = RouteLeg::kNone;
  leg.hopper.count = 0;
  Put(index, leg);
  return index;
}

CellBox RouteTree::EndBox(const RouteLeg& leg) const {
  return (*catalog_)[leg.piece].bounds + leg.at;
}

CellBox RouteTree::StartBox(const RouteLeg& leg) const {
  if (leg.hopper.count > 0) return BoxAround(leg.hopper.Boxes());
  return EndBox(leg) + Offset(cycle_.MoveAt(leg.step)) * -leg.travel;
}

CellBox RouteTree::SweptBox(const RouteLeg& leg) const {
  return BoxAround(StartBox(leg), EndBox(leg));
}

CellBox RouteTree::Bounds() const {
  CellBox bounds = SweptBox(legs_[kRoot]);
  for (const RouteLeg& leg : legs_) {
    if (leg.kind != LegKind::kUnused) bounds = BoxAround(bounds, SweptBox(leg));
  }
  return bounds;
}

FactoryLayout RouteTree::Layout() const {
  FactoryLayout layout{.outlet = EndBox(legs_[kRoot]), .first_delivery = legs_[kRoot].step};
  for (int step = 1; step <= TurningCycle::kPeriod; ++step) {
    layout.cycle.push_back(cycle_.MoveAt(step));
  }
  for (const RouteLeg& leg : legs_) {
    if (leg.kind == LegKind::kUnused) continue;
    ForEachSweptLane(leg, [&](const CellBox& lane) { layout.swept.push_back(lane); });
    for (const Cell cell : CellsOf(leg.hopper.Boxes())) {
      layout.swept.push_back({cell, cell});
      if (cell == leg.at && leg.step == kLastHopperStep) continue;
      layout.stock.push_back({{cell, cell}, ColourAt(leg.tile)});
    }
  }
  return layout;
}

}  // namespace tiltd
