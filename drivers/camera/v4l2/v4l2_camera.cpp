// Finds a V4L2 camera, and streams from it through mapped buffers.
#include "drivers/camera/v4l2/v4l2_camera.hpp"

#include <fmt/format.h>
#include <linux/videodev2.h>
#include <sys/mman.h>

#include <cstring>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/camera/device_files.hpp"
#include "drivers/camera/ring_camera.hpp"
#include "drivers/camera/v4l2/v4l2_setup.hpp"
#include "drivers/media/codecs.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// The camera's name; nothing for another device, such as the metadata node beside a USB camera.
std::optional<std::string> StreamingCameraName(const V4l2Device& device) {
  constexpr std::uint32_t kNeeded = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
  v4l2_capability about{};
  if (!device.Ask(VIDIOC_QUERYCAP, &about)) return std::nullopt;
  const bool per_node = (about.capabilities & V4L2_CAP_DEVICE_CAPS) != 0;
  if (((per_node ? about.device_caps : about.capabilities) & kNeeded) != kNeeded) {
    return std::nullopt;
  }
  const char* card = reinterpret_cast<const char*>(about.card);
  return Printable({card, strnlen(card, sizeof about.card)});
}

std::string OnlyV4l2Camera(const Ioctl& ioctl) {
  std::vector<std::string> cameras;
  for (const std::string& path : NumberedDevices("video")) {
    if (StreamingCameraName(V4l2Device(path, ioctl))) cameras.push_back(path);
  }
  if (cameras.size() == 1) return cameras.front();
  if (cameras.empty()) throw RigFault("there is no V4L2 camera (no /dev/video*). Plug it in");
  throw RigFault(fmt::format("there are several V4L2 cameras. Set camera.device to one of: {}",
                             fmt::join(cameras, ", ")));
}

v4l2_buffer BufferRequest(std::uint32_t index) {
  return {.index = index, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
}

struct Unmapper {
  std::size_t length;
  void operator()(std::uint8_t* start) const { munmap(start, length); }
};

// Closing the device ends the stream and frees the driver's buffers.
class V4l2Camera final : public RingCamera {
 public:
  V4l2Camera(const std::string& path, const CameraSettings& settings, const Ioctl& ioctl)
      : RingCamera(settings), device_(path, ioctl) {
    const std::optional<std::string> name = StreamingCameraName(device_);
    if (!name) {
      throw RigFault(fmt::format(
          "{} is not a V4L2 camera. Of a USB camera's two devices, set camera.device to the first",
          device_.name()));
    }
    CameraInfo info{.name = fmt::format("{} ({})", *name, device_.name())};
    layout_ = SetUpV4l2Format(device_, settings, info);
    if (layout_.coding == Coding::kJpeg) LoadCodecs();  // Too slow to leave to the first frame.
    FixV4l2Exposure(device_, settings, info);
    MapBuffers();
    Started(settings, std::move(info));
    int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    device_.Demand(VIDIOC_STREAMON, &type, "start");
  }

  [[nodiscard]] int descriptor() const override { return device_.descriptor(); }

 private:
  void MapBuffers() {
    v4l2_requestbuffers request{kRingBuffers, V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_MEMORY_MMAP};
    device_.Demand(VIDIOC_REQBUFS, &request, "set up its buffers");
    for (std::uint32_t index = 0; index < request.count; ++index) {
      v4l2_buffer buffer = BufferRequest(index);
      device_.Demand(VIDIOC_QUERYBUF, &buffer, "describe a buffer");
      void* start = mmap(nullptr, buffer.length, PROT_READ, MAP_SHARED, device_.descriptor(),
                         buffer.m.offset);
      if (start == MAP_FAILED) device_.ThrowFailure("share a buffer");
      buffers_.emplace_back(static_cast<std::uint8_t*>(start), Unmapper{buffer.length});
      device_.Demand(VIDIOC_QBUF, &buffer, "take a buffer");
    }
  }

  std::optional<FilledBuffer> Dequeue() override {
    v4l2_buffer buffer = BufferRequest(0);
    if (!device_.Ask(VIDIOC_DQBUF, &buffer)) {
      if (errno == EAGAIN) return std::nullopt;
      device_.ThrowFailure("deliver a frame");
    }
    FilledBuffer filled{static_cast<int>(buffer.index), layout_};
    if ((buffer.flags & V4L2_BUF_FLAG_ERROR) == 0) {
      const auto& mapped = buffers_.at(buffer.index);
      filled.picture.bytes = {mapped.get(),
                              std::min<std::size_t>(buffer.bytesused, mapped.get_deleter().length)};
    }
    if ((buffer.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) == V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC) {
      const double time_s = static_cast<double>(buffer.timestamp.tv_sec) +
                            static_cast<double>(buffer.timestamp.tv_usec) / 1e6;
      filled.stamp = {time_s, WallClockSeconds() - time_s};
    }
    return filled;
  }

  void Requeue(int slot) override {
    v4l2_buffer buffer = BufferRequest(slot);
    device_.Demand(VIDIOC_QBUF, &buffer, "take a buffer back");
  }

  V4l2Device device_;
  RawPicture layout_;
  std::vector<std::unique_ptr<std::uint8_t, Unmapper>> buffers_;
};

}  // namespace

std::unique_ptr<Camera> OpenV4l2Camera(const CameraSettings& settings, const Ioctl& ioctl) {
  const std::string path = settings.device.empty() ? OnlyV4l2Camera(ioctl) : settings.device;
  return std::make_unique<V4l2Camera>(path, settings, ioctl);
}

}  // namespace tiltd
