// Any bytes are refused, or give a field whose drives are numbers within the rig's limit.
#include <cstdlib>

#include "daemon/field/forecast.hpp"
#include "daemon/field/program_file.hpp"
#include "daemon/field/segment_check.hpp"

namespace tiltd {
namespace {

constexpr double kLongestFuzzedForecast_s = 100;

Waveform CheckedDrives(const FieldSegment& segment, const DriveModel& model) {
  CheckSegment(segment, model, {"program"});
  const Waveform drives = model.DrivesFor(segment);
  for (const double drive_A : drives.At(0.3, 0.3)) {
    if (!(std::abs(drive_A) <= LargestCurrent({}) * 1.001)) std::abort();
  }
  return drives;
}

void FuzzProgram(const std::string& text, const DriveModel& model) {
  const FieldProgram program = ParseFieldProgram(text, "program");
  if (program.cues.empty() || !(program.seconds() > 0)) std::abort();
  std::vector<Waveform> drives;
  drives.reserve(program.segments.size());
  for (const FieldSegment& segment : program.segments) {
    drives.push_back(CheckedDrives(segment, model));
  }
  CheckJumps(program, model);
  if (program.seconds() <= kLongestFuzzedForecast_s) Forecast(program, drives, model);
}

}  // namespace
}  // namespace tiltd

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace tiltd;
  static const DriveModel model({}, {}, {});
  for (const bool is_live : {false, true}) {
    try {
      const std::string text = DecodeText({data, size}, "program");
      if (is_live) CheckedDrives(ParseLiveSegment(text, {"line", 1}), model);
      if (!is_live) FuzzProgram(text, model);
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
