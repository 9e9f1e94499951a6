// The IEEE 1394 camera, through the real libdc1394, on a stand-in for the kernel's interface.
#include <dc1394/dc1394.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/time.h>

#include <csignal>
#include <opencv2/core.hpp>
#include <thread>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/camera/camera.hpp"
#include "planner/base/errors.hpp"
#include "tests/drivers/camera/firewire/firewire_bus.hpp"
#include "tests/support/process.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

namespace tiltd {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

constexpr double kFramePatience_s = 20;

class Ieee1394 : public testing::Test {
 protected:
  Ieee1394() { *LockedFirewire() = {}; }
  ~Ieee1394() override { EXPECT_EQ(OpenFirewireFiles(), 0); }

  // While no camera is open, the bus's thread leaves these alone.
  static FirewireBus& Bus() { return *LockedFirewire(); }
  static IidcModel& Model() { return Bus().nodes[0].camera.model; }
  static IidcState& State() { return Bus().nodes[0].camera.state; }
  static IidcFeature Feature(IidcFeatureId id) { return State().features.at(id); }
  static double TrueFps() { return Bus().nodes[0].camera.FramesPerSecond(); }

  std::vector<std::string> Warnings() { return OpenCamera(settings)->info().warnings; }

  cv::Mat OneImage() {
    Frame frame;
    EXPECT_TRUE(OpenCamera(settings)->Grab(frame, kFramePatience_s));
    return frame.image;
  }

  void ExpectRefusal(const testing::Matcher<std::string>& message) {
    EXPECT_THAT([&] { OpenCamera(settings); }, testing::ThrowsMessage<RigFault>(message));
  }
  void ExpectRefusal(const char* words) { ExpectRefusal(HasSubstr(words)); }

  // Each frame shows its own number, so its true age is known whatever its stamp says.
  void ExpectFreshFrameAfterStall(double stall_s) {
    Model().level = [](int x, int, std::int64_t number) { return number >> (x % 2 * 8) & 0xff; };
    const auto camera = OpenCamera(settings);
    Frame frame;
    ASSERT_TRUE(camera->Grab(frame, kFramePatience_s));
    std::this_thread::sleep_for(std::chrono::duration<double>(stall_s));
    const double asked_s = WallClockSeconds();
    ASSERT_TRUE(camera->Grab(frame, kFramePatience_s));
    const int number = frame.image.at<uint8_t>(0) + 256 * frame.image.at<uint8_t>(1);
    const double arrived_s = LockedFirewire()->nodes[0].arrivals_s.at(number);
    EXPECT_LE(asked_s - arrived_s, settings.max_age_ms / 1000);
    if (Bus().stamps != FirewireStamps::kAlwaysNew) {
      EXPECT_LE(frame.time_s, arrived_s);
    }
  }

  // The left half is red and the right half blue.
  static void ShowMosaic(int red_x, int red_y) {
    Model().level = [=](int x, int y, std::int64_t) {
      const bool is_red = x % 2 == red_x && y % 2 == red_y;
      const bool is_blue = x % 2 != red_x && y % 2 != red_y;
      return (x < kIidcSensorWidth_px / 2 ? is_red : is_blue) ? 200U : 10U;
    };
  }

  void ExpectRedAndBlue() {
    const cv::Mat image = OneImage();
    ASSERT_EQ(image.type(), CV_8UC3);
    EXPECT_EQ(image.at<cv::Vec3b>(9, 9), cv::Vec3b(10, 10, 200));
    EXPECT_EQ(image.at<cv::Vec3b>(9, 50), cv::Vec3b(200, 10, 10));
  }

