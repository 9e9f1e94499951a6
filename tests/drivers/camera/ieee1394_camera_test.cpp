// The IEEE 1394 camera against a stand-in library. Each failure here is one that labs have met.
#include "drivers/camera/ieee1394/ieee1394_camera.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/time.h>

#include <csignal>
#include <opencv2/core.hpp>
#include <thread>

#include "planner/model/errors.hpp"
#include "tests/drivers/camera/stand_in_dc1394.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Ieee1394 : public testing::Test {
 protected:
  Ieee1394() { bus = {}; }
  ~Ieee1394() override { EXPECT_EQ(bus.open_handles, 0); }

  cv::Mat OneImage() {
    Frame frame;
    EXPECT_TRUE(OpenCamera(settings)->Grab(frame, 60));
    return frame.image;
  }

  void ExpectRefusal(const std::string& words) {
    EXPECT_THAT([&] { OpenCamera(settings); }, testing::ThrowsMessage<RigFault>(HasSubstr(words)));
  }

  // Each frame shows its own number, so its true age is known whatever its stamp says.
  void ExpectFreshFrameAfterStall(double stall_s) {
    bus.level = [](int x, int, std::int64_t number) { return number >> (x % 2 * 8) & 0xff; };
    const auto camera = OpenCamera(settings);
    Frame frame;
    ASSERT_TRUE(camera->Grab(frame, 60));
    std::this_thread::sleep_for(std::chrono::duration<double>(stall_s));
    const double asked_s = WallClockSeconds();
    ASSERT_TRUE(camera->Grab(frame, 60));
    const int number = frame.image.at<uint8_t>(0) + 256 * frame.image.at<uint8_t>(1);
    const double arrived_s = bus.started_s + (number + 1) / bus.fps;
    EXPECT_LE(asked_s - arrived_s, settings.max_age_ms / 1000);
    EXPECT_LE(frame.time_s, arrived_s);
  }

  // The left half is red and the right half blue.
  void ShowMosaic(int red_x, int red_y) {
    bus.level = [=](int x, int y, std::int64_t) {
      const bool is_red = x % 2 == red_x && y % 2 == red_y;
      const bool is_blue = x % 2 != red_x && y % 2 != red_y;
      return (x < 32 ? is_red : is_blue) ? 200U : 10U;
    };
  }

  void ExpectRedAndBlue() {
    const cv::Mat image = OneImage();
    ASSERT_EQ(image.type(), CV_8UC3);
    EXPECT_EQ(image.at<cv::Vec3b>(9, 9), cv::Vec3b(10, 10, 200));
    EXPECT_EQ(image.at<cv::Vec3b>(9, 50), cv::Vec3b(200, 10, 10));
  }

  StandInBus& bus = TheStandInBus();
  CameraSettings settings{.width_px = 64, .height_px = 16};
};

TEST_F(Ieee1394, SetsUpFormat7WithManualExposureAndStopsAfterwards) {
  settings = {.gain = 0.5};
  {
    const auto camera = OpenCamera(settings);
    EXPECT_EQ(camera->info().mode, "640x480 mono 8-bit, Format7 mode 0");
    EXPECT_THAT(camera->info().warnings, ElementsAre());
    EXPECT_EQ(cv::Point(bus.left, bus.top), cv::Point(68, 50));
    EXPECT_EQ(bus.fps, 60);
    EXPECT_LT(bus.packet_bytes, 2400);
    EXPECT_NEAR(bus.values[DC1394_FEATURE_SHUTTER], 0.008, 1e-6);
    EXPECT_EQ(bus.values[DC1394_FEATURE_GAIN], 400);
  }
  EXPECT_FALSE(bus.sending);
}

TEST_F(Ieee1394, SixteenBitsAtFullRateNeedS800) {
  settings = {.bits = PixelDepth::k16Bits};
  EXPECT_THAT(OpenCamera(settings)->info().warnings, ElementsAre(HasSubstr("53.3 frames/s")));
  bus.is_1394b = true;
  EXPECT_THAT(OpenCamera(settings)->info().warnings, ElementsAre());
  EXPECT_EQ(bus.speed, DC1394_ISO_SPEED_800);
}

TEST_F(Ieee1394, AnOlderCameraGetsAFixedModeAndAWarning) {
  bus.has_format7 = bus.has_absolute_control = false;
  settings = {.fps = 50};
  EXPECT_THAT(OpenCamera(settings)->info().warnings, ElementsAre(HasSubstr("shutter")));
  EXPECT_EQ(bus.mode, DC1394_VIDEO_MODE_640x480_MONO8);
  EXPECT_EQ(bus.fps, 60);
  EXPECT_TRUE(bus.manual[DC1394_FEATURE_SHUTTER]);
  settings.width_px = 800;
  ExpectRefusal("800x480");
}

TEST_F(Ieee1394, ChoosesByGuidAndListsTheChoices) {
  bus.guids = {0xa1, 0xb2};
  ExpectRefusal("00000000000000a1, 00000000000000b2");
  settings.device = "0xB2";
  EXPECT_THAT(OpenCamera(settings)->info().name, HasSubstr("00b2"));
  settings.width_px = 1000;
  ExpectRefusal("780x582");
  bus.guids = {};
  ExpectRefusal("IEEE 1394");
}

