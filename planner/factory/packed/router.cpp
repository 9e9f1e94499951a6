#include "planner/factory/packed/router.hpp"

namespace tiltd {

bool Router::Route(int open, std::vector<int>& opened) {
  constexpr int kTries = 12;
  for (tries_left_ = kTries; tries_left_ > 0;) {
    if (Extend(open, opened)) return true;
  }
  return false;
}

bool Router::Extend(int open, std::vector<int>& opened) {
  --tries_left_;
  const std::size_t mark = tree_.Mark();
  const std::optional<RouteLeg> leg = placer_.Release(open);
  if (leg && Place(open, *leg, opened)) return true;
  tree_.Undo(mark);
  return false;
}

bool Router::Place(int index, const RouteLeg& leg, std::vector<int>& opened) {
  constexpr double kChanceToJoinLate = 0.7;
  const TurningCycle cycle = tree_.cycle();
  const bool may_slide = catalog_.CanBeReady(leg.piece, cycle, leg.step - 1);
  if (index != RouteTree::kRoot) {
    if (catalog_[leg.piece].tiles == 1 && leg.step <= RouteTree::kLastHopperStep &&
        placer_.PlaceNewHopper(index, leg)) {
      return true;
    }
    if (catalog_.CanJoin(leg.piece, cycle, leg.step) &&
        (!may_slide || random_.Chance(kChanceToJoinLate))) {
      catalog_.ChooseJoin(leg.piece, cycle, leg.step, random_, parts_);
      joining_.clear();
      for (const PlacedPiece& part : parts_) joining_.push_back({part});
      return placer_.PlaceJoin(index, leg, joining_, opened);
    }
  }
  const std::optional<int> before = may_slide ? placer_.PlaceSlide(index, leg, {}) : std::nullopt;
  return before && (Extend(*before, opened) || (tries_left_ > 0 && Extend(*before, opened)));
}

}  // namespace tiltd
