#include "drivers/virtual_rig/optics/renderer.hpp"

#include <gtest/gtest.h>

#include <opencv2/core.hpp>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

// An open room of 18x13 cells in a wall one cell thick.
Board WalledRoom() {
  Board board = MakeBoard(20, 15, Ground::kWall);
  for (int y = 1; y < 14; ++y) {
    for (int x = 1; x < 19; ++x) board.Set({x, y}, Ground::kFree);
  }
  return board;
}

OpticsSettings FlawlessOptics() {
  return {.perspective = 0,
          .meniscus_cells = 0,
          .floor_level = 205,
          .wall_level = 45,
          .tile_level = 35,
          .uneven_light = 0,
          .noise = 0,
          .streaks_per_cell = 0,
          .lint_per_cell = 0};
}

cv::Mat Shoot(Renderer& renderer, const std::vector<TilePose>& tiles, double time_s = 0) {
  cv::Mat image;
  renderer.Render(tiles, time_s, image);
  return image;
}

int GreyOnBoard(const Renderer& renderer, const cv::Mat& image, double x, double y) {
  const auto [column, row] = renderer.PixelOf(x, y);
  return image.at<std::uint8_t>(cvRound(row), cvRound(column));
}

TEST(Renderer, DrawsBrightChannelsAndDarkWallsAndTilesWithoutSeams) {
  Renderer renderer(WalledRoom(), FlawlessOptics(), 1);
  const cv::Mat image = Shoot(renderer, {{5.3, 4}, {6.3, 4}});
  EXPECT_EQ(image.size(), cv::Size(640, 480));
  EXPECT_EQ(image.type(), CV_8UC1);
  EXPECT_EQ(GreyOnBoard(renderer, image, 10, 10), 205);
  EXPECT_EQ(GreyOnBoard(renderer, image, 0, 3), 45);
  for (int step = 0; step <= 36; ++step)
    EXPECT_NEAR(GreyOnBoard(renderer, image, 4.9 + step / 20.0, 4), 35, 1);
  EXPECT_EQ(GreyOnBoard(renderer, image, 4.7, 4), 205);
  EXPECT_EQ(GreyOnBoard(renderer, image, 6.9, 4), 205);
}

TEST(Renderer, TurnsATileFromXTowardYAndWidensTheChannels) {
  OpticsSettings optics = FlawlessOptics();
  optics.clearance_cells = 0.6;
  Renderer renderer(WalledRoom(), optics, 1);
  const cv::Mat image = Shoot(renderer, {{.x = 9, .y = 7, .angle_rad = 0.4}});
  // The corner that was at (0.5, 0.5) is now at (0.27, 0.66).
  EXPECT_EQ(GreyOnBoard(renderer, image, 9.22, 7.54), 35);
  EXPECT_EQ(GreyOnBoard(renderer, image, 9.58, 7.3), 205);
  EXPECT_EQ(GreyOnBoard(renderer, image, 0.3, 0.3), 205);
  EXPECT_EQ(GreyOnBoard(renderer, image, 0.1, 3), 45);
}

TEST(Renderer, DrawsEachFlawOfARealMazeWhereItBelongs) {
  const auto grey = [](auto OpticsSettings::*flaw, auto value, double x, double y) {
    OpticsSettings optics = FlawlessOptics();
    optics.*flaw = value;
    Renderer renderer(WalledRoom(), optics, 1);
    return GreyOnBoard(renderer, Shoot(renderer, {{9, 7}}), x, y);
  };
  // 9 cells from the axis, walls of this height hide 0.43 cell.
  EXPECT_EQ(grey(&OpticsSettings::wall_height_share, 0.05, 0.83, 7), 45);
  EXPECT_EQ(grey(&OpticsSettings::wall_height_share, 0.05, 1.03, 7), 205);
  EXPECT_NEAR(grey(&OpticsSettings::meniscus_cells, 1.0, 0.75, 7), 154, 4);
  EXPECT_LT(grey(&OpticsSettings::clear_walls, true, 0.35, 7), 90);
  EXPECT_GT(grey(&OpticsSettings::clear_walls, true, 0, 7), 190);
  EXPECT_LT(grey(&OpticsSettings::corner_radius_cells, 0.45, 0.56, 0.56), 90);
  EXPECT_GT(grey(&OpticsSettings::corner_radius_cells, 0.45, 0.58, 7), 200);
  EXPECT_NEAR(grey(&OpticsSettings::tile_shine, 0.5, 9, 7), 120, 1);
  EXPECT_EQ(grey(&OpticsSettings::glint_cells, 0.5, 9, 7), 255);
}

TEST(Renderer, HasStreaksLintAndBubblesThatOnlyTakeLight) {
  Renderer clean_camera(WalledRoom(), FlawlessOptics(), 1);
  const cv::Mat clean = Shoot(clean_camera, {});
  for (double OpticsSettings::*dirt :
       {&OpticsSettings::streaks_per_cell, &OpticsSettings::lint_per_cell,
        &OpticsSettings::bubbles_per_cell}) {
    OpticsSettings optics = FlawlessOptics();
    optics.*dirt = 0.05;
    Renderer camera(WalledRoom(), optics, 1);
    const cv::Mat dirty = Shoot(camera, {});
    EXPECT_GT(cv::countNonZero(clean - dirty > 10), 300);
    EXPECT_EQ(cv::countNonZero(dirty > clean), 0);
  }
}

