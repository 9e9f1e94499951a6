#include "vision/detection/obstructions.hpp"

#include <bit>

namespace tiltd {
namespace {

constexpr float kWhite = 255;
constexpr float kSaturated = 250;
constexpr float kExcessOfWhite = 8;
constexpr float kNoiseOfLevel = 4;
constexpr float kNoiseOfMottledFloor = 0.08F;
constexpr float kShadeOfCover = 0.8F;
constexpr float kFaintestEdge = 0.15F;
constexpr float kDarkRimOfGlint = 0.4F;
constexpr float kLeastReadableContrast = 0.35F;

// Shares of the contrast between floor and walls, or of what they multiply.
constexpr float kPalestCover = 0.22F;
constexpr float kDarkestCoverOfTile = 0.8F;
constexpr int kFewestStrangeWalls = 3;
constexpr float kWallAsPaleAsFloor = 0.1F;
constexpr float kFloorRipple = 0.06F;
constexpr float kFaintestGlare = 0.14F;
constexpr float kPlainlyBelowFloor = 0.2F;
constexpr float kWallRipple = 0.06F;
constexpr float kSpillOntoWall = 0.2F;
constexpr float kBrightPartOfWall = 0.55F;
constexpr float kDarkestOpenWall = 0.11F;
constexpr float kSpillOntoOpenWall = 0.12F;
constexpr float kSameGrey = 0.12F;
constexpr double kRimOfGlint_cells = 0.33;
constexpr float kGlareOfFloorPerWall = 0.4F;
constexpr float kFaintestGlareByWall = 0.07F;
constexpr float kUnevenness = 0.22F;
constexpr float kLedgeRipple = 0.15F;
constexpr float kDarknessOfTileInGlare = 0.45F;
constexpr float kGlareOfWallPerFloor = 0.5F;
constexpr float kSureShareOfGlare = 0.8F;
constexpr float kMostPalerThanWall = 0.3F;
constexpr float kCoverAsPaleAsFloor = 0.14F;
constexpr float kSameCover = 0.07F;

// Darker than any floor and lighter than any tile.
bool IsHalfDark(float darkness, float tile_darkness) {
  return darkness > kPalestCover && darkness < kDarkestCoverOfTile * tile_darkness;
}

}  // namespace

Obstructions::Obstructions(const CellGrid& grid, const Lighting& light)
    : grid_(grid),
      light_(light),
      strange_(grid),
      covered_(grid),
      glared_(grid),
      glare_(grid.size()),
      empty_darkness_(grid.size(), std::numeric_limits<float>::max()),
      cover_darkness_(grid.size()) {}

void Obstructions::MemoriseWalls() {
  for (const Probe& wall : grid_.walls()) empty_darkness_[wall.index] = light_.Darkness(wall.index);
}

WallCensus Obstructions::Find(const FrameView& picture, float blur, const TileLook& look,
                              Coverage& coverage) {
  CellSet& hidden = coverage.hidden();
  const float tile_darkness = look.darkness;
  covered_.Clear();
  glared_.Clear();
  const WallCensus census = FindStrangeWalls(picture, blur);
  for (const int wall : strange_.list()) {
    int company = 0;
    grid_.ForEachNear(wall, 2, [&](int near) { company += strange_.Has(near) ? 1 : 0; });
    const bool glared = IsUnderGlare(wall);
    if (glared) AddGlareAround(wall, 2);
    // Fewer are dust or noise. A wall as bright as the floor may be under something pale.
    if (company >= kFewestStrangeWalls && (!glared || light_.Darkness(wall) < kWallAsPaleAsFloor) &&
        HasLostItsEdge(picture, wall, look.grey_noise > kNoiseOfMottledFloor)) {
      covered_.Add(wall);
    }
  }
  for (const Probe& probe : grid_.free()) {
    const float below_floor = light_.Floor(probe.index) - light_.Level(probe.index);
    const float contrast = light_.Contrast(probe.index);
    if (!probe.in_frame) {
      hidden.Add(probe.index);
    } else if (below_floor < -kFloorRipple * contrast) {
      if (Excess(probe.index) < kFaintestGlare * contrast || tile_darkness < 0 ||
          IsGlint(picture, probe))
        continue;
      AddGlareAround(probe.index, 1);
      if (IsOnBrightLedge(probe.index)) covered_.Add(probe.index);
    } else if (below_floor > kPlainlyBelowFloor * contrast &&
               IsOnPlateau(picture, probe.index, tile_darkness)) {
      covered_.Add(probe.index);
    }
  }
  // Glare has no colour, so a tinted tile may still show in it.
  MeasureGlare(tile_darkness, look.tint > 0 ? coverage.veiled() : hidden);
  GrowCovers(picture, tile_darkness, coverage);
  return census;
}

WallCensus Obstructions::FindStrangeWalls(const FrameView& picture, float blur) {
  strange_.Clear();
  WallCensus census;
  const float tolerance = kWallRipple + 3 * light_.wall_scatter();
  for (const Probe& wall : grid_.walls()) {
    const float lighter = 1 - light_.Darkness(wall.index);
    if (!wall.in_frame || std::abs(lighter) < tolerance) continue;
    // Floor spills onto thin walls, and where most walls are thin the others look dark.
    const int open_sides = lighter > 0 ? std::popcount(grid_.FreeSides(wall.index)) : 2;
    if (std::abs(lighter) < tolerance + kSpillOntoWall * blur * open_sides) continue;
    strange_.Add(wall.index);
    if (lighter > 0) CountWall(picture, wall, blur, census);
  }
  return census;
}

void Obstructions::CountWall(const FrameView& picture, const Probe& wall, float blur,
                             WallCensus& census) const {
  const LocalMap local = grid_.map().Around(CentreOf(wall.cell));
  const float middle = light_.Floor(wall.index) - kBrightPartOfWall * light_.Contrast(wall.index);
  const auto bright = std::ranges::count_if(
      kCellQuarters, [&](Point at) { return picture.GreyAt(local(at.x, at.y)) > middle; });
  const float darkness = light_.Darkness(wall.index);
  if (bright == 4) {
    const int walled_sides = 4 - std::popcount(grid_.FreeSides(wall.index));
    const float darkest_floor =
        std::min(kDarkestOpenWall + kSpillOntoOpenWall * blur * walled_sides, kPlainlyBelowFloor);
    ++(darkness > -kSameGrey && darkness < darkest_floor ? census.open : census.tinted);
  } else if (bright > 0) {
    ++census.divided;
  }
}

float Obstructions::Excess(int index) const {
  return light_.Level(index) - light_.SmoothFloor(index);
}

// A wall that only shines is still darker than the floor beside it. A cover is alike on both.
// On a mottled floor a mark can match the wall by chance, but not over a whole cell.
bool Obstructions::HasLostItsEdge(const FrameView& picture, int wall, bool is_mottled) const {
  const float darkness = light_.Darkness(wall);
  // A wall that shone in the empty maze is matched only by a tile that happens to be as grey.
  const bool has_changed = std::abs(darkness - empty_darkness_[wall]) > kWallRipple;
  return darkness > 1 || std::ranges::any_of(kAllMoves, [&](Move side) {
           const int next = wall + grid_.Step(side);
           // What shades the floor may have been there when the maze was learnt empty.
           if (grid_.IsFree(next) && light_.Shade(next) < kShadeOfCover) return true;
           return has_changed && grid_.IsFree(next) &&
                  std::abs(light_.Darkness(next) - darkness) < kFaintestEdge &&
                  (!is_mottled || IsEven(picture, next));
         });
}

// A bright spot with something dark close by is on a tile.
bool Obstructions::IsGlint(const FrameView& picture, const Probe& probe) const {
  const LocalMap local = grid_.map().Around(CentreOf(probe.cell));
  const float dark = light_.Floor(probe.index) - kDarkRimOfGlint * light_.Contrast(probe.index);
  int dark_ways = 0;
  for (int index = 0; index < 9; ++index) {
    const Cell way{index % 3 - 1, index / 3 - 1};
    const bool leads_on = grid_.IsFree(grid_.IndexOf(probe.cell + way));
    const auto is_dark = [&](double out) {
      return picture.GreyAt(local(way.x * out, way.y * out)) < dark;
    };
    dark_ways += is_dark(kRimOfGlint_cells) || (leads_on && is_dark(0.5)) ? 1 : 0;
  }
  return dark_ways >= 2;
}

bool Obstructions::IsUnderGlare(int wall) const {
  const float lift = light_.Level(wall) - light_.Wall(wall);
  const float least_excess =
      std::max(kGlareOfFloorPerWall * lift, kFaintestGlareByWall * light_.Contrast(wall));
  bool brightened = false;
  grid_.ForEachNear(wall, 3, [&](int near) {
    if (brightened || !grid_.IsFree(near)) return;
    const float needed = light_.Level(near) >= kSaturated ? kExcessOfWhite : least_excess;
    brightened = light_.Level(near) > light_.Level(wall) - kNoiseOfLevel && Excess(near) > needed;
  });
  return lift > 0 && brightened;
}

// A smeared tile is half dark too, but not evenly over three cells by three, or five in a channel.
bool Obstructions::IsOnPlateau(const FrameView& picture, int index, float tile_darkness) const {
  const float darkness = light_.Darkness(index);
  if (!IsHalfDark(darkness, tile_darkness)) return false;
  const auto is_even = [&](int reach, int least_cells) {
    int free = 0;
    int alike = 0;
    grid_.ForEachNear(index, reach, [&](int near) {
      if (!grid_.IsFree(near)) return;
      ++free;
      if (std::abs(light_.Darkness(near) - darkness) < kSameGrey) ++alike;
    });
    return alike == free && free >= least_cells;
  };
  if (!is_even(1, 9) && !is_even(2, 5)) return false;
  // Rows of tiles with gaps between them, half a cell off, also leave every cell half dark.
  return IsEven(picture, index);
}

bool Obstructions::IsEven(const FrameView& picture, int index) const {
  const LocalMap local = grid_.map().Around(CentreOf(grid_.CellAt(index)));
  return std::ranges::all_of(kCellQuarters, [&](Point at) {
    const float grey = picture.GreyAt(local(at.x, at.y));
    return std::abs(grey - light_.Level(index)) < kUnevenness * light_.Contrast(index);
  });
}

// Glare fades gradually. What is flat and then stops is a thing that is paler than the floor.
bool Obstructions::IsOnBrightLedge(int index) const {
  const float height = Excess(index);
  return std::ranges::any_of(kAllMoves, [&](Move way) {
    const auto is_at = [&](int steps, float share) {
      const int cell = index + grid_.Step(way) * steps;
      return grid_.IsFree(cell) && std::abs(Excess(cell) - share * height) < kLedgeRipple * height;
    };
    return is_at(-2, 1) && is_at(-1, 1) && is_at(2, 0);
  });
}

void Obstructions::AddGlareAround(int index, int reach) {
  grid_.ForEachNear(index, reach, [&](int near) {
    if (grid_.IsFree(near)) glared_.Add(near);
  });
}

// Walls show the glare's whole strength; the floor shows it only until it turns white.
void Obstructions::MeasureGlare(float tile_darkness, CellSet& hidden) {
  for (const int index : glared_.list()) {
    Glare glare{kWhite, 0};
    float excess = 0;
    bool by_white = false;
    bool by_tile = false;
    grid_.ForEachNear(index, 1, [&](int near) {
      if (grid_.IsWatchedWall(near)) {
        const float lift = std::max(light_.Level(near) - light_.Wall(near), 0.0F);
        glare = {std::min(glare.least, lift), std::max(glare.most, lift)};
      } else if (grid_.IsFree(near)) {
        excess = std::max(excess, Excess(near));
        by_white = by_white || light_.Level(near) >= kSaturated;
        by_tile = by_tile || light_.Darkness(near) > kDarknessOfTileInGlare;
      }
    });
    const bool by_wall = glare.most > std::max(kGlareOfWallPerFloor * excess, 1.0F);
    glare = {by_wall ? kSureShareOfGlare * glare.least : 0, std::max(glare.most, excess)};
    glare_[index] = glare;

    const float paler_than_wall = std::clamp(1 - tile_darkness, 0.0F, kMostPalerThanWall);
    const float readable = light_.Wall(index) + glare.most +
                           (kLeastReadableContrast + paler_than_wall) * light_.Contrast(index);
    const float floor = std::min(light_.Floor(index) + glare.least, kWhite);
    const bool washed_out = floor < readable && light_.Level(index) < readable;
    // Glare can make a tile just as bright as floor that it does not reach.
    const bool two_readings =
        std::abs(light_.Darkness(index)) < kSameGrey &&
        floor - light_.Level(index) > kPlainlyBelowFloor * light_.Contrast(index);
    if (washed_out || two_readings) hidden.Add(index);
    if (!by_white || by_wall || by_tile) continue;
    grid_.ForEachNear(index, 1, [&](int near) {
      if (near == index || (grid_.IsFree(near) && light_.Level(near) >= kSaturated))
        hidden.Add(near);
    });
  }
}

// Follows each cover over the free cells of its grey, and hides a cell more for its rim.
void Obstructions::GrowCovers(const FrameView& picture, float tile_darkness, Coverage& coverage) {
  const auto darkness = [&](int index) { return -Excess(index) / light_.Contrast(index); };
  for (const int index : covered_.list()) cover_darkness_[index] = darkness(index);
  covered_.Spread([&](int index) {
    // A cover as pale as the floor shows only on walls, so its reach is less certain. But
    // it cannot pass for a tile, and it may be no more than a wall that shines.
    const bool pale = std::abs(cover_darkness_[index]) < kCoverAsPaleAsFloor;
    grid_.ForEachNear(index, pale ? 2 : 1, [&](int near) {
      if (!grid_.IsFree(near)) return;
      (pale ? coverage.veiled() : coverage.hidden()).Add(near);
      const bool alike = !pale && std::abs(darkness(near) - cover_darkness_[index]) < kSameCover;
      if ((alike || IsOnPlateau(picture, near, tile_darkness)) && covered_.Add(near)) {
        cover_darkness_[near] = cover_darkness_[index];
      }
    });
  });
}

}  // namespace tiltd
