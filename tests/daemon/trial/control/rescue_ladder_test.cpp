#include "daemon/trial/control/rescue_ladder.hpp"

#include <gmock/gmock.h>

namespace tiltd {
namespace {

std::vector<AttemptKind> WholeLadder(int wiggles, bool has_all_tiles) {
  RescueLadder ladder(wiggles);
  std::vector<AttemptKind> kinds;
  while (const auto kind = ladder.Climb(has_all_tiles)) kinds.push_back(*kind);
  return kinds;
}

TEST(RescueLadder, TriesLongerThenStrongerThenEachWiggle) {
  using enum AttemptKind;
  EXPECT_THAT(WholeLadder(2, true), testing::ElementsAre(kLonger, kStronger, kWiggle, kWiggle));
  EXPECT_THAT(WholeLadder(0, true), testing::ElementsAre(kLonger, kStronger));
}

TEST(RescueLadder, UsesNoForceWhileATileIsMissing) {
  EXPECT_THAT(WholeLadder(2, false), testing::ElementsAre(AttemptKind::kLonger));
}

}  // namespace
}  // namespace tiltd
