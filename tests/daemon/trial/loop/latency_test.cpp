#include "daemon/trial/loop/latency.hpp"

#include <gtest/gtest.h>

namespace tiltd {
namespace {

TEST(LatencyHistogram, GivesQuantilesRoundedUp) {
  LatencyHistogram histogram;
  EXPECT_EQ(histogram.QuantileMilliseconds(0.99), std::nullopt);
  for (int index = 0; index < 98; ++index) histogram.Add(0.00021);
  histogram.Add(0.00301);
  histogram.Add(7);
  EXPECT_NEAR(histogram.QuantileMilliseconds(0.5).value_or(0), 0.22, 1e-9);
  EXPECT_NEAR(histogram.QuantileMilliseconds(0.99).value_or(0), 3.02, 1e-9);
  EXPECT_NEAR(histogram.QuantileMilliseconds(1).value_or(0), 100, 1e-9);
}

}  // namespace
}  // namespace tiltd
