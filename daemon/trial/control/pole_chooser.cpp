#include "daemon/trial/control/pole_chooser.hpp"

#include <algorithm>

#include "daemon/trial/control/seen_parts.hpp"

namespace tiltd {
namespace {

// As the coil model has it: the right and left coils show north, and the other two south.
bool ShowsNorth(Move move, bool is_reversed) { return IsHorizontal(move) != is_reversed; }

Move FieldDirection(Move move, bool is_reversed) {
  return ShowsNorth(move, is_reversed) ? Opposite(move) : move;
}

}  // namespace

void PoleChooser::StartTrial() { moment_.reset(); }

bool PoleChooser::Reverses(Move move) const {
  if (!moment_) return false;
  if (IsHorizontal(move) == IsHorizontal(*moment_)) return FieldDirection(move, false) != *moment_;
  // A north pole's field spreads, and so draws a magnet across it the way that the magnet points.
  // That should hold it to the wall at which it last stopped.
  return ShowsNorth(move, false) != (*moment_ == last_move_along_);
}

void PoleChooser::NoteRest(const Push& push, std::span<const SeenTile> tiles) {
  PartFinder finder;
  finder.Find(tiles, Bonding::kAny);
  if (finder.parts().empty()) return;
  const std::span<const SeenTile> chain =
      std::ranges::max(finder.parts(), {}, &std::span<const SeenTile>::size);
  const auto [left, right] = std::ranges::minmax(chain, {}, &SeenTile::x);
  const auto [top, bottom] = std::ranges::minmax(chain, {}, &SeenTile::y);
  const bool lies_across = right.x - left.x > bottom.y - top.y;
  if (chain.size() > 1 && lies_across != IsHorizontal(push.move)) return;
  moment_ = FieldDirection(push.move, push.is_reversed);
  last_move_along_ = push.move;
}

}  // namespace tiltd
