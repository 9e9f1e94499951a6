// Chooses an IEEE 1394 camera's mode, region and packet size.
#include "drivers/camera/ieee1394/ieee1394_setup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "drivers/camera/ieee1394/ieee1394_features.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

constexpr double kBusCyclesPerSecond = 8000;  // A camera sends one packet in each.
constexpr std::uint32_t kLargestS400Packet = 4096;

int BitsOf(const CameraSettings& settings) { return settings.bits == PixelDepth::k16Bits ? 16 : 8; }

dc1394color_coding_t MonoCoding(const CameraSettings& settings) {
  return BitsOf(settings) == 16 ? DC1394_COLOR_CODING_MONO16 : DC1394_COLOR_CODING_MONO8;
}

double PacketBytesFor(const CameraSettings& settings, double width_px, double height_px) {
  return width_px * height_px * BitsOf(settings) / 8 * settings.fps / kBusCyclesPerSecond;
}

// S800 only where it is needed: a camera accepts it on a slower bus too, and is then never heard.
// Returns the largest packet at the chosen speed.
std::uint32_t SetBusSpeed(dc1394camera_t& camera, const CameraSettings& settings) {
  const bool fast =
      camera.bmode_capable == DC1394_TRUE &&
      PacketBytesFor(settings, settings.width_px, settings.height_px) > kLargestS400Packet;
  if (camera.bmode_capable == DC1394_TRUE) {
    CheckDc1394(dc1394_video_set_operation_mode(
                    &camera, fast ? DC1394_OPERATION_MODE_1394B : DC1394_OPERATION_MODE_LEGACY),
                "set its bus mode");
  }
  CheckDc1394(
      dc1394_video_set_iso_speed(&camera, fast ? DC1394_ISO_SPEED_800 : DC1394_ISO_SPEED_400),
      "set its bus speed");
  return fast ? 2 * kLargestS400Packet : kLargestS400Packet;
}

// dc1394_format7_get_mode_info is no use here. It writes nothing unless `present` is set already,
// and fails on a camera that has no packet size yet, or no colour filter.
dc1394format7mode_t ReadFormat7Offer(dc1394camera_t& camera, dc1394video_mode_t mode) {
  dc1394format7mode_t offer{};
  CheckDc1394(
      dc1394_format7_get_max_image_size(&camera, mode, &offer.max_size_x, &offer.max_size_y),
      "give its sensor's size");
  CheckDc1394(dc1394_format7_get_unit_size(&camera, mode, &offer.unit_size_x, &offer.unit_size_y),
              "give its steps of size");
  CheckDc1394(dc1394_format7_get_color_codings(&camera, mode, &offer.color_codings),
              "list its pixel codings");
  if (dc1394_format7_get_unit_position(&camera, mode, &offer.unit_pos_x, &offer.unit_pos_y) !=
      DC1394_SUCCESS) {
    offer.unit_pos_x = offer.unit_pos_y = 0;  // The register is optional.
  }
  return offer;
}

dc1394color_coding_t ChooseCoding(const dc1394format7mode_t& offer,
                                  const CameraSettings& settings) {
  const auto mono = MonoCoding(settings);
  const auto raw = BitsOf(settings) == 16 ? DC1394_COLOR_CODING_RAW16 : DC1394_COLOR_CODING_RAW8;
  const bool wants_mosaic = settings.colour || settings.bayer > BayerPattern::kNone;
  const std::span offered(offer.color_codings.codings, offer.color_codings.num);
  for (const auto coding : {wants_mosaic ? raw : mono, wants_mosaic ? mono : raw}) {
    if (std::find(offered.begin(), offered.end(), coding) != offered.end()) return coding;
  }
  throw RigFault(fmt::format(
      "Format7 mode {} of the camera has neither mono nor Bayer pixels of {} bits. Change "
      "camera.bits or camera.format7_mode",
      settings.format7_mode, BitsOf(settings)));
}

int RoundDownTo(int value, std::uint32_t unit) {
  return unit > 0 ? value - value % static_cast<int>(unit) : value;
}

