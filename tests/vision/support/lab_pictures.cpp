#include "tests/vision/support/lab_pictures.hpp"

#include "planner/files/plan_file.hpp"
#include "tests/support/paths.hpp"
#include "tests/vision/support/loose_tiles.hpp"
#include "tests/vision/support/scenes.hpp"
#include "vision/geometry/frame_view.hpp"

namespace tiltd {
namespace {

// Each cell becomes two by two, so that walls and channels are as thick as a lab would cut them.
Board Doubled(const Board& board) {
  Board doubled = MakeBoard(2 * board.width, 2 * board.height, Ground::kWall);
  for (int y = 0; y < doubled.height; ++y) {
    for (int x = 0; x < doubled.width; ++x) doubled.Set({x, y}, board.At({x / 2, y / 2}));
  }
  return doubled;
}

Board LabMaze(Random& random, int seed, std::string_view kind) {
  const bool needs_room = kind == "chain" || kind == "meniscus";
  if (kind == "thin_clear" && seed % 2 == 0) return OpenMaze(random, 36, 30);
  if (seed % 4 == 0) return ReadPlanFile(SourcePath("config/examples/column-3.yaml")).board;
  if (seed % 4 == 1) return Doubled(CarvedMaze(random, 22, 16, 1));
  return CarvedMaze(random, random.Between(28, 44), random.Between(24, 34),
                    seed % 4 == 2 && !needs_room ? 1 : 3);
}

void GiveFlawOfKind(std::string_view kind, Random& random, Style& style) {
  const cv::Scalar floor = style.floor;
  if (kind == "shiny") {
    style.face = floor * random.Uniform(0.55, 0.8);
    style.face_size = 0.76;
    style.red = floor * random.Uniform(0.3, 0.5);
  }
  if (kind == "ring") {
    style.face = floor;
    style.face_size = random.Uniform(0.45, 0.65);
  }
  if (kind == "pale") style.red = floor * random.Uniform(0.6, 0.8);
  if (kind == "white") style.red = floor * random.Uniform(1.25, 1.35);
  if (kind == "tinted") {
    style.in_colour = true;
    style.red = {0.4 * floor[0], floor[0], 1.2 * floor[0]};
  }
  if (kind == "glint") style.glint_size = random.Uniform(0.35, 0.6);
  if (kind == "clear") style.outline = random.Uniform(0.2, 0.4);
  if (kind == "rim_glint") {
    style.floor = cv::Scalar::all(random.Uniform(185, 205));
    style.glint_size = random.Uniform(0.35, 0.55);
    style.glint_offset = 0.18;
  }
  if (kind == "thin_clear") {
    style.outline = random.Uniform(0.2, 0.3);
    style.outline_in_wall = true;
    style.surround = floor;
  }
  if (kind == "from_above") style.parallax = -5.5 / 200;
  if (kind == "wide") style.cut_wider = 0.4;
  if (kind == "parallax") style.parallax = 5.5 / 200;
  if (kind == "meniscus") style.meniscus = random.Uniform(0.4, 0.9);
  if (kind == "pegs") style.pegs = 0.1;
}

// Whether no wall and no bubble hides more than half of a tile.
bool IsInSight(const LabPicture& lab, const PaintedTile& tile) {
  const Point axis{(lab.plan.width - 1) / 2.0, (lab.plan.height - 1) / 2.0};
  int hidden = 0;
  for (int index = 0; index < 25; ++index) {
    const int row = index / 5;
    const Point point = tile.at + Point{index % 5 - 2.0, row - 2.0} * 0.19;
    const Point top = point + (point - axis) * lab.style.parallax;
    const auto is_open = [&](Point way) {
      const Point near = top + way * lab.style.cut_wider;
      return !lab.plan.IsWall({cvRound(near.x), cvRound(near.y)});
    };
    const auto covers = [&](const Blot& bubble) {
      return Length(point - bubble.centre) < bubble.radii.x;
    };
    const std::array<Point, 4> ways = {{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}};
    if (std::ranges::none_of(ways, is_open) || std::ranges::any_of(lab.style.bubbles, covers))
      ++hidden;
  }
  return hidden <= 12;
}

}  // namespace

LabPicture DrawLabPicture(std::string_view kind, int seed) {
  Random random(seed, 16);
  LabPicture lab{LabMaze(random, seed, kind)};
  Style& style = lab.style = {.pixels_per_cell = random.Uniform(7, 11)};
  style.orientation = {90 * random.Between(0, 3), random.Chance(0.5)};
  style.lean_deg = random.Uniform(-5, 5);
  style.floor = cv::Scalar::all(random.Uniform(150, 185));
  style.wall = style.surround = cv::Scalar::all(random.Uniform(8, 30));
  style.red = cv::Scalar::all(random.Uniform(8, 35));
  style.light_slope = {random.Uniform(-0.1, 0.1), random.Uniform(-0.1, 0.1)};
  style.vignette = random.Uniform(0, 0.2);
  style.blur_px = random.Uniform(0.5, 0.9);
  style.noise = random.Uniform(1.5, 4);
  style.cut_wider = 0.1;
  GiveFlawOfKind(kind, random, style);

  std::vector<PaintedTile> spots;
  for (int bubble = 0; bubble < 4 && kind == "bubbles"; ++bubble) {
    DropPart(lab.plan, {}, {}, 0, random, spots);
    style.bubbles.push_back({spots.back().at, {random.Uniform(0.5, 0.9), 0}});
  }
  if (kind == "chain")
    DropPart(lab.plan, Chain(3, random.Uniform(15, 75)), {}, 0.1, random, lab.tiles);
  for (int part = 0; part < (kind == "chain" ? 1 : 3); ++part) {
    const Point pull = CentreOf(Offset(kAllMoves[random.Between(0, 3)])) * random.Between(0, 1);
    const double angle_deg = random.Chance(0.25) ? random.Uniform(-45, 45) : 0;
    DropPart(lab.plan, Chain(random.Chance(0.25) ? 2 : 1, angle_deg), pull, style.cut_wider, random,
             lab.tiles);
  }
  lab.plan.tiles.clear();
  for (int index = 0; lab.plan.tiles.size() < lab.tiles.size(); ++index) {
    const Cell cell{index % lab.plan.width, index / lab.plan.width};
    if (lab.plan.At(cell) == Ground::kFree) lab.plan.tiles.push_back({cell});
  }
  lab.are_all_in_sight =
      std::ranges::all_of(lab.tiles, [&](const PaintedTile& tile) { return IsInSight(lab, tile); });
  lab.empty = Paint(lab.plan, {}, style, 1);
  // Between the two pictures the light changes, and in half of them the maze is moved.
  style.gain = random.Uniform(0.85, 1.05);
  if (random.Chance(0.5)) style.shift_px = {random.Uniform(-6, 6), random.Uniform(-6, 6)};
  lab.picture = Paint(lab.plan, lab.tiles, style, 2);
  return lab;
}

}  // namespace tiltd
