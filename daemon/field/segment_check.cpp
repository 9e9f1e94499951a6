#include "daemon/field/segment_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "daemon/field/program_file.hpp"
#include "firmware/protocol/bounds.hpp"

namespace tiltd {
namespace {

constexpr int kWaveSamples = 120;
constexpr int kLeastUpdatesPerRamp = 3;
// A jump has been followed once no more than this share of it is left.
constexpr double kSettledShare = 0.1;
// So that a figure which a message offers is still possible once it is rounded.
constexpr double kJustBelow = 1 - kFigureError;
constexpr double kJustAbove = 1 / kJustBelow;
constexpr double kRoundingShare = 1e-9;

// Calls visit(values_A) along the whole line and round a whole turn.
template <class Visit>
void SampleWaveform(const Waveform& waveform, const FieldSegment& segment, Visit visit) {
  const int last = segment.hz != 0 || segment.kind == SegmentKind::kRamp ? kWaveSamples : 0;
  for (int sample = 0; sample <= last; ++sample) {
    const double share = static_cast<double>(sample) / kWaveSamples;
    visit(waveform.At(share, share));
  }
}

// Each grows in proportion to the field.
struct DriveNeeds {
  double coil_A = 0;
  double total_A = 0;
  double slew_A_per_s = 0;
};

DriveNeeds NeedsOf(const FieldSegment& segment, const DriveModel& model) {
  const Waveform drives = model.DrivesFor(segment);
  DriveNeeds needs;
  SampleWaveform(drives, segment, [&](const CoilCurrents& drives_A) {
    double total_A = 0;
    for (const double drive_A : drives_A) total_A += std::abs(drive_A);
    needs.coil_A = std::max(needs.coil_A, LargestMagnitude(drives_A));
    needs.total_A = std::max(needs.total_A, total_A);
  });
  const double steepest_per_s =
      2 * std::abs(std::sin(std::numbers::pi * segment.hz * model.frame_s())) / model.frame_s();
  for (int output = 0; output < kCoilCount; ++output) {
    const double slew_A_per_s =
        segment.kind == SegmentKind::kRamp
            ? std::abs(drives.to_A[output] - drives.from_A[output]) / segment.seconds
            : std::abs(drives.swing_A[output]) * steepest_per_s;
    needs.slew_A_per_s = std::max(needs.slew_A_per_s, slew_A_per_s);
  }
  return needs;
}

DriveNeeds LimitsOf(const DriveModel& model) {
  const protocol::LimitConfig& limits = model.config().limits;
  return {model.InAmperes(limits.coil_drive), model.InAmperes(limits.total_drive),
          model.slew_A_per_s()};
}

// Above 1, the segment passes a limit by this factor.
double Overload(const FieldSegment& segment, const DriveModel& model) {
  const DriveNeeds needs = NeedsOf(segment, model);
  const DriveNeeds limits = LimitsOf(model);
  return std::max({needs.coil_A / limits.coil_A, needs.total_A / limits.total_A,
                   needs.slew_A_per_s / limits.slew_A_per_s});
}

std::string DescribeOverload(const FieldSegment& segment, const DriveModel& model) {
  const DriveNeeds needs = NeedsOf(segment, model);
  const DriveNeeds limits = LimitsOf(model);
  const bool changes = segment.hz != 0 || segment.kind == SegmentKind::kRamp;
  const std::string_view with_lag = changes ? " to overcome the coils' lag" : "";
  if (needs.coil_A > limits.coil_A) {
    const bool is_supply = model.config().limits.coil_drive == protocol::kFullDrive;
    return fmt::format("needs a drive of {} A in one coil{}, and {} {} A", Figure(needs.coil_A),
                       with_lag,
                       is_supply ? "the supply gives" : "board.limits.coil_current_A allows",
                       Figure(limits.coil_A));
  }
  if (needs.total_A > limits.total_A) {
    return fmt::format(
        "needs a drive of {} A in all{}, and board.limits.total_current_A allows {} A",
        Figure(needs.total_A), with_lag, Figure(limits.total_A));
  }
  const bool is_firmware = model.config().limits.slew_per_s == protocol::kSlew_per_s.most;
  return fmt::format("needs a slew of {} A/s, and {} allows {} A/s", Figure(needs.slew_A_per_s),
                     is_firmware ? "the firmware" : "board.limits.slew_A_per_s",
                     Figure(limits.slew_A_per_s));
}

// The value nearest to `bad` that fits, between that and `good`. Both are positive.
std::optional<double> NearestThatFits(double good, double bad,
                                      const std::function<bool(double)>& fits) {
  constexpr int kHalvings = 30;
  if (!fits(good)) return std::nullopt;
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double middle = std::sqrt(good * bad);
    (fits(middle) ? good : bad) = middle;
  }
  return good;
}

// The same field more slowly, if that helps.
std::optional<std::string> DescribeSlower(FieldSegment segment, const DriveModel& model) {
  constexpr double kSlowest_hz = 0.01;
  if (segment.kind == SegmentKind::kRamp) {
    const auto seconds = NearestThatFits(kLongestProgram_s, segment.seconds, [&](double tried_s) {
      segment.seconds = tried_s;
      return Overload(segment, model) <= 1;
    });
    if (seconds) return fmt::format("this ramp in {} s", Figure(*seconds * kJustAbove));
  } else if (std::abs(segment.hz) > kSlowest_hz) {
    const auto hz = NearestThatFits(kSlowest_hz, std::abs(segment.hz), [&](double tried_hz) {
      segment.hz = std::copysign(tried_hz, segment.hz);
      return Overload(segment, model) <= 1;
    });
    segment.hz = std::copysign(hz.value_or(0) * kJustBelow, segment.hz);
    if (hz) return Describe(segment);
  }
  return std::nullopt;
}

// The segment itself if it is within the limits, else a weaker and a slower one that are.
std::string DescribePossible(const FieldSegment& segment, const DriveModel& model) {
  const double overload = Overload(segment, model);
  if (overload <= 1) return Describe(segment);
  const std::optional<std::string> slower = DescribeSlower(segment, model);
  return Describe(Scaled(segment, kJustBelow / overload)) + (slower ? ", or " + *slower : "");
}

void CheckRate(const FieldSegment& segment, const DriveModel& model, const Origin& origin) {
  const double fastest_hz = 1 / (kLeastUpdatesPerTurn * model.update_s());
  if (std::abs(segment.hz) <= fastest_hz) return;
  FieldSegment fastest = segment;
  fastest.hz = std::copysign(fastest_hz * kJustBelow, segment.hz);
  const bool is_hosts_limit = model.update_s() <= 2 * DriveModel::kHostPeriod_s;
  throw InputError(
      origin,
      fmt::format("{} is too fast: the drivers get a new command every {} ms, and a period needs "
                  "{} of them{}. Possible: {}",
                  Describe(segment), Figure(model.update_s() * 1000), kLeastUpdatesPerTurn,
                  is_hosts_limit ? "" : " (packet mode on three lines or at 38400 baud is faster)",
                  DescribePossible(fastest, model)));
}

// The strength that the drivers' steps give, over the strength that is wanted.
double SteppedGain(const FieldSegment& segment, const DriveModel& model) {
  double given = 0;
  double wanted = 0;
  SampleWaveform(model.DrivesFor(segment), segment, [&](const CoilCurrents& drives_A) {
    const CoilCurrents stepped_A = model.InAmperes(model.Nearest(drives_A));
    for (int output = 0; output < kCoilCount; ++output) {
      given += stepped_A[output] * drives_A[output];
      wanted += drives_A[output] * drives_A[output];
    }
  });
  // A script's sine is seldom exactly zero where it means to be.
  constexpr double kNothing_A2 = 1e-12;
  return wanted > kNothing_A2 ? given / wanted : 1;
}

// How long a drive that jumps by `jump_A` takes to bring a coil within `tolerance_A` of its aim.
double SettlingSeconds(double jump_A, double tolerance_A, double lag_s, const DriveModel& model) {
  if (jump_A <= tolerance_A) return 0;
  // The first frame's step of the slew comes at once.
  const double slew_s = std::max(0.0, jump_A / model.slew_A_per_s() - model.frame_s());
  const double left_A =
      slew_s > 0 ? -jump_A * lag_s / slew_s * std::expm1(-slew_s / lag_s) : jump_A;
  return slew_s + lag_s * std::log(std::max(1.0, left_A / tolerance_A));
}

struct SegmentEnds {
  CoilCurrents first_A;
  CoilCurrents last_A;
};

double ShortestSeconds(const CoilCurrents& before_A, const CoilCurrents& first_A,
                       const DriveModel& model) {
  CoilCurrents jumps_A{};
  std::ranges::transform(first_A, before_A, jumps_A.begin(), std::minus());
  const double tolerance_A =
      kSettledShare * std::max(LargestMagnitude(jumps_A), LargestMagnitude(first_A));
  double settling_s = 0;
  for (int output = 0; output < kCoilCount; ++output) {
    // The drivers could not even show a smaller error.
    const double finest_A = std::max(tolerance_A, model.InAmperes(1));
    settling_s = std::max(settling_s, SettlingSeconds(std::abs(jumps_A[output]), finest_A,
                                                      model.lag_s(output), model));
  }
  return model.update_s() + settling_s;
}

}  // namespace

