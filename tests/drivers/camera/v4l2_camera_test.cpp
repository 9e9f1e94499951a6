// The V4L2 camera against a model of a USB camera's driver, whose buffers are a plain file.
#include "drivers/camera/v4l2/v4l2_camera.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <linux/videodev2.h>

#include <cmath>
#include <deque>
#include <map>
#include <opencv2/core.hpp>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class V4l2 : public testing::Test {
 protected:
  static constexpr std::uint32_t kBufferBytes = 8192;

  std::unique_ptr<Camera> Open() {
    return OpenV4l2Camera(settings, [this](int file, unsigned long request, void* argument) {
      descriptor = file;
      errno = refusals.contains(request) ? refusals[request] : Answer(request, argument);
      return errno == 0 ? 0 : -1;
    });
  }

  void ExpectRefusal(const std::string& words) {
    EXPECT_THAT([&] { Open(); }, testing::ThrowsMessage<RigFault>(HasSubstr(words)));
  }

  void Send(const std::string& bytes, double age_s = 0, std::uint32_t flags = 0) {
    v4l2_buffer buffer = queued.at(0);
    queued.pop_front();
    buffer.bytesused = pwrite(descriptor, bytes.data(), bytes.size(), buffer.index * kBufferBytes);
    buffer.flags = flags | V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
    const long long stamp_us = std::llround((WallClockSeconds() - age_s) * 1e6);
    buffer.timestamp = {stamp_us / 1'000'000, stamp_us % 1'000'000};
    filled.push_back(buffer);
  }

  static std::string Repeated(const std::string& pixels, int count) {
    std::string bytes;
    while (count-- > 0) bytes += pixels;
    return bytes;
  }

  // Returns an errno.
  int Answer(unsigned long request, void* argument) {
    auto* buffer = static_cast<v4l2_buffer*>(argument);
    switch (request) {
      case VIDIOC_QUERYCAP:
        *static_cast<v4l2_capability*>(argument) = {
            .card = "Model", .capabilities = ~0U, .device_caps = node | V4L2_CAP_STREAMING};
        return 0;
      case VIDIOC_S_FMT: {
        v4l2_pix_format& format = static_cast<v4l2_format*>(argument)->fmt.pix;
        fourcc = rates.contains(format.pixelformat) ? format.pixelformat : rates.begin()->first;
        format = {32, 16, fourcc, V4L2_FIELD_NONE, fourcc == V4L2_PIX_FMT_RGB24 ? 96U : 64U};
        return 0;
      }
      case VIDIOC_S_PARM:
        static_cast<v4l2_streamparm*>(argument)->parm.capture.timeperframe = {1, rates[fourcc]};
        return 0;
      case VIDIOC_S_CTRL: {
        const auto [id, value] = *static_cast<v4l2_control*>(argument);
        const bool manual = controls[V4L2_CID_EXPOSURE_AUTO] == V4L2_EXPOSURE_MANUAL;
        if (id == V4L2_CID_EXPOSURE_ABSOLUTE && !manual) return EACCES;
        controls[id] = value;
        return 0;
      }
      case VIDIOC_QUERYCTRL:
        static_cast<v4l2_queryctrl*>(argument)->maximum = 200;
        return 0;
      case VIDIOC_REQBUFS:
        queued.clear();
        return 0;
      case VIDIOC_QUERYBUF:
        buffer->length = kBufferBytes;
        buffer->m.offset = buffer->index * kBufferBytes;
        return 0;
      case VIDIOC_QBUF:
        queued.push_back(*buffer);
        return 0;
      case VIDIOC_DQBUF:
        if (filled.empty()) return EAGAIN;
        *buffer = filled.front();
        filled.pop_front();
        return 0;
      default:
        return request == VIDIOC_STREAMON ? 0 : ENOTTY;
    }
  }

  TemporaryFolder folder;
  CameraSettings settings{.kind = CameraKind::kV4l2,
                          .device = folder.Write("video0", std::string(4 * kBufferBytes, '\0')),
                          .width_px = 32,
                          .height_px = 16,
                          .max_age_ms = 1000};
  std::uint32_t node = V4L2_CAP_VIDEO_CAPTURE;
  std::map<std::uint32_t, std::uint32_t> rates = {{V4L2_PIX_FMT_YUYV, 60},
                                                  {V4L2_PIX_FMT_MJPEG, 60}};
  std::map<unsigned long, int> refusals;
  std::map<std::uint32_t, int> controls;
  std::deque<v4l2_buffer> queued;
  std::deque<v4l2_buffer> filled;
  std::uint32_t fourcc = 0;
  int descriptor = -1;
  Frame frame;
};