  CameraSettings settings{.width_px = 64, .height_px = 16};
};

TEST_F(Ieee1394, TheRealLibraryDescribesFormat7OnlyIfToldThatItIsPresent) {
  Model().filter = IidcFilter::kRggb;
  dc1394_t* library = dc1394_new();
  dc1394camera_t* camera = dc1394_camera_new(library, Model().guid);
  ASSERT_NE(camera, nullptr);
  EXPECT_EQ(camera->iidc_version, DC1394_IIDC_VERSION_1_31);
  for (const dc1394bool_t present : {DC1394_FALSE, DC1394_TRUE}) {
    dc1394format7mode_t offer{.present = present};
    EXPECT_EQ(dc1394_format7_get_mode_info(camera, DC1394_VIDEO_MODE_FORMAT7_0, &offer), 0);
    EXPECT_EQ(offer.max_size_x, present == DC1394_TRUE ? kIidcSensorWidth_px : 0);
  }
  dc1394_camera_free(camera);
  dc1394_free(library);
}

TEST_F(Ieee1394, SetsUpFormat7WithManualExposureAndStopsAfterwards) {
  settings = {.gain = 0.5};
  {
    const auto camera = OpenCamera(settings);
    EXPECT_EQ(camera->info().name, "Nobody Stand-in (00b09d0100a01234)");
    EXPECT_EQ(camera->info().mode, "640x480 mono 8-bit, Format7 mode 0");
    EXPECT_THAT(camera->info().warnings, ElementsAre());
  }
  EXPECT_FALSE(State().sending);
  EXPECT_EQ(State().region, (IidcRegion{68, 50, 640, 480}));
  EXPECT_EQ(TrueFps(), 60);
  EXPECT_LT(State().packet_bytes, 2400);
  EXPECT_NEAR(Feature(IidcFeatureId::kShutter).value, 0.008, 1e-6);
  EXPECT_EQ(Feature(IidcFeatureId::kGain).raw, 400);
}

TEST_F(Ieee1394, ThePictureIsThePartOfTheSensorThatWasAskedFor) {
  Model().level = [](int x, int y, std::int64_t) { return (x + 7 * y) % 256; };
  settings.left_px = 100;
  settings.top_px = 10;
  const cv::Mat image = OneImage();
  ASSERT_EQ(image.size(), cv::Size(64, 16));
  EXPECT_EQ(image.at<uint8_t>(0, 0), 170);
  EXPECT_EQ(image.at<uint8_t>(15, 63), (163 + 7 * 25) % 256);
}

TEST_F(Ieee1394, OpensACameraThatBootsWithoutAPacketSize) {
  Model().boots_without_packet_size = true;
  Bus().nodes[0].camera.PowerUp();
  EXPECT_FALSE(OneImage().empty());
}

TEST_F(Ieee1394, SixteenBitsAtFullRateNeedS800) {
  settings = {.bits = PixelDepth::k16Bits};
  EXPECT_THAT(Warnings(), ElementsAre(HasSubstr("53.3 frames/s")));
  Model().is_1394b = true;
  EXPECT_THAT(Warnings(), ElementsAre());
  EXPECT_EQ(Bus().nodes[0].camera.SpeedMbps(), 800);
  EXPECT_FALSE(OneImage().empty());
}

TEST_F(Ieee1394, AnOlderCameraGetsAFixedModeAndAWarning) {
  Model().has_format7 = Model().has_absolute_control = false;
  settings = {.fps = 50};
  EXPECT_THAT(Warnings(), ElementsAre(HasSubstr("camera.shutter_raw, from 1 to 3843")));
  EXPECT_EQ(OneImage().size(), cv::Size(640, 480));
  EXPECT_EQ(TrueFps(), 60);
  EXPECT_FALSE(Feature(IidcFeatureId::kShutter).automatic);
  settings.width_px = 800;
  ExpectRefusal("800x480");
}

TEST_F(Ieee1394, TakesARawShutterValueAndSaysWhenItIsOutOfRange) {
  for (const bool has_absolute_control : {false, true}) {
    Model().has_absolute_control = has_absolute_control;
    Warnings();
    settings.shutter_raw = 1025;
    EXPECT_THAT(Warnings(), ElementsAre());
    const IidcFeature shutter = Feature(IidcFeatureId::kShutter);
    EXPECT_EQ(shutter.raw, 1025);
    EXPECT_TRUE(shutter.on && !shutter.automatic && !shutter.absolute);
    settings.shutter_raw = 4000;
    EXPECT_THAT(Warnings(), ElementsAre(HasSubstr("at 3843, not 4000")));
    settings.shutter_raw = -1;
  }
}

TEST_F(Ieee1394, SwitchesEachFeatureOnBeforeItSetsItsMode) {
  using enum IidcFeatureId;
  for (const bool has_format7 : {false, true}) {
    Bus() = {};
    Model().has_format7 = has_format7;
    Model().ignores_features_that_are_off = true;
    settings = {.gain = 0.5};
    EXPECT_THAT(Warnings(), ElementsAre());
    for (const IidcFeatureId id : {kBrightness, kWhiteBalance, kShutter, kGain}) {
      EXPECT_TRUE(Feature(id).on && !Feature(id).automatic) << static_cast<int>(id);
    }
    EXPECT_NEAR(Feature(kShutter).value, 0.008, 1e-6);
    EXPECT_EQ(Feature(kGain).raw, 400);
  }
}

TEST_F(Ieee1394, WarnsOfAnExposureThatStaysAutomatic) {
  Model().has_manual_control = false;
  EXPECT_THAT(Warnings(), ElementsAre(HasSubstr("shutter"), HasSubstr("gain")));
}

TEST_F(Ieee1394, ARateLimitThatAnotherProgramLeftIsLifted) {
  for (const bool has_format7 : {false, true}) {
    for (const bool has_absolute_control : {false, true}) {
      Model().has_format7 = has_format7;
      Model().has_absolute_control = has_absolute_control;
      State().features[IidcFeatureId::kFrameRate] = {.on = true, .automatic = false, .raw = 15};
      settings = {};
      const double said_fps = OpenCamera(settings)->info().fps;
      EXPECT_GE(TrueFps(), 60);
      EXPECT_NEAR(said_fps, TrueFps(), 0.5);
    }
  }
}

TEST_F(Ieee1394, ARefusedRegionIsNamedAndDoesNotSpoilTheNextAttempt) {
  using enum IidcRefusal;
  for (const IidcRefusal refusal : {kErrorFlag, kFailedWrite, kKeepsOldSize}) {
    Bus() = {};
    Model().narrowest_px = 128;
    Model().refusal = refusal;
    settings.width_px = 64;
    ExpectRefusal(AllOf(HasSubstr("refuses a picture of 64x16 at left 356, top 282"),
                        HasSubstr("camera.width_px"), Not(HasSubstr("cable"))));
    settings.width_px = 128;
    EXPECT_EQ(OneImage().size(), cv::Size(128, 16));
  }
}

TEST_F(Ieee1394, ChoosesByGuidAndListsTheChoices) {
  Bus().nodes = {{IidcCamera({.guid = 0xa1})}, {IidcCamera({.guid = 0xb2})}};
  ExpectRefusal(AllOf(HasSubstr("00000000000000a1"), HasSubstr("00000000000000b2")));
  settings.device = "0xB2";
  EXPECT_THAT(OpenCamera(settings)->info().name, HasSubstr("00b2"));
  settings.width_px = 1000;
  ExpectRefusal("780x582");
}

TEST_F(Ieee1394, TellsAForbiddenCameraFromAnAbsentOne) {
  Bus().nodes[0].forbidden = true;
  ExpectRefusal("group `video`");
  Bus().nodes = {};
  ExpectRefusal("cable");
  Bus().has_card = false;
  ExpectRefusal("no IEEE 1394 controller");
}

TEST_F(Ieee1394, GivesNoFrameTwiceAndKeepsItsPixelsInPlace) {
  const auto camera = OpenCamera(settings);
  Frame frame;
  ASSERT_TRUE(camera->Grab(frame, kFramePatience_s));
  for (int count = 0; count < 5; ++count) {
    const Frame before = frame;
    ASSERT_TRUE(camera->Grab(frame, kFramePatience_s));
    EXPECT_GT(frame.index, before.index);
    EXPECT_EQ(frame.image.data, before.image.data);
  }
}

TEST_F(Ieee1394, AnUnpluggedCameraIsAFaultAndOpensAgainEachTimeItIsBack) {
#ifdef __SANITIZE_ADDRESS__
  const __lsan::ScopedDisabler excused;  // The library loses its list of frames, out of our reach.
#endif
  for (const bool has_format7 : {false, true}) {
    Model().has_format7 = has_format7;
    settings = {};
    for (const bool takes_a_frame : {true, false, true}) {
      auto camera = OpenCamera(settings);
      Frame frame;
      ASSERT_TRUE(!takes_a_frame || camera->Grab(frame, kFramePatience_s));
      UnplugFirewireNode(0);
      EXPECT_THROW(camera->Grab(frame, kFramePatience_s), RigFault);
      camera.reset();
      ASSERT_EQ(OpenFirewireFiles(), 0);
      Bus().nodes[0].plugged_in = true;
    }
  }
}

TEST_F(Ieee1394, OfSeveralWaitingFramesItGivesTheLast) {
  settings.max_age_ms = 1000 * kFramePatience_s;
  Bus().nodes[0].frames_to_send = 3;
  Model().level = [](int, int, std::int64_t number) { return number; };
  const auto camera = OpenCamera(settings);
  ASSERT_TRUE(Eventually([] { return LockedFirewire()->nodes[0].arrivals_s.size() == 3; }));
  Frame frame;
  ASSERT_TRUE(camera->Grab(frame, 0));
  EXPECT_EQ(frame.image.at<uint8_t>(0), 2);
  EXPECT_FALSE(camera->Grab(frame, 0));
}

TEST_F(Ieee1394, ASilentCameraTimesOutAndASignalEndsTheWait) {
  Bus().nodes[0].frames_to_send = 0;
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

TEST_F(Ieee1394, NoOldFrameFollowsAShortStall) { ExpectFreshFrameAfterStall(0.3); }

TEST_F(Ieee1394, NoOldFrameFollowsAStallThatWrapsTheStamps) { ExpectFreshFrameAfterStall(8.05); }

TEST_F(Ieee1394, WithBrokenStampsFramesComeAndNoOldOneFollowsAStall) {
  using enum FirewireStamps;
  for (const FirewireStamps stamps : {kUnreadable, kFrozenClock, kFrozenInPackets, kAlwaysNew}) {
    SCOPED_TRACE(static_cast<int>(stamps));
    Bus() = {.stamps = stamps};
    settings = {.format7_mode = 1};
    ExpectFreshFrameAfterStall(0.3);
  }
}

TEST_F(Ieee1394, ASlowCameraWithoutStampsIsStillUsed) {
  Bus().stamps = FirewireStamps::kUnreadable;
  settings.fps = 5;
  const auto camera = OpenCamera(settings);
  Frame frame;
  for (int count = 0; count < 2; ++count) ASSERT_TRUE(camera->Grab(frame, kFramePatience_s));
}

TEST_F(Ieee1394, WithoutBandwidthItSaysSoAndRetriesLeakNothing) {
  Bus().bandwidth_units = 0;
  for (int attempt = 0; attempt < 20; ++attempt) ExpectRefusal("bandwidth");
  EXPECT_EQ(OpenFirewireFiles(), 0);
  Bus().bandwidth_units = kFirewireBandwidthUnits;
  EXPECT_FALSE(OneImage().empty());
}

TEST_F(Ieee1394, ReadsEveryMosaicByItsLabel) {
  Model().codings = {IidcCoding::kMono8, IidcCoding::kRaw8};
  settings.colour = true;
  ExpectRefusal("camera.bayer");
  for (const auto& [filter, red_x, red_y] : {std::tuple{IidcFilter::kRggb, 0, 0},
                                             {IidcFilter::kGrbg, 1, 0},
                                             {IidcFilter::kGbrg, 0, 1},
                                             {IidcFilter::kBggr, 1, 1}}) {
    Model().filter = filter;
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
  settings.left_px = 0;
  for (const int shift : {4, 8}) {
    Model().level = [=](int x, int, std::int64_t) { return (4 * x << shift) + 7; };
    const cv::Mat image = OneImage();
    for (int x = 0; x < 64; ++x) ASSERT_EQ(image.at<uint8_t>(15, x), 4 * x) << shift;
  }
}

}  // namespace
}  // namespace tiltd