std::optional<std::string> CheckSegment(const FieldSegment& segment, const DriveModel& model,
                                        const Origin& origin) {
  CheckRate(segment, model, origin);
  const double shortest_ramp_s = kLeastUpdatesPerRamp * model.update_s();
  if (Overload(segment, model) > 1 + kRoundingShare) {
    throw InputError(
        origin, fmt::format("{} {}. Possible: {}", Describe(segment),
                            DescribeOverload(segment, model), DescribePossible(segment, model)));
  }
  if (segment.kind == SegmentKind::kRamp &&
      segment.seconds * (1 + kRoundingShare) < shortest_ramp_s) {
    throw InputError(origin, fmt::format("a ramp needs {} commands, and the drivers get one every "
                                         "{} ms. Possible: this ramp in {} s",
                                         kLeastUpdatesPerRamp, Figure(model.update_s() * 1000),
                                         Figure(shortest_ramp_s)));
  }
  const double gain = SteppedGain(segment, model);
  if (std::abs(gain - 1) <= kFieldTolerance) return std::nullopt;
  const double least_A = model.InAmperes(model.least_drive());
  return InputError(
             origin,
             fmt::format("{} is weak for the drivers, whose least current is {} A, so it "
                         "will be {:.0f}% as strong as asked. Their first step gives {}",
                         Describe(segment), Figure(least_A), 100 * gain,
                         Describe(Scaled(segment, least_A / NeedsOf(segment, model).coil_A))))
      .what();
}

void CheckJumps(const FieldProgram& program, const DriveModel& model) {
  std::vector<SegmentEnds> ends;
  ends.reserve(program.segments.size());
  for (const FieldSegment& segment : program.segments) {
    const Waveform currents = model.CurrentsFor(segment);
    ends.push_back({currents.At(segment, 0), currents.At(segment, segment.seconds)});
  }
  CoilCurrents before_A{};
  for (const ProgramCue& cue : program.cues) {
    const FieldSegment& segment = program.segments[cue.segment];
    const double shortest_s = ShortestSeconds(before_A, ends[cue.segment].first_A, model);
    before_A = ends[cue.segment].last_A;
    if (segment.seconds * (1 + kRoundingShare) >= shortest_s) continue;
    throw InputError(
        program.OriginOf(cue.segment),
        fmt::format("{} s is too short for {}: with a command every {} ms, a slew of {} A/s and "
                    "the coils' lag, the field would not get there. Possible: {} s or more",
                    segment.seconds, Describe(segment), Figure(model.update_s() * 1000),
                    Figure(model.slew_A_per_s()), Figure(shortest_s * kJustAbove)));
  }
}

}  // namespace tiltd
