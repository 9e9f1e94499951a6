// Pictures as a lab takes them, each read alone beside a picture of the empty maze.
#include <gtest/gtest.h>

#include "tests/support/paths.hpp"
#include "tests/vision/support/lab_pictures.hpp"
#include "tests/vision/support/scenes.hpp"

namespace tiltd {
namespace {

class LabPictures : public testing::TestWithParam<std::string_view> {};

TEST_P(LabPictures, AreReadRightOrSaidToBeInDoubt) {
  const int first_seed = 1000;
  const int pictures = SampleSize(4, 120);
  int in_sight = 0;
  int right = 0;
  int silently_wrong = 0;
  for (int seed = first_seed; seed < first_seed + pictures; ++seed) {
    const LabPicture lab = DrawLabPicture(GetParam(), seed);
    Tracker tracker(lab.plan,
                    {.tiles_lie = lab.style.parallax < 0 ? TilePlane::kFar : TilePlane::kNear});
    tracker.SetEmptyMaze(lab.empty);
    const Observation& seen = tracker.Track(lab.picture);
    const testing::AssertionResult is_true = SeesJust(seen, lab.tiles, 0.25);
    const bool is_right = is_true && seen.tiles.size() == lab.tiles.size();
    const bool is_silent = !is_true && seen.HasView() && seen.missing == 0;
    in_sight += lab.are_all_in_sight ? 1 : 0;
    right += lab.are_all_in_sight && is_right ? 1 : 0;
    silently_wrong += is_silent ? 1 : 0;
    if (is_right || !(lab.are_all_in_sight || is_silent)) continue;
    std::printf("seed %d%s: %zu of %zu tiles; %s\n", seed, is_silent ? ", in silence" : "",
                seen.tiles.size(), lab.tiles.size(), is_true.message());
  }
  std::printf("%s: %d right of %d with all in sight; %d of %d wrong in silence\n",
              GetParam().data(), right, in_sight, silently_wrong, pictures);
  EXPECT_GT(in_sight, 0);
  EXPECT_GE(right, 0.95 * in_sight);
  EXPECT_LT(silently_wrong, 0.01 * pictures);
}

std::string KindName(const testing::TestParamInfo<std::string_view>& kind) {
  return std::string(kind.param);
}

INSTANTIATE_TEST_SUITE_P(Flaws, LabPictures, testing::ValuesIn(kLabKinds), KindName);
INSTANTIATE_TEST_SUITE_P(Looks, LabPictures, testing::ValuesIn(kOtherKinds), KindName);

}  // namespace
}  // namespace tiltd