TEST_F(Ieee1394, TellsAForbiddenCameraFromAnAbsentOne) {
  EXPECT_THAT(ExplainNoIeee1394Camera(0, 0), HasSubstr("no IEEE 1394 controller"));
  EXPECT_THAT(ExplainNoIeee1394Camera(1, 1), HasSubstr("cable"));
  EXPECT_THAT(ExplainNoIeee1394Camera(2, 2), HasSubstr("group `video`"));
}

TEST_F(Ieee1394, GivesNoFrameTwiceAndKeepsItsPixelsInPlace) {
  const auto camera = OpenCamera(settings);
  Frame frame;
  ASSERT_TRUE(camera->Grab(frame, 60));
  for (int count = 0; count < 5; ++count) {
    const Frame before = frame;
    ASSERT_TRUE(camera->Grab(frame, 60));
    EXPECT_GT(frame.index, before.index);
    EXPECT_EQ(frame.image.data, before.image.data);
  }
  bus.unplugged = true;
  EXPECT_THROW(camera->Grab(frame, 60), RigFault);
}

TEST_F(Ieee1394, OfSeveralWaitingFramesItGivesTheLast) {
  settings.max_age_ms = 1000;
  bus.frames_to_send = 3;
  bus.level = [](int, int, std::int64_t number) { return number; };
  const auto camera = OpenCamera(settings);
  bus.started_s -= 3 / bus.fps;
  Frame frame;
  ASSERT_TRUE(camera->Grab(frame, 0));
  EXPECT_EQ(frame.image.at<uint8_t>(0), 2);
  EXPECT_FALSE(camera->Grab(frame, 0));
}

TEST_F(Ieee1394, ASilentCameraTimesOutAndASignalEndsTheWait) {
  bus.frames_to_send = 0;
  const auto camera = OpenCamera(settings);
  Frame frame;
  EXPECT_FALSE(camera->Grab(frame, 0.05));

  const auto old_handler = std::signal(SIGALRM, [](int) {});
  itimerval alarms{{0, 20'000}, {0, 20'000}};
  setitimer(ITIMER_REAL, &alarms, nullptr);
  const double deadline_s = WallClockSeconds() + 100;
  EXPECT_FALSE(camera->Grab(frame, 100));
  EXPECT_LT(WallClockSeconds(), deadline_s);
  alarms = {};
  setitimer(ITIMER_REAL, &alarms, nullptr);
  std::signal(SIGALRM, old_handler);
}

TEST_F(Ieee1394, NoOldFrameFollowsAShortStall) { ExpectFreshFrameAfterStall(0.2); }

TEST_F(Ieee1394, NoOldFrameFollowsAStallThatWrapsTheStamps) { ExpectFreshFrameAfterStall(8.05); }

TEST_F(Ieee1394, NoOldFrameFollowsAStallWithoutStamps) {
  bus.has_cycle_timer = false;
  ExpectFreshFrameAfterStall(0.2);
}

TEST_F(Ieee1394, WithoutBandwidthItSaysSoAndRetriesLeakNothing) {
  bus.has_bandwidth = false;
  for (int attempt = 0; attempt < 20; ++attempt) ExpectRefusal("bandwidth");
  EXPECT_EQ(bus.open_handles, 0);
  bus.has_bandwidth = true;
  EXPECT_FALSE(OneImage().empty());
}

TEST_F(Ieee1394, ReadsEveryMosaicByItsLabel) {
  bus.codings = {DC1394_COLOR_CODING_MONO8, DC1394_COLOR_CODING_RAW8};
  settings.colour = true;
  ExpectRefusal("camera.bayer");
  for (const auto& [filter, red_x, red_y] : {std::tuple{DC1394_COLOR_FILTER_RGGB, 0, 0},
                                             {DC1394_COLOR_FILTER_GRBG, 1, 0},
                                             {DC1394_COLOR_FILTER_GBRG, 0, 1},
                                             {DC1394_COLOR_FILTER_BGGR, 1, 1}}) {
    bus.filter = filter;
    ShowMosaic(red_x, red_y);
    ExpectRedAndBlue();
  }
}

TEST_F(Ieee1394, AConfiguredMosaicOverridesAMonoLabel) {
  ShowMosaic(1, 0);
  settings.bayer = BayerPattern::kGrbg;
  const cv::Mat grey = OneImage();
  EXPECT_EQ(cv::norm(grey(cv::Rect(4, 4, 8, 8)), grey(cv::Rect(5, 4, 8, 8))), 0);
  settings.colour = true;
  ExpectRedAndBlue();
}

TEST_F(Ieee1394, ABigEndianRampReadsTheSameAtEitherEndOfTheWord) {
  settings.bits = PixelDepth::k16Bits;
  for (const int shift : {4, 8}) {
    bus.level = [=](int x, int, std::int64_t) { return (4 * x << shift) + 7; };
    const cv::Mat image = OneImage();
    for (int x = 0; x < 64; ++x) ASSERT_EQ(image.at<uint8_t>(15, x), 4 * x) << shift;
  }
}

}  // namespace
}  // namespace tiltd
