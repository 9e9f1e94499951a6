// A field program: what the field is to do, in terms that hold for any rig.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "drivers/field/coil_model.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {

enum class SegmentKind : std::uint8_t { kUniform, kPull, kRotate, kOscillate, kRamp, kRest };

// A pull, or a uniform field that is the sum of a straight line and a sine wave.
struct FieldSegment {
  int line = 0;
  SegmentKind kind = SegmentKind::kRest;
  double seconds = 0;

  Vector3 from_mT;  // The two differ only in a ramp.
  Vector3 to_mT;

  Vector3 cosine_mT;  // The wave at phase 0,
  Vector3 sine_mT;    // and a quarter of a turn later.
  double hz = 0;
  double phase_deg = 0;

  double pull_mT_m = 0;
  double toward_deg = 0;
};

// One playing of a segment.
struct ProgramCue {
  int segment = 0;
  double end_s = 0;
};

struct FieldProgram {
  std::string file;  // For messages.
  std::string name;
  std::vector<FieldSegment> segments;  // As written.
  std::vector<ProgramCue> cues;        // As played, with the repeats written out.

  [[nodiscard]] double seconds() const { return cues.empty() ? 0 : cues.back().end_s; }
  [[nodiscard]] double StartOf(std::size_t cue) const { return cue == 0 ? 0 : cues[cue - 1].end_s; }
  [[nodiscard]] Origin OriginOf(int segment) const { return {file, segments[segment].line}; }
};

double Length(const Vector3& vector);
Vector3 Scaled(const Vector3& vector, double factor);

// The same segment with every field and pull multiplied by `factor`.
FieldSegment Scaled(FieldSegment segment, double factor);

// Such as "5 mT rotating at 2 Hz".
std::string Describe(const FieldSegment& segment);

// To three significant digits, which moves a value by at most kFigureError of itself.
std::string Figure(double value);
inline constexpr double kFigureError = 0.005;

}  // namespace tiltd
