// Chooses a V4L2 camera's pixel format, rate and exposure.
#include "drivers/camera/v4l2/v4l2_setup.hpp"

#include <fmt/core.h>
#include <linux/videodev2.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

struct V4l2Coding {
  std::uint32_t fourcc;
  std::string_view name;
  Coding coding;
  bool colour = true;
  int depth_bits = 8;
  BayerPattern bayer = BayerPattern::kNone;
};

// The cheapest to decode come first.
constexpr V4l2Coding kV4l2Codings[] = {
    {V4L2_PIX_FMT_GREY, "mono 8-bit", Coding::kMono8, false},
    {V4L2_PIX_FMT_YUYV, "YUYV", Coding::kYuyv},
    {V4L2_PIX_FMT_UYVY, "UYVY", Coding::kUyvy},
    {V4L2_PIX_FMT_BGR24, "BGR", Coding::kBgr},
    {V4L2_PIX_FMT_RGB24, "RGB", Coding::kRgb},
    {V4L2_PIX_FMT_SRGGB8, "Bayer 8-bit", Coding::kMono8, true, 8, BayerPattern::kRggb},
    {V4L2_PIX_FMT_SGBRG8, "Bayer 8-bit", Coding::kMono8, true, 8, BayerPattern::kGbrg},
    {V4L2_PIX_FMT_SGRBG8, "Bayer 8-bit", Coding::kMono8, true, 8, BayerPattern::kGrbg},
    {V4L2_PIX_FMT_SBGGR8, "Bayer 8-bit", Coding::kMono8, true, 8, BayerPattern::kBggr},
    {V4L2_PIX_FMT_Y16, "mono 16-bit", Coding::kMono16LittleEndian, false, 16},
    {V4L2_PIX_FMT_Y12, "mono 12-bit", Coding::kMono16LittleEndian, false, 12},
    {V4L2_PIX_FMT_Y10, "mono 10-bit", Coding::kMono16LittleEndian, false, 10},
    {V4L2_PIX_FMT_MJPEG, "MJPEG", Coding::kJpeg},
    {V4L2_PIX_FMT_JPEG, "JPEG", Coding::kJpeg},
};

struct V4l2Offer {
  const V4l2Coding* coding = nullptr;
  v4l2_pix_format format{};
  double fps = 0;
};

// A driver answers a request with the nearest thing that it can do.
std::optional<V4l2Offer> RequestFormat(const V4l2Device& device, const V4l2Coding& coding,
                                       const CameraSettings& settings) {
  v4l2_format format{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
  format.fmt.pix = {.width = static_cast<std::uint32_t>(settings.width_px),
                    .height = static_cast<std::uint32_t>(settings.height_px),
                    .pixelformat = coding.fourcc,
                    .field = V4L2_FIELD_NONE};
  if (!device.Ask(VIDIOC_S_FMT, &format)) {
    if (errno == EINVAL) return std::nullopt;
    device.ThrowFailure("set its format");
  }
  if (format.fmt.pix.pixelformat != coding.fourcc) return std::nullopt;

  v4l2_streamparm stream{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
  v4l2_fract& period = stream.parm.capture.timeperframe;
  period = {1000, static_cast<std::uint32_t>(std::lround(settings.fps * 1000))};
  const bool told =
      device.Ask(VIDIOC_S_PARM, &stream) && period.numerator > 0 && period.denominator > 0;
  return V4l2Offer{
      &coding, format.fmt.pix,
      told ? static_cast<double>(period.denominator) / period.numerator : settings.fps};
}

bool HasWantedSize(const V4l2Offer& offer, const CameraSettings& settings) {
  return static_cast<int>(offer.format.width) == settings.width_px &&
         static_cast<int>(offer.format.height) == settings.height_px;
}

// Greater is better. Many USB cameras reach their full rate in MJPEG alone.
auto MeritOf(const V4l2Offer& offer, const CameraSettings& settings) {
  return std::tuple(offer.coding->colour || !settings.colour, HasWantedSize(offer, settings),
                    std::min(offer.fps, 0.95 * settings.fps),
                    (offer.coding->depth_bits > 8) == (settings.bits == PixelDepth::k16Bits));
}

bool SetV4l2Control(const V4l2Device& device, std::uint32_t id, long value) {
  v4l2_control control{id, static_cast<std::int32_t>(value)};
  return device.Ask(VIDIOC_S_CTRL, &control);
}

}  // namespace

RawPicture SetUpV4l2Format(const V4l2Device& device, const CameraSettings& settings,
                           CameraInfo& info) {
  std::optional<V4l2Offer> best;
  for (const V4l2Coding& coding : kV4l2Codings) {
    const std::optional<V4l2Offer> offer = RequestFormat(device, coding, settings);
    if (offer && (!best || MeritOf(*offer, settings) > MeritOf(*best, settings))) best = offer;
  }
  if (best) best = RequestFormat(device, *best->coding, settings);
  if (!best) {
    throw RigFault(fmt::format(
        "the camera {} has none of the formats mono, Bayer, YUYV, RGB and MJPEG. Use another",
        device.name()));
  }
  const cv::Size size(static_cast<int>(best->format.width), static_cast<int>(best->format.height));
  info.fps = best->fps;
  info.mode = fmt::format("{}x{} {}", size.width, size.height, best->coding->name);
  if (!HasWantedSize(*best, settings)) {
    info.warnings.push_back(
        fmt::format("the camera's nearest size is {}x{}. Set camera.width_px and height_px to that",
                    size.width, size.height));
  }
  return {.size = size,
          .stride = best->format.bytesperline,
          .coding = best->coding->coding,
          .depth_bits = best->coding->depth_bits,
          .bayer = best->coding->bayer};
}

void FixV4l2Exposure(const V4l2Device& device, const CameraSettings& settings, CameraInfo& info) {
  for (const std::uint32_t automatic : {V4L2_CID_EXPOSURE_AUTO_PRIORITY, V4L2_CID_AUTOGAIN,
                                        V4L2_CID_AUTO_WHITE_BALANCE, V4L2_CID_FOCUS_AUTO}) {
    SetV4l2Control(device, automatic, 0);  // Most cameras have only some of these.
  }
  SetV4l2Control(device, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
  constexpr double kExposureUnitsPerMs = 10;
  if (!SetV4l2Control(device, V4L2_CID_EXPOSURE_ABSOLUTE,
                      std::max(1L, std::lround(settings.shutter_ms * kExposureUnitsPerMs)))) {
    info.warnings.emplace_back(
        "the camera does not take camera.shutter_ms. Keep the light steady, or fix the exposure "
        "with v4l2-ctl");
  }
  v4l2_queryctrl gain{.id = V4L2_CID_GAIN};
  if (device.Ask(VIDIOC_QUERYCTRL, &gain)) {
    SetV4l2Control(device, V4L2_CID_GAIN,
                   gain.minimum + std::lround(settings.gain * (gain.maximum - gain.minimum)));
  }
}

}  // namespace tiltd
