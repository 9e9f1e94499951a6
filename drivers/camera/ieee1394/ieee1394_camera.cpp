// Finds an IEEE 1394 camera, and runs its capture.
#include "drivers/camera/ieee1394/ieee1394_camera.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "drivers/camera/device_files.hpp"
#include "drivers/camera/ieee1394/ieee1394_capture.hpp"
#include "drivers/camera/ieee1394/ieee1394_features.hpp"
#include "drivers/camera/ieee1394/ieee1394_setup.hpp"
#include "drivers/camera/ring_camera.hpp"
#include "planner/base/descriptor.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

struct Dc1394Deleter {
  void operator()(dc1394_t* library) const { dc1394_free(library); }
  void operator()(dc1394camera_list_t* list) const { dc1394_camera_free_list(list); }
  void operator()(dc1394camera_t* camera) const { dc1394_camera_free(camera); }
};

// The library passes over the /dev/fw* nodes that it may not open without a word, so to it a
// forbidden camera looks like an absent one.
[[noreturn]] void ThrowNoIeee1394Camera() {
  const std::vector<std::string> nodes = NumberedDevices("fw");
  if (nodes.empty()) {
    throw RigFault(
        "there is no IEEE 1394 controller (no /dev/fw*). Fit a card and load firewire-ohci, or set "
        "camera.kind to v4l2 for a USB camera");
  }
  const auto forbidden = std::count_if(nodes.begin(), nodes.end(), [](const std::string& node) {
    const Descriptor file(open(node.c_str(), O_RDWR | O_CLOEXEC));
    return !file && (errno == EACCES || errno == EPERM);
  });
  // One node is the controller's own, which only root may open as a rule.
  if (forbidden > 1) {
    throw RigFault(
        fmt::format("permission denied for the IEEE 1394 devices /dev/fw*. {}", kJoinVideoGroup));
  }
  throw RigFault(
      "no IEEE 1394 camera is connected. Check its cable, and its power: a 4-pin socket has none");
}

std::uint64_t ChooseGuid(dc1394_t* library, const std::string& device) {
  dc1394camera_list_t* listed = nullptr;
  if (library == nullptr || dc1394_camera_enumerate(library, &listed) != DC1394_SUCCESS) {
    ThrowNoIeee1394Camera();
  }
  const std::unique_ptr<dc1394camera_list_t, Dc1394Deleter> list(listed);
  if (list->num == 0) ThrowNoIeee1394Camera();
  if (list->num == 1 && device.empty()) return list->ids[0].guid;

  char* end = nullptr;
  const std::uint64_t wanted = std::strtoull(device.c_str(), &end, 16);
  std::vector<std::string> guids;
  for (const dc1394camera_id_t& id : std::span(list->ids, list->num)) {
    if (id.guid == wanted && *end == '\0') return id.guid;
    guids.push_back(fmt::format("{:016x}", id.guid));
  }
  throw RigFault(fmt::format("{}. Set camera.device to one of: {}",
                             device.empty() ? "there are several IEEE 1394 cameras"
                                            : "no IEEE 1394 camera has the GUID " + Quoted(device),
                             fmt::join(guids, ", ")));
}

// The stamp is by the calendar clock, and zero if the bus's own clock could not be read.
std::optional<FrameStamp> StampOf(const dc1394video_frame_t& frame) {
  if (frame.timestamp == 0) return std::nullopt;
  const std::chrono::duration<double> now = std::chrono::system_clock::now().time_since_epoch();
  const double time_s = static_cast<double>(frame.timestamp) / 1e6;
  return FrameStamp{time_s, now.count() - time_s};
}

class Ieee1394Camera final : public RingCamera {
 public:
  explicit Ieee1394Camera(const CameraSettings& settings) : RingCamera(settings) {
    for (const dc1394log_t kind : {DC1394_LOG_ERROR, DC1394_LOG_WARNING}) {
      dc1394_log_register_handler(kind, nullptr, nullptr);
    }
    library_.reset(dc1394_new());
    camera_.reset(dc1394_camera_new(library_.get(), ChooseGuid(library_.get(), settings.device)));
    if (!camera_) throw RigFault("the IEEE 1394 camera does not answer. Plug it in again");

    // A program that crashed leaves the camera sending.
    CheckDc1394(dc1394_video_set_transmission(camera_.get(), DC1394_OFF), "stop sending");
    CameraInfo info;
    info.name = Printable(fmt::format("{} {} ({:016x})", camera_->vendor ? camera_->vendor : "",
                                      camera_->model ? camera_->model : "", camera_->guid));
    bayer_ = SetUpIeee1394Mode(*camera_, settings, info);
    FixIeee1394Exposure(*camera_, settings, info);

    capture_.emplace(*camera_, kRingBuffers);
    Started(settings, std::move(info));
    CheckDc1394(dc1394_video_set_transmission(camera_.get(), DC1394_ON), "start sending");
  }

  [[nodiscard]] int descriptor() const override { return dc1394_capture_get_fileno(camera_.get()); }

 private:
  std::optional<FilledBuffer> Dequeue() override {
    dc1394video_frame_t* frame = nullptr;
    // The waiting policy has no timeout and ignores signals.
    CheckDc1394(dc1394_capture_dequeue(camera_.get(), DC1394_CAPTURE_POLICY_POLL, &frame),
                "deliver a frame");
    if (frame == nullptr) return std::nullopt;
    const int slot = static_cast<int>(frame->id);
    held_.at(slot) = frame;
    const bool deep = frame->color_coding == DC1394_COLOR_CODING_MONO16 ||
                      frame->color_coding == DC1394_COLOR_CODING_RAW16;
    const Coding deep_coding = frame->little_endian == DC1394_TRUE ? Coding::kMono16LittleEndian
                                                                   : Coding::kMono16BigEndian;
    const RawPicture picture{
        .bytes = {frame->image, frame->total_bytes},
        .size = {static_cast<int>(frame->size[0]), static_cast<int>(frame->size[1])},
        .stride = frame->stride,
        .coding = deep ? deep_coding : Coding::kMono8,
        .depth_bits = static_cast<int>(frame->data_depth),
        .bayer = bayer_};
    return FilledBuffer{slot, picture, StampOf(*frame)};
  }

  void Requeue(int slot) override {
    CheckDc1394(dc1394_capture_enqueue(camera_.get(), held_.at(slot)), "take a buffer back");
  }

  std::unique_ptr<dc1394_t, Dc1394Deleter> library_;
  std::unique_ptr<dc1394camera_t, Dc1394Deleter> camera_;
  std::optional<Ieee1394Capture> capture_;
  std::array<dc1394video_frame_t*, kRingBuffers> held_{};
  BayerPattern bayer_ = BayerPattern::kNone;
};

}  // namespace

std::unique_ptr<Camera> OpenIeee1394Camera(const CameraSettings& settings) {
  return std::make_unique<Ieee1394Camera>(settings);
}

}  // namespace tiltd