cv::Rect ChooseRegion(const dc1394format7mode_t& offer, const CameraSettings& settings) {
  const cv::Size sensor(static_cast<int>(offer.max_size_x), static_cast<int>(offer.max_size_y));
  cv::Rect region;
  region.width = RoundDownTo(settings.width_px, offer.unit_size_x);
  region.height = RoundDownTo(settings.height_px, offer.unit_size_y);
  // A camera without a unit of position uses that of size. An odd place would shift the mosaic.
  const auto place = [](int given, int spare, std::uint32_t unit, std::uint32_t size_unit) {
    return RoundDownTo(given >= 0 ? given : spare / 4 * 2, unit > 0 ? unit : size_unit);
  };
  region.x =
      place(settings.left_px, sensor.width - region.width, offer.unit_pos_x, offer.unit_size_x);
  region.y =
      place(settings.top_px, sensor.height - region.height, offer.unit_pos_y, offer.unit_size_y);
  if (region.empty() || (region & cv::Rect({0, 0}, sensor)) != region) {
    throw RigFault(
        fmt::format("a picture of {}x{} does not fit the camera's {}x{}, in steps of {}x{}. Change "
                    "camera.width_px, height_px, left_px or top_px",
                    settings.width_px, settings.height_px, sensor.width, sensor.height,
                    offer.unit_size_x, offer.unit_size_y));
  }
  return region;
}

// The camera judges all of its registers after each write, with whatever an earlier attempt left
// in them, so only its last word counts. It may also refuse by keeping other values.
void SetFormat7Region(dc1394camera_t& camera, dc1394video_mode_t mode, dc1394color_coding_t coding,
                      const cv::Rect& region) {
  dc1394_format7_set_color_coding(&camera, mode, coding);
  dc1394_format7_set_image_position(&camera, mode, 0, 0);
  dc1394_format7_set_image_size(&camera, mode, region.width, region.height);
  const dc1394error_t verdict =
      dc1394_format7_set_image_position(&camera, mode, region.x, region.y);

  cv::Rect_<std::uint32_t> kept;
  dc1394color_coding_t kept_coding{};
  CheckDc1394(dc1394_format7_get_image_position(&camera, mode, &kept.x, &kept.y), "set its region");
  CheckDc1394(dc1394_format7_get_image_size(&camera, mode, &kept.width, &kept.height),
              "set its region");
  CheckDc1394(dc1394_format7_get_color_coding(&camera, mode, &kept_coding), "set its region");
  const bool is_kept = cv::Rect(kept.x, kept.y, kept.width, kept.height) == region;
  if (verdict == DC1394_SUCCESS && is_kept && kept_coding == coding) return;
  throw RigFault(fmt::format(
      "the camera refuses a picture of {}x{} at left {}, top {} in Format7 mode {}{}. Change "
      "camera.width_px, height_px, left_px, top_px, bits or format7_mode to what its manual allows",
      region.width, region.height, region.x, region.y, mode - DC1394_VIDEO_MODE_FORMAT7_0,
      is_kept ? ""
              : fmt::format(", and keeps {}x{} at left {}, top {}", kept.width, kept.height, kept.x,
                            kept.y)));
}

// In Format7 the packet size sets the highest frame rate, which this returns.
double SetPacketSize(dc1394camera_t& camera, dc1394video_mode_t mode, double wanted_bytes,
                     std::uint32_t bus_limit_bytes, double fps) {
  std::uint32_t unit = 0;
  std::uint32_t most = 0;
  CheckDc1394(dc1394_format7_get_packet_parameters(&camera, mode, &unit, &most),
              "give its packet sizes");
  if (unit == 0) unit = std::max(most, 1U);
  // A little more than the pixels need, as the last packet of a frame is part empty.
  const auto enough = static_cast<std::uint32_t>(std::ceil(wanted_bytes * 1.01 / unit)) * unit;
  std::uint32_t bytes = std::min(enough, std::min(most, bus_limit_bytes) / unit * unit);
  CheckDc1394(dc1394_format7_set_packet_size(&camera, mode, bytes), "set its packet size");
  CheckDc1394(dc1394_format7_get_packet_size(&camera, mode, &bytes), "set its packet size");
  return fps * bytes / wanted_bytes;
}

