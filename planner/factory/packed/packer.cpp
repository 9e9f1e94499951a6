// The chances and counts here come from trials on the paper's shapes and on random ones. None is
// critical: halving or doubling one moves the mean area by a few per cent.
#include "planner/factory/packed/packer.hpp"

#include <cmath>
#include <limits>
#include <utility>

namespace tiltd {
namespace {

constexpr int kMostTilesToReroute = 6;

// The box with one side moved outwards.
CellBox Pushed(CellBox box, Move side, int cells) {
  Cell& corner = side == Move::kRight || side == Move::kDown ? box.max : box.min;
  corner = corner + Offset(side) * cells;
  return box;
}

// The size to shrink to first, if any. To aim at a workspace that is out of reach would cost area.
std::optional<Cell> FitToAimAt(const CellBox& bounds, const BoardLimits& limits) {
  constexpr double kMostAreaOverTheWorkspace = 1.4;
  if (limits.fit || !limits.workspace) return limits.fit;
  const Cell room = *limits.workspace;
  if (BoardArea(bounds) > kMostAreaOverTheWorkspace * room.x * room.y) return std::nullopt;
  const Cell turned = Transposed(room);
  return RankOfBoard(bounds, {turned}) < RankOfBoard(bounds, {room}) ? turned : room;
}

}  // namespace

void Packer::ListOpenLegs() {
  tree_.budget().Spend(2 * tree_.size());
  open_.clear();
  for (int leg = 0; leg < tree_.size(); ++leg) {
    if (tree_[leg].kind == LegKind::kOpen) open_.push_back(leg);
  }
}

int Packer::AnyOpenLeg() {
  ListOpenLegs();
  return open_[random_.Next() % open_.size()];
}

// Large pieces go first, as small ones find their way around them.
void Packer::RouteOpenLegs(int first, int most_left_open) {
  ListOpenLegs();
  for (int left_open = 0; !open_.empty() && left_open <= most_left_open;) {
    std::swap(open_[random_.Next() % open_.size()], open_.front());
    const auto next = std::ranges::max_element(
        open_, {}, [&](int leg) { return std::pair(tree_.TilesOf(leg), leg == first); });
    const int leg = *next;
    open_.erase(next);
    if (!router_.Route(leg, open_)) left_open += tree_.TilesOf(leg);
  }
}

// Reopens the small pieces that pass some spot near the stuck one.
void Packer::RipUpNear(const CellBox& stuck) {
  constexpr int kReach = 6;
  constexpr int kMostRadius = 3;
  constexpr double kChanceOfLargerPieces = 0.4;
  const CellBox around = stuck.Grown(kReach * tree_.rules().spacing);
  const Cell spot{random_.Between(around.min.x, around.max.x),
                  random_.Between(around.min.y, around.max.y)};
  const CellBox place = CellBox{spot, spot}.Grown(random_.Between(0, kMostRadius));
  int most_tiles = 1;
  while (most_tiles < tree_.TilesOf(RouteTree::kRoot) && random_.Chance(kChanceOfLargerPieces))
    most_tiles *= 2;
  tree_.budget().Spend(8 * tree_.size());
  for (int leg = 0; leg < tree_.size(); ++leg) {
    if (tree_[leg].kind == LegKind::kUnused || tree_[leg].kind == LegKind::kOpen) continue;
    if (tree_.TilesOf(tree_.JoinOrSelf(leg)) > most_tiles) continue;
    if (tree_.SweptBox(tree_[leg]).Overlaps(place)) tree_.Reopen(leg);
  }
}

// The more a join would add to what must be routed again, the less likely it is to be passed.
int Packer::SomeWayDownstream(int leg) {
  constexpr double kChanceToGoOn = 0.55;
  while (leg != RouteTree::kRoot) {
    const int next = tree_.JoinOrSelf(tree_[leg].parent);
    const double share = static_cast<double>(tree_.TilesOf(leg)) / tree_.TilesOf(next);
    if (!random_.Chance(kChanceToGoOn * std::sqrt(share))) break;
    leg = next;
  }
  return leg;
}

// Routes an open leg again from some way downstream. A result that is a little worse is kept now
// and then, which lets the search leave a dead end.
void Packer::Reroute() {
  constexpr double kChanceToRipUp = 0.7;
  constexpr double kChanceToAllowAnOpenTile = 0.03;
  constexpr double kTypicalSweptAreaAllowed = 20;
  const std::size_t mark = tree_.Mark();
  const int open_before = tree_.open_tiles();
  const double most_swept_area =
      tree_.swept_area() - kTypicalSweptAreaAllowed * std::log(1 - random_.Uniform());
  const int most_open = open_before + (random_.Chance(kChanceToAllowAnOpenTile) ? 1 : 0);
  int leg = AnyOpenLeg();
  const CellBox stuck = tree_.EndBox(tree_[leg]);
  leg = tree_.Reopen(SomeWayDownstream(leg));
  if (random_.Chance(kChanceToRipUp)) RipUpNear(stuck);
  RouteOpenLegs(leg, most_open);
  if (tree_.open_tiles() > most_open ||
      (tree_.open_tiles() == open_before && tree_.swept_area() > most_swept_area)) {
    tree_.Undo(mark);
  }
  tree_.Commit();
}

// Reroutes until no leg is open, or until so many tries in a row have brought nothing.
bool Packer::Complete(int most_idle_tries) {
  int fewest = tree_.open_tiles();
  for (int idle = 0; tree_.open_tiles() > 0; ++idle) {
    if (idle == most_idle_tries || !tree_.budget().Spend(300)) return false;
    Reroute();
    if (tree_.open_tiles() < fewest) idle = 0;
    fewest = std::min(fewest, tree_.open_tiles());
  }
  return true;
}

// Puts in rows or columns at an open leg.
void Packer::Widen() {
  constexpr int kSeamReach = 3;
  constexpr int kFewestLines = 2;
  constexpr int kMostLines = 6;
  constexpr int kMostTilesToLose = 3;
  const CellBox stuck = tree_.EndBox(tree_[AnyOpenLeg()]).Grown(kSeamReach);
  const Move beyond = random_.Chance(0.5) ? Move::kRight : Move::kDown;
  const int line = random_.Between(Along(stuck.min, beyond), Along(stuck.max, beyond));
  const int cells = random_.Between(kFewestLines, kMostLines) * tree_.rules().spacing;
  auto wider = ShiftedCopy(tree_, catalog_, ShiftsAtSeam(tree_, beyond, line, cells),
                           Pushed(tree_.floor().region(), beyond, cells),
                           tree_.open_tiles() + kMostTilesToLose, random_);
  if (wider) tree_ = std::move(*wider);
}

bool Packer::Grow() {
  constexpr int kMostWidenings = 40;
  constexpr int kMostIdleTries = 20;
  constexpr int kStridesPerSide = 9;
  for (int round = 0; round < kMostWidenings && !tree_.budget().spent(); ++round) {
    if (Complete(kMostIdleTries)) {
      const Cell size = BoardSize(tree_.Bounds());
      stride_ = {size.x / kStridesPerSide, size.y / kStridesPerSide};
      return true;
    }
    Widen();
  }
  return false;
}

// Keeps the shifted tree if it can be completed within this swept area.
bool Packer::TryShifts(const RouteShifts& shifts, const CellBox& region, int most_idle_tries,
                       int most_swept_area) {
  auto shifted = ShiftedCopy(tree_, catalog_, shifts, region, kMostTilesToReroute, random_);
  if (!shifted) return false;
  RouteTree old = std::exchange(tree_, std::move(*shifted));
  if (Complete(most_idle_tries) && tree_.swept_area() <= most_swept_area) return true;
  tree_ = std::move(old);
  return false;
}

// Shortens a slide; the more it sweeps, the likelier. This wins no area, but makes room.
void Packer::Tighten() {
  constexpr int kMostIdleTries = 5;
  constexpr int kSweptAreaAllowed = 10;
  int slide = RouteTree::kRoot;
  tree_.budget().Spend(10 * tree_.size());
  for (int leg = 0, total = 0; leg < tree_.size(); ++leg) {
    if (tree_[leg].kind != LegKind::kSlide || tree_[leg].travel == 0) continue;
    const int weight = tree_[leg].travel * tree_.TilesOf(leg);
    total += weight;
    if (random_.Between(1, total) <= weight) slide = leg;
  }
  const int cells = random_.Between(1, random_.Between(1, tree_[slide].travel));
  TryShifts(ShiftsToShorten(tree_, slide, cells), tree_.Bounds(), kMostIdleTries,
            tree_.swept_area() + kSweptAreaAllowed);
}

bool Packer::TryToPress(const Pressing& pressing) {
  constexpr int kMostIdleTries = 25;
  constexpr int kAnySweptArea = std::numeric_limits<int>::max();
  const std::optional<RouteShifts> shifts = ShiftsToPress(tree_, pressing, random_);
  return shifts && TryShifts(*shifts, pressing.region, kMostIdleTries, kAnySweptArea);
}

// Moves a side of the board inwards: by a long stride while that is easy, and then by one cell.
void Packer::Squeeze(std::optional<Cell> fit) {
  constexpr int kMostTilesInAStride = 2;
  const CellBox bounds = tree_.Bounds();
  const Cell size = BoardSize(bounds);
  const bool too_wide = fit && size.x > fit->x;
  const bool too_high = fit && size.y > fit->y;
  const bool narrower =
      too_wide != too_high ? too_wide : random_.Between(1, size.x + size.y) <= size.x;
  const Move forwards = narrower ? Move::kRight : Move::kDown;
  const Move way = random_.Chance(0.5) ? forwards : Opposite(forwards);
  const int length = narrower ? bounds.width() : bounds.height();
  int& stride = narrower ? stride_.x : stride_.y;
  for (stride = std::min(stride, length - 1); stride > 1; stride = stride * 2 / 3) {
    if (TryToPress({way, stride, Pushed(bounds, Opposite(way), -stride), kMostTilesInAStride}))
      return;
  }
  if (length == 1) return;
  const CellBox smaller = Pushed(bounds, Opposite(way), -1);
  // Some of the area that is won may go to another side.
  const CellBox traded = Pushed(smaller, kAllMoves[random_.Between(0, 3)], 1);
  const bool trades = traded != bounds &&
                      RankOfBoard(traded, {fit}) <= RankOfBoard(bounds, {fit}) &&
                      random_.Chance(0.5);
  TryToPress({way, 1, trades ? traded : smaller, kMostTilesToReroute});
}

void Packer::Shrink(int most_failures, const BoardLimits& limits) {
  constexpr double kChanceToTightenUnasked = 0.3;
  auto best = RankOfBoard(tree_.Bounds(), {limits.fit});
  for (int failures = 0; failures < most_failures && !tree_.budget().spent();) {
    if (failures > 0 || random_.Chance(kChanceToTightenUnasked)) Tighten();
    Squeeze(FitToAimAt(tree_.Bounds(), limits));
    const auto rank = RankOfBoard(tree_.Bounds(), {limits.fit});
    failures = rank < best ? 0 : failures + 1;
    best = rank;
  }
}

}  // namespace tiltd
