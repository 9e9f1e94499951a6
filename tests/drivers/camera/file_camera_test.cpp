// Images and videos in the part of a camera.
#include <gtest/gtest.h>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/camera/camera.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

TEST(FileCamera, AnImageRepeatsInGreyAtTheCamerasRate) {
  const TemporaryFolder folder;
  WriteImage(folder / "red.png", cv::Mat(8, 8, CV_8UC3, cv::Scalar(0, 0, 255)));
  const auto camera = OpenCamera({.kind = CameraKind::kFile, .device = folder / "red.png"});
  Frame first;
  Frame second;
  ASSERT_TRUE(camera->Grab(first, 60) && camera->Grab(second, 60));
  EXPECT_GT(second.index, first.index);
  EXPECT_NEAR((second.time_s - first.time_s) * 60, second.index - first.index, 1e-3);
  EXPECT_LE(second.time_s, WallClockSeconds());
  EXPECT_EQ(second.image.at<uint8_t>(0), 76);
}

TEST(FileCamera, AVideoPlaysInOrderAndItsEndIsAFault) {
  const TemporaryFolder folder;
  VideoWriter writer(folder / "count.mkv", 50);
  for (int index = 0; index < 10; ++index) writer.Write(cv::Mat(8, 8, CV_8UC1, cv::Scalar(index)));
  writer.Close();
  const auto camera =
      OpenCamera({.kind = CameraKind::kFile, .device = folder / "count.mkv", .max_age_ms = 1000});
  Frame frame;
  for (std::int64_t last = -1; last < 9; last = frame.index) {
    ASSERT_TRUE(camera->Grab(frame, 60));
    EXPECT_GT(frame.index, last);
    EXPECT_EQ(frame.image.at<uint8_t>(0), frame.index);
  }
  EXPECT_THROW(camera->Grab(frame, 60), RigFault);
}

TEST(FileCamera, AMissingFileIsAFault) {
  EXPECT_THROW(OpenCamera({.kind = CameraKind::kFile, .device = "/absent.mp4"}), RigFault);
  EXPECT_THROW(OpenCamera({.kind = CameraKind::kFile}), RigFault);
}

}  // namespace
}  // namespace tiltd
