// Up stops each piece under its own ceiling, at its height in the joined piece. A piece can pass
// only under ceilings that are as high as its own, so on right all pieces up to the last of the
// highest run into that one, and each later group of equal tops into its last. On left the groups
// close up in a bay just before the highest piece's shaft. Down and right take the result out from
// under the wall that stopped it.
#include "planner/factory/staged/join_room.hpp"

#include <limits>

namespace tiltd {
namespace {

// How far right the suppliers that are placed so far reach, row by row from their common top.
class RightContour {
 public:
  RightContour(int top, int spacing) : top_(top), spacing_(spacing) {}

  // The least shift to the right that keeps the outline clear of them.
  [[nodiscard]] int ShiftToClear(const std::vector<CellBox>& outline) const {
    int shift = kFarLeft;
    for (const CellBox& box : outline) {
      const int end = std::min<int>(box.max.y - top_ + 1, std::ssize(first_free_));
      for (int row = box.min.y - top_; row < end; ++row) {
        shift = std::max(shift, first_free_[row] - box.min.x);
      }
    }
    return first_free_.empty() ? 0 : shift;
  }

  void Add(const std::vector<CellBox>& outline) {
    for (const CellBox& box : outline) {
      const CellBox taken = box.Grown(spacing_) + Cell{0, -top_};
      if (taken.max.y >= std::ssize(first_free_)) first_free_.resize(taken.max.y + 1, kFarLeft);
      for (int row = std::max(0, taken.min.y); row <= taken.max.y; ++row) {
        first_free_[row] = std::max(first_free_[row], taken.max.x + 1);
      }
    }
  }

 private:
  static constexpr int kFarLeft = std::numeric_limits<int>::min() / 2;

  int top_;
  int spacing_;
  std::vector<int> first_free_;
};

// The room's rows are the shape's own, so offsets in it have y = 0.
struct RoomPlan {
  std::vector<CellBox> pieces;
  CellBox joined;
  std::size_t peak = 0;  // The first of the highest pieces.
  int drop = 1;
  int sidestep = 0;
  bool drops_beside = false;  // Past the suppliers' tops.
};

RoomPlan PlanRoom(const std::vector<Subfactory>& suppliers, RoomExit exit) {
  RoomPlan room;
  for (const Subfactory& supplier : suppliers) room.pieces.push_back(supplier.PieceBox());
  room.joined = BoxAround(room.pieces);
  while (room.pieces[room.peak].min.y != room.joined.min.y) ++room.peak;
  if (exit == RoomExit::kRight || IsOutlet(exit)) {
    room.drop = room.joined.height();
    room.drops_beside = exit == RoomExit::kOutletBeside;
    return room;
  }
  // The wall that ends the left move stands beside the first tile of the top row, unless the
  // leading piece is also the leftmost. A waiting piece needs a ceiling over that tile too.
  const std::vector<Cell>& highest = suppliers[room.peak].piece;
  const int overhang = std::min_element(highest.begin(), highest.end())->x - room.joined.min.x;
  if (exit == RoomExit::kUpAfterWaiting) {
    room.sidestep = overhang + 1;
  } else if (room.peak > 0 || room.pieces[0].min.x != room.joined.min.x) {
    room.sidestep = overhang;
  }
  return room;
}

// Keeps the joined piece's way down free of suppliers, and returns its offset to the right.
int ReserveDrop(const RoomPlan& room, int top, RightContour& contour) {
  const CellBox way{{room.joined.min.x, top},
                    {room.joined.max.x, std::max(top, room.joined.max.y + room.drop)}};
  const int shift = contour.ShiftToClear({way});
  contour.Add({way + Cell{shift, 0}});
  return shift;
}

// Hangs the suppliers side by side under the room, and brings their pieces up into it. Returns the
// offset at which the left move leaves the joined piece.
Cell PlaceSuppliers(std::vector<Subfactory>& suppliers, const RoomPlan& room, int spacing) {
  const int top = room.joined.max.y + (room.drops_beside ? 0 : room.drop) + spacing + 1;
  RightContour contour(top, spacing);
  Cell stop;
  for (std::size_t index = 0; index < suppliers.size(); ++index) {
    Subfactory& supplier = suppliers[index];
    const CellBox& piece = room.pieces[index];
    const int own_top = BoxAround(supplier.outline).min.y;
    std::vector<CellBox> outline = supplier.outline;
    outline.push_back(piece + supplier.at);
    outline.back().min.y = own_top;
    for (CellBox& box : outline) box = box + Cell{0, top - own_top};

    if (room.drops_beside && index == room.peak) stop.x = ReserveDrop(room, top, contour);
    int shift = contour.ShiftToClear(outline);
    if (index > 0 && index == room.peak) {
      const int bay = room.joined.width() + room.sidestep + 2 * spacing;
      const int last_shaft = room.pieces[index - 1].max.x + suppliers[index - 1].at.x;
      shift = std::max(shift, last_shaft + bay + 1 - outline.back().min.x);
    }
    for (CellBox& box : outline) box = box + Cell{shift, 0};
    contour.Add(outline);
    supplier.Shift({shift, top - own_top});
    supplier.SlideTo({supplier.at.x, 0});
  }
  if (room.drops_beside) return stop;
  const int peak_shaft = room.pieces[room.peak].min.x + suppliers[room.peak].at.x;
  return {peak_shaft - spacing - 1 - room.sidestep - room.joined.max.x, 0};
}

}  // namespace

Subfactory LayOutJoinRoom(std::vector<Subfactory> suppliers, RoomExit exit, int spacing) {
  const RoomPlan room = PlanRoom(suppliers, exit);
  Subfactory subfactory{.at = PlaceSuppliers(suppliers, room, spacing)};
  int group_stop = 0;
  for (std::size_t index = suppliers.size(); index-- > 0;) {
    Subfactory& supplier = suppliers[index];
    if (index + 1 == suppliers.size() || room.pieces[index].min.y < room.pieces[index + 1].min.y) {
      group_stop = supplier.at.x;
    }
    supplier.at.x = std::min(supplier.at.x, subfactory.at.x);
    supplier.SlideTo({group_stop, 0});
    subfactory.Merge(std::move(supplier));
  }
  subfactory.SlideTo(subfactory.at + Cell{0, room.drop});
  if (room.sidestep > 0) subfactory.SlideTo(subfactory.at + Cell{room.sidestep, 0});
  if (IsOutlet(exit)) subfactory.layout.outlet = room.joined + subfactory.at;
  return subfactory;
}

}  // namespace tiltd
