// Replaces the functions of libdc1394 that touch a bus. Its tables and names remain the real ones.
#include "tests/drivers/camera/stand_in_dc1394.hpp"

#include <sys/timerfd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <deque>
#include <string>

struct __dc1394_t {};  // NOLINT: the library's own name for its opaque handle.

namespace tiltd {
namespace {

constexpr int kStandInRowPadding = 8;

template <class Clock>
double StandInSeconds() {
  return std::chrono::duration<double>(Clock::now().time_since_epoch()).count();
}

struct StandInSlot {
  dc1394video_frame_t frame{};
  std::vector<unsigned char> pixels;
  std::int64_t number = 0;
};

struct StandInRing {
  std::vector<StandInSlot> slots;
  std::deque<StandInSlot*> empty;
  std::deque<StandInSlot*> filled;
  std::int64_t frames_sent = 0;
  int timer = -1;
} stand_in_ring;

bool IsOrderedFromOutside(const char* trouble) {
  const char* folder = std::getenv("STAND_IN_ORDERS");
  return folder != nullptr && access((std::string(folder) + "/" + trouble).c_str(), F_OK) == 0;
}

// Frames fill the empty buffers in order. Those that find none are lost.
void ReceiveStandInFrames() {
  StandInBus& bus = TheStandInBus();
  StandInRing& ring = stand_in_ring;
  if (IsOrderedFromOutside("silence")) bus.frames_to_send = ring.frames_sent;
  if (!bus.sending || bus.awaits_trigger) return;
  const double running_s = StandInSeconds<std::chrono::steady_clock>() - bus.started_s;
  const auto due = std::min(static_cast<std::int64_t>(running_s * bus.fps), bus.frames_to_send);
  for (; ring.frames_sent < due; ++ring.frames_sent) {
    if (ring.empty.empty()) continue;
    ring.empty.front()->number = ring.frames_sent;
    ring.filled.push_back(ring.empty.front());
    ring.empty.pop_front();
  }
  if (ring.frames_sent >= bus.frames_to_send) {
    const itimerspec never{};
    timerfd_settime(ring.timer, 0, &never, nullptr);
  }
}

int StandInPixelBytes() {
  const dc1394color_coding_t coding = TheStandInBus().coding;
  return coding == DC1394_COLOR_CODING_MONO16 || coding == DC1394_COLOR_CODING_RAW16 ? 2 : 1;
}

// `frames_behind` stays zero, 16 bits are big-endian, and the age wraps at 8 s.
void PaintStandInFrame(StandInSlot& slot) {
  const StandInBus& bus = TheStandInBus();
  const int bytes = StandInPixelBytes();
  dc1394video_frame_t& frame = slot.frame;
  frame.size[0] = bus.width;
  frame.size[1] = bus.height;
  frame.stride = bus.width * bytes + kStandInRowPadding;
  frame.color_coding = bus.coding;
  frame.data_depth = bytes == 2 ? bus.data_depth : 8;
  slot.pixels.resize(frame.stride * bus.height, 0xee);
  frame.image = slot.pixels.data();
  frame.total_bytes = slot.pixels.size();
  for (int y = 0; y < bus.height; ++y) {
    for (int x = 0; x < bus.width; ++x) {
      const unsigned level = bus.level(x, y, slot.number);
      unsigned char* pixel = frame.image + y * frame.stride + x * bytes;
      pixel[0] = level >> 8;
      pixel[bytes - 1] = level & 0xff;
    }
  }
  const double now_s = StandInSeconds<std::chrono::system_clock>();
  const double age_s = StandInSeconds<std::chrono::steady_clock>() - bus.started_s -
                       static_cast<double>(slot.number) / bus.fps;
  const auto stamp_us = static_cast<std::uint64_t>((now_s - std::fmod(age_s, 8)) * 1e6);
  frame.timestamp = bus.has_cycle_timer ? stamp_us : 0;
}

dc1394error_t SucceedIf(bool allowed) { return allowed ? DC1394_SUCCESS : DC1394_FAILURE; }

template <class Handle>
Handle* OpenStandInHandle(Handle handle) {
  ++TheStandInBus().open_handles;
  return new Handle(handle);
}

template <class Handle>
void CloseStandInHandle(Handle* handle) {
  --TheStandInBus().open_handles;
  delete handle;
}

}  // namespace

StandInBus& TheStandInBus() {
  static StandInBus bus;
  return bus;
}

extern "C" {

dc1394_t* dc1394_new() { return OpenStandInHandle(dc1394_t{}); }
void dc1394_free(dc1394_t* library) { CloseStandInHandle(library); }

dc1394error_t dc1394_camera_enumerate(dc1394_t*, dc1394camera_list_t** list) {
  static std::vector<dc1394camera_id_t> ids;
  ids.clear();
  for (const std::uint64_t guid : TheStandInBus().guids) ids.push_back({0, guid});
  *list = OpenStandInHandle(dc1394camera_list_t{static_cast<uint32_t>(ids.size()), ids.data()});
  return DC1394_SUCCESS;
}
void dc1394_camera_free_list(dc1394camera_list_t* list) { CloseStandInHandle(list); }

dc1394camera_t* dc1394_camera_new(dc1394_t*, uint64_t guid) {
  static std::array<char, 9> model{"Stand-in"};
  const dc1394bool_t is_1394b = TheStandInBus().is_1394b ? DC1394_TRUE : DC1394_FALSE;
  return OpenStandInHandle(
      dc1394camera_t{.guid = guid, .model = model.data(), .bmode_capable = is_1394b});
}
void dc1394_camera_free(dc1394camera_t* camera) { CloseStandInHandle(camera); }

dc1394error_t dc1394_video_get_supported_modes(dc1394camera_t*, dc1394video_modes_t* modes) {
  *modes = {TheStandInBus().has_format7 ? 3U : 2U,
            {DC1394_VIDEO_MODE_640x480_YUV422, DC1394_VIDEO_MODE_640x480_MONO8,
             DC1394_VIDEO_MODE_FORMAT7_0}};
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_video_get_supported_framerates(dc1394camera_t*, dc1394video_mode_t,
                                                    dc1394framerates_t* rates) {
  *rates = {3, {DC1394_FRAMERATE_15, DC1394_FRAMERATE_30, DC1394_FRAMERATE_60}};
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_video_set_framerate(dc1394camera_t*, dc1394framerate_t rate) {
  float fps = 0;
  const dc1394error_t result = dc1394_framerate_as_float(rate, &fps);
  TheStandInBus().fps = fps;
  return result;
}

dc1394error_t dc1394_video_set_mode(dc1394camera_t*, dc1394video_mode_t mode) {
  TheStandInBus().mode = mode;
  return SucceedIf(!TheStandInBus().sending);
}

dc1394error_t dc1394_video_set_operation_mode(dc1394camera_t*, dc1394operation_mode_t) {
  return SucceedIf(TheStandInBus().is_1394b);
}

dc1394error_t dc1394_video_set_iso_speed(dc1394camera_t*, dc1394speed_t speed) {
  TheStandInBus().speed = speed;
  return SucceedIf(speed <= DC1394_ISO_SPEED_400 || TheStandInBus().is_1394b);
}

dc1394error_t dc1394_video_set_transmission(dc1394camera_t*, dc1394switch_t power) {
  StandInBus& bus = TheStandInBus();
  bus.sending = power == DC1394_ON;
  if (bus.sending) {
    bus.started_s = StandInSeconds<std::chrono::steady_clock>();
    const timespec period{0, std::lround(1e9 / bus.fps)};
    const itimerspec ticks{period, period};
    timerfd_settime(stand_in_ring.timer, 0, &ticks, nullptr);
  }
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_format7_get_mode_info(dc1394camera_t*, dc1394video_mode_t,
                                           dc1394format7mode_t* offer) {
  const auto& codings = TheStandInBus().codings;
  *offer = {.max_size_x = 780, .max_size_y = 582, .unit_size_x = 4, .unit_size_y = 2};
  offer->color_codings.num = codings.size();
  std::copy(codings.begin(), codings.end(), offer->color_codings.codings);
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_format7_set_roi(dc1394camera_t*, dc1394video_mode_t,
                                     dc1394color_coding_t coding, int32_t, int32_t left,
                                     int32_t top, int32_t width, int32_t height) {
  StandInBus& bus = TheStandInBus();
  std::tie(bus.coding, bus.left, bus.top) = std::tie(coding, left, top);
  std::tie(bus.width, bus.height) = std::tie(width, height);
  return SucceedIf(left % 4 == 0 && width % 4 == 0 && top % 2 == 0 && height % 2 == 0);
}

dc1394error_t dc1394_format7_get_packet_parameters(dc1394camera_t*, dc1394video_mode_t,
                                                   uint32_t* unit, uint32_t* most) {
  *unit = 4;
  *most = TheStandInBus().speed == DC1394_ISO_SPEED_800 ? 8192 : 4096;
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_format7_set_packet_size(dc1394camera_t*, dc1394video_mode_t, uint32_t bytes) {
  StandInBus& bus = TheStandInBus();
  bus.packet_bytes = bytes;
  bus.fps = 8000 / std::ceil(1.0 * bus.width * bus.height * StandInPixelBytes() / bytes);
  return SucceedIf(bytes % 4 == 0);
}

dc1394error_t dc1394_format7_get_color_filter(dc1394camera_t*, dc1394video_mode_t,
                                              dc1394color_filter_t* filter) {
  *filter = TheStandInBus().filter;
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_feature_get(dc1394camera_t*, dc1394feature_info_t* feature) {
  feature->available = DC1394_TRUE;
  feature->absolute_capable = TheStandInBus().has_absolute_control ? DC1394_TRUE : DC1394_FALSE;
  feature->min = 100;
  feature->max = 700;
  feature->abs_min = 1e-4F;
  feature->abs_max = 1000;
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_feature_set_mode(dc1394camera_t*, dc1394feature_t id,
                                      dc1394feature_mode_t mode) {
  TheStandInBus().manual[id] = mode == DC1394_FEATURE_MODE_MANUAL;
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_feature_set_absolute_control(dc1394camera_t*, dc1394feature_t,
                                                  dc1394switch_t) {
  return SucceedIf(TheStandInBus().has_absolute_control);
}

dc1394error_t dc1394_feature_set_absolute_value(dc1394camera_t*, dc1394feature_t id, float value) {
  StandInBus& bus = TheStandInBus();
  bus.values[id] = value;
  if (id == DC1394_FEATURE_FRAME_RATE) bus.fps = std::min<double>(bus.fps, value);
  return SucceedIf(bus.manual[id]);
}

dc1394error_t dc1394_feature_set_value(dc1394camera_t*, dc1394feature_t id, uint32_t value) {
  TheStandInBus().values[id] = value;
  return SucceedIf(TheStandInBus().manual[id]);
}

dc1394error_t dc1394_external_trigger_set_power(dc1394camera_t*, dc1394switch_t power) {
  TheStandInBus().awaits_trigger = power == DC1394_ON;
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_capture_setup(dc1394camera_t*, uint32_t buffers, uint32_t) {
  if (IsOrderedFromOutside("no-bandwidth")) TheStandInBus().has_bandwidth = false;
  if (TheStandInBus().sending || !TheStandInBus().has_bandwidth) return DC1394_FAILURE;
  stand_in_ring = {.slots = std::vector<StandInSlot>(buffers),
                   .timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC)};
  for (StandInSlot& slot : stand_in_ring.slots) {
    slot.frame.id = stand_in_ring.empty.size();
    stand_in_ring.empty.push_back(&slot);
  }
  ++TheStandInBus().open_handles;
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_capture_stop(dc1394camera_t*) {
  --TheStandInBus().open_handles;
  return SucceedIf(close(stand_in_ring.timer) == 0);
}

int dc1394_capture_get_fileno(dc1394camera_t*) { return stand_in_ring.timer; }

dc1394error_t dc1394_capture_dequeue(dc1394camera_t*, dc1394capture_policy_t policy,
                                     dc1394video_frame_t** frame) {
  StandInRing& ring = stand_in_ring;
  *frame = nullptr;
  if (TheStandInBus().unplugged) return DC1394_FAILURE;
  std::uint64_t ticks = 0;
  std::ignore = read(ring.timer, &ticks, sizeof ticks);
  ReceiveStandInFrames();
  while (ring.filled.empty() && policy == DC1394_CAPTURE_POLICY_WAIT) {
    usleep(1000);  // No timeout, and no signal ends it.
    ReceiveStandInFrames();
  }
  if (ring.filled.empty()) return DC1394_SUCCESS;
  PaintStandInFrame(*ring.filled.front());
  *frame = &ring.filled.front()->frame;
  ring.filled.pop_front();
  return DC1394_SUCCESS;
}

dc1394error_t dc1394_capture_enqueue(dc1394camera_t*, dc1394video_frame_t* frame) {
  ReceiveStandInFrames();
  stand_in_ring.empty.push_back(&stand_in_ring.slots.at(frame->id));
  return DC1394_SUCCESS;
}

}  // extern "C"

}  // namespace tiltd
