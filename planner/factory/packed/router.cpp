#include "planner/factory/packed/router.hpp"

namespace tiltd {

bool Router::Route(int open, std::vector<int>& opened) {
  constexpr int kTries = 6;
  constexpr double kChanceOfHopperAtOnce = 0.8;
  const bool movable = open != RouteTree::kRoot;
  std::optional<Travels> travels;
  if (movable && MayBeHopper(tree_[open].piece, tree_[open].step) &&
      random_.Chance(kChanceOfHopperAtOnce)) {
    travels = placer_.TravelsAfter(open);
    if (placer_.MoveToNewHopper(open, *travels)) return true;
  }
  for (tries_left_ = kTries; !Extend(open, opened);) {
    if (tries_left_ <= 0) return false;
    if (!movable) continue;
    if (!travels) travels = placer_.TravelsAfter(open);
    const std::size_t mark = tree_.Mark();
    if (!placer_.MoveAtRandom(open, *travels)) tree_.Undo(mark);
  }
  return true;
}

bool Router::MayBeHopper(int piece, int step) const {
  return catalog_[piece].tiles == 1 && step >= 0 && step <= RouteTree::kLastHopperStep;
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
  constexpr double kChanceToJoinLate = 0.8;
  const TurningCycle cycle = tree_.cycle();
  const bool may_slide = catalog_.CanBeReady(leg.piece, cycle, leg.step - 1);
  if (index != RouteTree::kRoot) {
    if (MayBeHopper(leg.piece, leg.step - 1) && placer_.PlaceSlideFromHopper(index, leg))
      return true;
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
