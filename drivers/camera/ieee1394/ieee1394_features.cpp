// A camera may acknowledge a write and ignore it, so each setting is read back.
#include "drivers/camera/ieee1394/ieee1394_features.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace tiltd {
namespace {

constexpr double kShutterTolerance = 0.05;

std::optional<dc1394feature_info_t> ReadFeature(dc1394camera_t& camera, dc1394feature_t id) {
  dc1394feature_info_t feature{.id = id};
  if (dc1394_feature_get(&camera, &feature) != DC1394_SUCCESS ||
      feature.available == DC1394_FALSE) {
    return std::nullopt;
  }
  return feature;
}

// The feature, if the camera has it and it is now manual. Some cameras ignore the mode of a
// feature that is off, so it is switched on first.
std::optional<dc1394feature_info_t> TakeManualControl(dc1394camera_t& camera, dc1394feature_t id) {
  std::optional<dc1394feature_info_t> feature = ReadFeature(camera, id);
  if (!feature) return std::nullopt;
  if (feature->on_off_capable == DC1394_TRUE) dc1394_feature_set_power(&camera, id, DC1394_ON);
  dc1394_feature_set_mode(&camera, id, DC1394_FEATURE_MODE_MANUAL);
  feature = ReadFeature(camera, id);
  if (feature && feature->current_mode == DC1394_FEATURE_MODE_AUTO) return std::nullopt;
  return feature;
}

// Returns the value that the camera took, which is the nearest that it allows.
std::optional<double> SetAbsolute(dc1394camera_t& camera, const dc1394feature_info_t& feature,
                                  double wanted) {
  float value = std::max(feature.abs_min, std::min(static_cast<float>(wanted), feature.abs_max));
  if (feature.absolute_capable == DC1394_FALSE ||
      dc1394_feature_set_absolute_control(&camera, feature.id, DC1394_ON) != DC1394_SUCCESS ||
      dc1394_feature_set_absolute_value(&camera, feature.id, value) != DC1394_SUCCESS ||
      dc1394_feature_get_absolute_value(&camera, feature.id, &value) != DC1394_SUCCESS ||
      !std::isfinite(value) || value <= 0) {
    return std::nullopt;
  }
  return value;
}

// As SetAbsolute, in the camera's own counts.
std::optional<std::uint32_t> SetRaw(dc1394camera_t& camera, const dc1394feature_info_t& feature,
                                    std::uint32_t wanted) {
  if (feature.absolute_capable == DC1394_TRUE) {
    dc1394_feature_set_absolute_control(&camera, feature.id, DC1394_OFF);
  }
  std::uint32_t value = std::max(feature.min, std::min(wanted, feature.max));
  if (dc1394_feature_set_value(&camera, feature.id, value) != DC1394_SUCCESS) return std::nullopt;
  if (feature.readout_capable == DC1394_TRUE) dc1394_feature_get_value(&camera, feature.id, &value);
  return value;
}

// Each returns a warning, or nothing if all is as asked.
std::optional<std::string> FixShutter(dc1394camera_t& camera, const CameraSettings& settings) {
  const std::optional<dc1394feature_info_t> shutter =
      TakeManualControl(camera, DC1394_FEATURE_SHUTTER);
  if (!shutter) return "the camera's shutter cannot be fixed. Keep the light steady";
  if (settings.shutter_raw >= 0) {
    const auto wanted = static_cast<std::uint32_t>(settings.shutter_raw);
    const std::optional<std::uint32_t> raw = SetRaw(camera, *shutter, wanted);
    if (raw == wanted) return std::nullopt;
    return fmt::format(
        "the camera's shutter is at {}, not {}. Set camera.shutter_raw to a value from {} to {}",
        raw.value_or(shutter->value), wanted, shutter->min, shutter->max);
  }
  const std::optional<double> time_s = SetAbsolute(camera, *shutter, settings.shutter_ms / 1000);
  if (!time_s) {
    return fmt::format(
        "the camera takes no shutter time in milliseconds, so it keeps its raw value of {}. Set "
        "camera.shutter_raw, from {} to {}, to what the camera's manual gives for {:g} ms",
        shutter->value, shutter->min, shutter->max, settings.shutter_ms);
  }
  if (std::abs(*time_s * 1000 / settings.shutter_ms - 1) <= kShutterTolerance) return std::nullopt;
  return fmt::format(
      "the camera's nearest shutter time is {:.3g} ms. Set camera.shutter_ms to that",
      *time_s * 1000);
}

std::optional<std::string> FixGain(dc1394camera_t& camera, const CameraSettings& settings) {
  if (!ReadFeature(camera, DC1394_FEATURE_GAIN)) return std::nullopt;
  const std::optional<dc1394feature_info_t> gain = TakeManualControl(camera, DC1394_FEATURE_GAIN);
  if (gain &&
      SetRaw(camera, *gain, gain->min + std::lround(settings.gain * (gain->max - gain->min)))) {
    return std::nullopt;
  }
  return "the camera does not take camera.gain. Keep the light steady";
}

}  // namespace

double LimitIeee1394FrameRate(dc1394camera_t& camera, double wanted_fps, double mode_fps) {
  constexpr dc1394feature_t kRate = DC1394_FEATURE_FRAME_RATE;
  if (!ReadFeature(camera, kRate)) return mode_fps;
  if (const std::optional<dc1394feature_info_t> rate = TakeManualControl(camera, kRate)) {
    const std::optional<double> fps = SetAbsolute(camera, *rate, std::min(wanted_fps, mode_fps));
    if (fps) return std::min(*fps, mode_fps);
  }
  // Its raw counts are the maker's own, and whichever it holds would limit the rate.
  dc1394_feature_set_mode(&camera, kRate, DC1394_FEATURE_MODE_AUTO);
  dc1394_feature_set_power(&camera, kRate, DC1394_OFF);
  return mode_fps;
}

void FixIeee1394Exposure(dc1394camera_t& camera, const CameraSettings& settings, CameraInfo& info) {
  // A camera left waiting for a trigger sends nothing. One without a trigger refuses, harmlessly.
  dc1394_external_trigger_set_power(&camera, DC1394_OFF);
  TakeManualControl(camera, DC1394_FEATURE_BRIGHTNESS);
  TakeManualControl(camera, DC1394_FEATURE_WHITE_BALANCE);
  for (const auto& warning : {FixShutter(camera, settings), FixGain(camera, settings)}) {
    if (warning) info.warnings.push_back(*warning);
  }
}

}  // namespace tiltd