TEST_F(V4l2, FixesTheExposureAndGivesTheNewestFrame) {
  settings.gain = 0.25;
  const auto camera = Open();
  EXPECT_EQ(camera->info().mode, "32x16 YUYV");
  EXPECT_THAT(camera->info().warnings, ElementsAre());
  EXPECT_EQ(controls[V4L2_CID_EXPOSURE_ABSOLUTE], 80);
  EXPECT_EQ(controls[V4L2_CID_GAIN], 50);
  for (const char* pixel : {"\x20\x80", "\x30\x80", "\x40\x80"}) Send(Repeated(pixel, 512));
  ASSERT_TRUE(camera->Grab(frame, 0));
  EXPECT_EQ(frame.image.at<uint8_t>(15, 31), 0x40);
  EXPECT_EQ(queued.size(), 4);
}

TEST_F(V4l2, PassesOverOldDamagedAndShortFrames) {
  const auto camera = Open();
  Send(Repeated("ab", 512), 1.5);
  EXPECT_FALSE(camera->Grab(frame, 0));
  Send(Repeated("ab", 512), 0, V4L2_BUF_FLAG_ERROR);
  EXPECT_FALSE(camera->Grab(frame, 0));
  Send(Repeated("ab", 511));
  EXPECT_FALSE(camera->Grab(frame, 0));
  EXPECT_EQ(queued.size(), 4);
}

TEST_F(V4l2, TakesFramesWhoseStampsHaveFrozen) {
  const auto camera = Open();
  for (int count = 0; count < 3; ++count) {
    Send(Repeated("ab", 512));
    filled.back().timestamp = {1, 0};
    EXPECT_EQ(camera->Grab(frame, 0), count > 0);  // The first may truly be that old.
  }
}

TEST_F(V4l2, SkipsThePaddingAfterEachRow) {
  rates = {{V4L2_PIX_FMT_GREY, 60}};
  const auto camera = Open();
  Send(Repeated(Repeated("a", 32) + Repeated("z", 32), 16));
  ASSERT_TRUE(camera->Grab(frame, 0));
  EXPECT_EQ(cv::countNonZero(frame.image != 'a'), 0);
}

TEST_F(V4l2, TakesMjpegWhereOnlyThatIsFastEnough) {
  rates[V4L2_PIX_FMT_YUYV] = 30;
  const auto camera = Open();
  EXPECT_EQ(fourcc, V4L2_PIX_FMT_MJPEG);
  const std::string jpeg = EncodeJpeg(cv::Mat(16, 32, CV_8UC1, cv::Scalar(90)));
  Send(jpeg.substr(0, 40));
  EXPECT_FALSE(camera->Grab(frame, 0));
  Send(jpeg);
  ASSERT_TRUE(camera->Grab(frame, 0));
  EXPECT_NEAR(frame.image.at<uint8_t>(3, 3), 90, 1);
}

TEST_F(V4l2, RedIsRedInEveryColourFormat) {
  settings.colour = true;
  for (const auto& [format, bytes] :
       {std::pair{V4L2_PIX_FMT_YUYV, Repeated("\x51\x5a\x51\xf0", 256)},
        {V4L2_PIX_FMT_UYVY, Repeated("\x5a\x51\xf0\x51", 256)},
        {V4L2_PIX_FMT_RGB24, Repeated("\xfe\x01\x01", 512)}}) {
    rates = {{V4L2_PIX_FMT_GREY, 60}, {format, 60}};
    const auto camera = Open();
    Send(bytes);
    ASSERT_TRUE(camera->Grab(frame, 0));
    EXPECT_LE(cv::norm(cv::Vec3d(frame.image.at<cv::Vec3b>(5, 5)) - cv::Vec3d(0, 0, 255)), 3);
  }
}

TEST_F(V4l2, DeepGreyIsLittleEndian) {
  rates = {{V4L2_PIX_FMT_Y12, 60}};
  const auto camera = Open();
  Send(Repeated("\xbc\x0a", 512));
  ASSERT_TRUE(camera->Grab(frame, 0));
  EXPECT_EQ(frame.image.at<uint8_t>(0), 0xab);
}

TEST_F(V4l2, WarnsOfWhatTheCameraCannotDo) {
  settings.width_px = 640;
  settings.fps = 120;
  refusals[VIDIOC_S_CTRL] = EINVAL;
  EXPECT_THAT(Open()->info().warnings,
              ElementsAre(HasSubstr("32x16"), HasSubstr("shutter_ms"), HasSubstr("60 frames/s")));
}

TEST_F(V4l2, EachFailureNamesItsRemedy) {
  const auto camera = Open();
  refusals[VIDIOC_DQBUF] = ENODEV;
  EXPECT_THROW(camera->Grab(frame, 0), RigFault);
  refusals[VIDIOC_STREAMON] = ENOSPC;
  ExpectRefusal("bandwidth");
  refusals[VIDIOC_S_FMT] = EBUSY;
  ExpectRefusal("other program");
  node = V4L2_CAP_META_CAPTURE;
  ExpectRefusal("not a V4L2 camera");
  EXPECT_THAT([&] { OpenCamera(settings); },
              testing::ThrowsMessage<RigFault>(HasSubstr("not a V4L2 camera")));
  settings.device = folder / "video9";
  ExpectRefusal("Plug the camera in");
}

}  // namespace
}  // namespace tiltd
