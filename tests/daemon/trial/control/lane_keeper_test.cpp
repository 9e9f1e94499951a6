#include "daemon/trial/control/lane_keeper.hpp"

#include <gtest/gtest.h>

namespace tiltd {
namespace {

// A bar of three sets off to the right, and is then seen with its tail and head this far down.
double LeanForBar_deg(double tail_cells, double head_cells, TileKind kind = TileKind::kFree) {
  LaneKeeper keeper(5, kind);
  keeper.Start(Move::kRight);
  keeper.Lean_deg(
      {{.x = 1, .y = 4, .id = 1}, {.x = 2, .y = 4, .id = 2}, {.x = 3, .y = 4, .id = 3}});
  return keeper.Lean_deg({{.x = 2, .y = 4 + tail_cells, .id = 1},
                          {.x = 3, .y = 4 + (tail_cells + head_cells) / 2, .id = 2},
                          {.x = 4, .y = 4 + head_cells, .id = 3}});
}

TEST(LaneKeeper, LeansAgainstADriftUpToItsLimit) {
  EXPECT_EQ(LeanForBar_deg(0, 0), 0);
  EXPECT_EQ(LeanForBar_deg(0.1, 0.1), -2);
  EXPECT_EQ(LeanForBar_deg(-0.6, -0.6), 5);
}

TEST(LaneKeeper, SteersAPartThatYawsByItsHead) { EXPECT_EQ(LeanForBar_deg(0.4, -0.15), 3); }

TEST(LaneKeeper, SetsBothEndsOfAChainOfMagnetsAgainstEachOther) {
  EXPECT_EQ(LeanForBar_deg(0.3, -0.3, TileKind::kMagnets), 0);
}

}  // namespace
}  // namespace tiltd
