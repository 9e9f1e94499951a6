#include "firmware/core/limiter.hpp"

#include <gmock/gmock.h>

#include <algorithm>

#include "planner/base/random.hpp"

namespace tiltd {
namespace {

TEST(Limiter, KeepsTheDirectionOfWhatItScales) {
  const auto scaled = [](protocol::Drives drives) {
    drives = firmware::ScaleIntoLimits(drives, {.coil_drive = 500, .total_drive = 1200});
    return std::vector<int>(drives.begin(), drives.end());
  };
  EXPECT_EQ(scaled({500, -400, 0, 0, 0, 1}), std::vector({500, -400, 0, 0, 0, 1}));
  EXPECT_EQ(scaled({1000, -400, 0, 0, 0, 0}), std::vector({500, -200, 0, 0, 0, 0}));
  EXPECT_EQ(scaled({600, -600, 600, 600, 0, 0}), std::vector({300, -300, 300, 300, 0, 0}));
  EXPECT_EQ(scaled({INT16_MIN, 0, 0, 0, 0, 0}), std::vector({-500, 0, 0, 0, 0, 0}));
}

TEST(Limiter, ReachesAnyTargetWithoutEverPassingALimit) {
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    const protocol::LimitConfig limits{.coil_drive = std::uint16_t(random.Between(1, 1000)),
                                       .total_drive = std::uint16_t(random.Between(1, 6000))};
    const int slew = random.Between(10, 900);
    protocol::Drives now{};
    for (int move = 0; move < 5; ++move) {
      protocol::Drives target{};
      for (std::int16_t& drive : target) drive = random.Between(-1, 1) * random.Between(0, 32767);
      target = firmware::ScaleIntoLimits(target, limits);
      for (int frame = 0; !std::ranges::equal(now, target); ++frame) {
        ASSERT_LT(frame, 2 * limits.coil_drive / slew + 8);
        const protocol::Drives next = firmware::StepToward(now, target, slew, limits.total_drive);
        int worst_total = 0;
        for (int i = 0; i < protocol::kOutputs; ++i) {
          ASSERT_LE(std::abs(next[i] - now[i]), slew);
          ASSERT_LE(std::abs(next[i]), limits.coil_drive);
          worst_total += std::max(std::abs(now[i]), std::abs(next[i]));
        }
        ASSERT_LE(worst_total, limits.total_drive);
        now = next;
      }
    }
  }
}

}  // namespace
}  // namespace tiltd
