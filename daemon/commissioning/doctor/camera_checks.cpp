// Watches the camera for a moment.
#include "daemon/commissioning/doctor/camera_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

void CheckExposure(const cv::Mat& image, const ReportFinding& report) {
  constexpr int kLeastContrast = 40;
  constexpr double kMostClippedShare = 0.25;
  const cv::Mat samples = image.clone().reshape(1, 1);
  std::vector<std::uint8_t> levels(samples.datastart, samples.dataend);
  const auto level_at = [&](double share) -> int {
    const auto nth = levels.begin() + static_cast<std::ptrdiff_t>(share * levels.size());
    std::nth_element(levels.begin(), nth, levels.end());
    return *nth;
  };
  const int dark = level_at(0.01);
  const int bright = level_at(0.99);
  const std::string found = fmt::format("grey levels run from {} to {}", dark, bright);
  if (level_at(1 - kMostClippedShare) == 255) {
    report({"picture", Health::kWarning,
            found + ", and over a quarter is pure white. Lower camera.shutter_ms (or shutter_raw) "
                    "or camera.gain"});
  } else if (bright - dark < kLeastContrast) {
    report({"picture", Health::kWarning,
            found + ", too few to tell walls from channels. Put a maze in view, uncap and focus "
                    "the lens, and add light"});
  } else {
    report({"picture", Health::kGood, found});
  }
}

}  // namespace

cv::Mat CheckFrames(const std::function<bool(Frame&)>& grab, double wanted_fps,
                    const ReportFinding& report) {
  constexpr double kWatch_s = 1.5;
  constexpr double kLeastShareOfRate = 0.8;
  Frame frame;
  bool alive = grab(frame);
  const Frame first = frame;
  while (alive && frame.time_s < first.time_s + kWatch_s) alive = grab(frame);
  if (!alive) {
    report({"frame-rate", Health::kRigFault,
            fmt::format("the camera {}. Check its cable and power, and plug it in again",
                        frame.image.empty() ? "sends no frames" : "stopped sending frames")});
    return frame.image;
  }
  const double fps = static_cast<double>(frame.index - first.index) / (frame.time_s - first.time_s);
  if (fps < kLeastShareOfRate * wanted_fps) {
    report({"frame-rate", Health::kFailed,
            fmt::format("{:.1f} frames/s, not {:g}. Shorten camera.shutter_ms (or shutter_raw), "
                        "choose a smaller "
                        "picture, give the camera a bus of its own, or lower camera.fps",
                        fps, wanted_fps)});
  } else {
    report({"frame-rate", Health::kGood, fmt::format("{:.1f} frames/s", fps)});
  }
  CheckExposure(frame.image, report);
  return frame.image;
}

cv::Mat CheckRealCamera(const CameraSettings& settings, const ReportFinding& report) {
  constexpr double kSilence_s = 3;
  std::unique_ptr<Camera> camera;
  try {
    camera = OpenCamera(settings);
    const CameraInfo& info = camera->info();
    report({"camera", Health::kGood, fmt::format("{}, {}", info.name, info.mode)});
    for (const std::string& warning : info.warnings) report({"camera", Health::kWarning, warning});
    return CheckFrames([&](Frame& frame) { return camera->Grab(frame, kSilence_s); }, settings.fps,
                       report);
  } catch (const RigFault& fault) {
    report({camera ? "frame-rate" : "camera", Health::kRigFault, fault.what()});
    if (!camera) report({"frame-rate", Health::kSkipped, "it needs the camera"});
    return {};
  }
}

}  // namespace tiltd
