#include "daemon/field/program.hpp"

#include <fmt/core.h>

#include <cmath>

#include "planner/base/text.hpp"

namespace tiltd {
namespace {

std::string Figures(const Vector3& vector) {
  return fmt::format("[{}, {}, {}]", Figure(vector.x), Figure(vector.y), Figure(vector.z));
}

}  // namespace

double Length(const Vector3& vector) { return std::hypot(vector.x, vector.y, vector.z); }

Vector3 Scaled(const Vector3& vector, double factor) {
  return {vector.x * factor, vector.y * factor, vector.z * factor};
}

FieldSegment Scaled(FieldSegment segment, double factor) {
  for (Vector3* field_mT :
       {&segment.from_mT, &segment.to_mT, &segment.cosine_mT, &segment.sine_mT}) {
    *field_mT = Scaled(*field_mT, factor);
  }
  segment.pull_mT_m *= factor;
  return segment;
}

std::string Describe(const FieldSegment& segment) {
  switch (segment.kind) {
    case SegmentKind::kUniform:
      return fmt::format("a uniform field of {} mT", Figures(segment.from_mT));
    case SegmentKind::kPull:
      return fmt::format("a pull of {} mT/m toward {:g}°", Figure(segment.pull_mT_m),
                         segment.toward_deg);
    case SegmentKind::kRotate:
    case SegmentKind::kOscillate:
      return fmt::format(
          "{} mT {} at {} Hz{}", Figure(Length(segment.sine_mT)),
          segment.kind == SegmentKind::kRotate ? "rotating" : "oscillating", Figure(segment.hz),
          Length(segment.from_mT) > 0 ? " on a bias of " + Figures(segment.from_mT) + " mT" : "");
    case SegmentKind::kRamp:
      return fmt::format("a ramp from {} to {} mT", Figures(segment.from_mT),
                         Figures(segment.to_mT));
    case SegmentKind::kRest:
      break;
  }
  return "a rest";
}

std::string Figure(double value) {
  return fmt::format("{:g}", ParseNumber(fmt::format("{:.2e}", value)).value_or(value));
}

}  // namespace tiltd