TEST(Renderer, RepeatsFromTheSeedWithFreshNoiseInEachFrame) {
  Renderer renderer(WalledRoom(), {}, 7);
  Renderer twin(WalledRoom(), {}, 7);
  Renderer other(WalledRoom(), {}, 8);
  const cv::Mat first = Shoot(renderer, {}, 1);
  const cv::Mat second = Shoot(renderer, {}, 1 + 1 / 60.0);
  EXPECT_EQ(cv::norm(second, Shoot(twin, {}, 1 + 1 / 60.0)), 0);
  EXPECT_GT(cv::norm(first, Shoot(other, {}, 1)), 0);
  EXPECT_NEAR(cv::norm(first, second) / std::sqrt(2.0 * first.total()), 3, 0.1);
}

TEST(Renderer, GrowsTheFrameToSixPixelsPerCellAndStatesItsLimit) {
  const Renderer renderer(MakeBoard(200, 30, Ground::kFree), {}, 1);
  EXPECT_EQ(renderer.height_px(), 480);
  for (const double x : {0, 199}) {
    for (const double y : {0, 29}) {
      const double width_px = renderer.PixelOf(x + 0.5, y)[0] - renderer.PixelOf(x - 0.5, y)[0];
      EXPECT_GE(width_px, 5.99);
      EXPECT_LT(width_px, 6.5);
    }
  }
  EXPECT_LT(renderer.PixelOf(199.5, 0)[0], renderer.width_px());
  EXPECT_THROW(Renderer(MakeBoard(3000, 3000, Ground::kWall), {}, 1), InputError);
}

TEST(Renderer, MirrorsAndThenTurnsClockwise) {
  const auto [x, y] = Renderer(WalledRoom(), {.turn_deg = 90}, 1).PixelOf(0, 0);
  EXPECT_TRUE(x > 320 && y < 240) << x << "," << y;
  const auto [u, v] = Renderer(WalledRoom(), {.mirror = true, .turn_deg = 90}, 1).PixelOf(0, 0);
  EXPECT_TRUE(u > 320 && v > 240) << u << "," << v;
}

TEST(Renderer, SmearsAMovingTileWithoutChangingItsWeight) {
  OpticsSettings optics = FlawlessOptics();
  optics.exposure_ms = 10;
  Renderer renderer(WalledRoom(), optics, 1);
  const cv::Mat smeared = Shoot(renderer, {{9, 7, 200, 0}});
  EXPECT_NEAR(GreyOnBoard(renderer, smeared, 9, 7), (205 + 35) / 2.0, 1);
  const cv::Mat empty = Shoot(renderer, {});
  EXPECT_NEAR(cv::norm(empty, smeared, cv::NORM_L1) /
                  cv::norm(empty, Shoot(renderer, {{9, 7}}), cv::NORM_L1),
              1, 0.01);
}

TEST(Renderer, DisturbsThePictureWhereAndWhenItIsTold) {
  OpticsSettings optics = FlawlessOptics();
  optics.glare = {.strength = 40, .x = 0.175, .y = 0.7, .radius_cells = 1};
  optics.hand = {.from_s = 1, .until_s = 2, .x = 0.7, .y = 0.5, .radius_cells = 2};
  optics.shift = {.at_s = 3, .x_cells = 0.5};
  Renderer renderer(WalledRoom(), optics, 1);
  EXPECT_NEAR(GreyOnBoard(renderer, Shoot(renderer, {}, 0), 3, 10), 245, 1);
  EXPECT_EQ(GreyOnBoard(renderer, Shoot(renderer, {}, 0.9), 15, 7), 205);
  EXPECT_EQ(GreyOnBoard(renderer, Shoot(renderer, {}, 1.5), 15, 7), 95);
  EXPECT_EQ(GreyOnBoard(renderer, Shoot(renderer, {}, 2), 15, 7), 205);
  const double half_a_cell_on = renderer.PixelOf(0.5, 0)[0];
  Shoot(renderer, {}, 3);
  EXPECT_DOUBLE_EQ(renderer.PixelOf(0, 0)[0], half_a_cell_on);
}

TEST(Renderer, HasUnevenAndDriftingLightAndDust) {
  Renderer renderer(WalledRoom(),
                    {.uneven_light = 0.5, .drift = 0.4, .drift_period_s = 10, .noise = 0}, 1);
  const cv::Mat image = Shoot(renderer, {});
  double darkest = 0;
  double brightest = 0;
  cv::minMaxLoc(image(cv::Rect(80, 80, 480, 320)), &darkest, &brightest);
  EXPECT_GT(brightest / darkest, 1.2);
  EXPECT_NEAR(cv::mean(Shoot(renderer, {}, 5))[0] / cv::mean(image)[0], 0.6, 0.01);

  OpticsSettings dusty = FlawlessOptics();
  dusty.dust_specks = 50;
  Renderer clean_camera(WalledRoom(), FlawlessOptics(), 1);
  Renderer dusty_camera(WalledRoom(), dusty, 1);
  EXPECT_GT(cv::countNonZero(Shoot(clean_camera, {}) - Shoot(dusty_camera, {}) > 100), 500);
}

}  // namespace
}  // namespace tiltd