BayerPattern SetUpFormat7(dc1394camera_t& camera, dc1394video_mode_t mode,
                          const CameraSettings& settings, CameraInfo& info) {
  const std::uint32_t bus_limit_bytes = SetBusSpeed(camera, settings);
  CheckDc1394(dc1394_video_set_mode(&camera, mode), "enter Format7");
  const dc1394format7mode_t offer = ReadFormat7Offer(camera, mode);
  const dc1394color_coding_t coding = ChooseCoding(offer, settings);
  const cv::Rect region = ChooseRegion(offer, settings);
  SetFormat7Region(camera, mode, coding, region);
  const double bus_fps =
      SetPacketSize(camera, mode, PacketBytesFor(settings, region.width, region.height),
                    bus_limit_bytes, settings.fps);
  info.fps = LimitIeee1394FrameRate(camera, settings.fps, bus_fps);

  const bool raw = coding != MonoCoding(settings);
  info.mode = fmt::format("{}x{} {} {}-bit, Format7 mode {}", region.width, region.height,
                          raw ? "Bayer" : "mono", BitsOf(settings), settings.format7_mode);
  if (!raw || settings.bayer != BayerPattern::kAuto) return BayerPattern::kNone;
  dc1394color_filter_t filter{};
  if (dc1394_format7_get_color_filter(&camera, mode, &filter) != DC1394_SUCCESS ||
      filter < DC1394_COLOR_FILTER_MIN || filter > DC1394_COLOR_FILTER_MAX) {
    throw RigFault("the camera does not say which colour mosaic it has. Set camera.bayer");
  }
  // Both enumerations have the same order.
  return static_cast<BayerPattern>(static_cast<int>(BayerPattern::kRggb) + filter -
                                   DC1394_COLOR_FILTER_RGGB);
}

bool IsWantedFixedMode(dc1394camera_t& camera, dc1394video_mode_t mode,
                       const CameraSettings& settings) {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  dc1394color_coding_t coding{};
  return mode < DC1394_VIDEO_MODE_EXIF &&
         dc1394_get_image_size_from_video_mode(&camera, mode, &width, &height) == DC1394_SUCCESS &&
         dc1394_get_color_coding_from_video_mode(&camera, mode, &coding) == DC1394_SUCCESS &&
         static_cast<int>(width) == settings.width_px &&
         static_cast<int>(height) == settings.height_px && coding == MonoCoding(settings);
}

// At the slowest of its rates that is fast enough, or else its fastest.
void SetUpFixedMode(dc1394camera_t& camera, dc1394video_mode_t mode, const CameraSettings& settings,
                    CameraInfo& info) {
  SetBusSpeed(camera, settings);
  CheckDc1394(dc1394_video_set_mode(&camera, mode), "set its mode");
  dc1394framerates_t rates{};
  CheckDc1394(dc1394_video_get_supported_framerates(&camera, mode, &rates), "list its rates");
  dc1394framerate_t chosen = DC1394_FRAMERATE_MIN;
  float fps = 0;
  for (std::uint32_t index = 0; index < rates.num && fps < settings.fps; ++index) {
    chosen = rates.framerates[index];
    dc1394_framerate_as_float(chosen, &fps);
  }
  CheckDc1394(dc1394_video_set_framerate(&camera, chosen), "set its frame rate");
  info.fps = LimitIeee1394FrameRate(camera, fps, fps);
  info.mode = fmt::format("{}x{} mono {}-bit, fixed mode", settings.width_px, settings.height_px,
                          BitsOf(settings));
}

}  // namespace

void CheckDc1394(dc1394error_t result, std::string_view action) {
  if (result == DC1394_SUCCESS) return;
  throw RigFault(fmt::format("the IEEE 1394 camera failed to {} ({}). Check its cable and power",
                             action, dc1394_error_get_string(result)));
}

BayerPattern SetUpIeee1394Mode(dc1394camera_t& camera, const CameraSettings& settings,
                               CameraInfo& info) {
  dc1394video_modes_t supported{};
  CheckDc1394(dc1394_video_get_supported_modes(&camera, &supported), "list its modes");
  const std::span modes(supported.modes, supported.num);
  const auto format7 =
      static_cast<dc1394video_mode_t>(DC1394_VIDEO_MODE_FORMAT7_0 + settings.format7_mode);
  if (std::find(modes.begin(), modes.end(), format7) != modes.end()) {
    return SetUpFormat7(camera, format7, settings, info);
  }
  for (const dc1394video_mode_t mode : modes) {
    if (!IsWantedFixedMode(camera, mode, settings)) continue;
    SetUpFixedMode(camera, mode, settings, info);
    return BayerPattern::kNone;
  }
  throw RigFault(fmt::format(
      "the camera has neither Format7 mode {} nor a fixed mode of {}x{} in {}-bit mono. Change "
      "camera.format7_mode, or the picture's size",
      settings.format7_mode, settings.width_px, settings.height_px, BitsOf(settings)));
}

}  // namespace tiltd
