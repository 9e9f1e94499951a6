#include "daemon/trial/loop/disk_need.hpp"

#include <fmt/core.h>

#include "daemon/trial/rig_file/open_rig.hpp"

namespace tiltd {
namespace {

constexpr double kLogBytesPerStep = 550;
constexpr double kLogBytesPerTile = 24;      // Each step lists every tile.
constexpr double kVideoBytesPerPixel = 0.6;  // After lossless coding.
constexpr double kUsualClosedLoopStep_s = 1.5;

std::string SizeText(double bytes) {
  return bytes >= 1e9 ? fmt::format("{:.1f} GB", bytes / 1e9)
                      : fmt::format("{:.1f} MB", bytes / 1e6);
}

}  // namespace

double BytesForTrials(const PreparedRun& run, int trials) {
  double step_bytes = kLogBytesPerStep + kLogBytesPerTile * run.plan.board.tiles.size();
  if (run.start.record) {
    const CameraFormat camera = CameraFormatOf(run.rig);
    step_bytes += kVideoBytesPerPixel * camera.width_px * camera.height_px * camera.fps *
                  run.start.open_loop_s.value_or(kUsualClosedLoopStep_s);
  }
  return step_bytes * run.plan.steps * trials;
}

std::optional<std::string> DiskWarning(double needed_bytes, int trials,
                                       const std::filesystem::path& directory) {
  std::error_code error;
  const auto free_bytes = static_cast<double>(std::filesystem::space(directory, error).available);
  if (error || needed_bytes <= free_bytes) return std::nullopt;
  return fmt::format(
      "the disk will not hold this: it needs about {}, and the {} that are free will last for "
      "about "
      "{:.0f} of its {} trials; free some space, or run fewer trials or no video",
      SizeText(needed_bytes), SizeText(free_bytes), trials * free_bytes / needed_bytes, trials);
}

}  // namespace tiltd
