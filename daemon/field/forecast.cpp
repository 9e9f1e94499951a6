#include "daemon/field/forecast.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "firmware/core/limiter.hpp"

namespace tiltd {
namespace {

constexpr double kForecastMargin_K = 1;
// The firmware counts on-time in tenths of a second, by a clock that may be a little fast.
constexpr double kOnTimeMargin_s = 0.3;
constexpr double kMegaClockError = 0.005;
// The Mega's frames may fall so that a rest loses one at each end.
constexpr int kUpdatesLostFromRest = 2;

struct ForecastCoil {
  double current_A = 0;
  double rise_K = 0;
  double on_s = 0;
  double resting_s = 0;
};

// Where a guard would trip.
struct ForecastTrip {
  int segment = 0;
  int output = 0;
  double time_s = 0;
};

class Forecaster {
 public:
  explicit Forecaster(const DriveModel& model)
      : model_(model),
        config_(model.config()),
        ceiling_K_(TripRise_cK(config_.heat) / 100.0 - kForecastMargin_K),
        longest_on_s_(config_.limits.on_time_ds / 10.0 * (1 - kMegaClockError) - kOnTimeMargin_s),
        rest_s_(protocol::kRest_ms / 1000.0 + kUpdatesLostFromRest * model.update_s()),
        cooling_per_frame_(std::exp(-model.frame_s() / config_.heat.cooling_time_s)) {
    forecast_.warmest_start_K.fill(ceiling_K_);
    CoilCurrents full_A;
    full_A.fill(1);
    model.Follow(following_per_frame_, full_A, model.frame_s());
  }

  void PlayFrame(const CoilCurrents& drives_A, int segment, double time_s) {
    drives_ = firmware::StepToward(drives_, model_.Nearest(drives_A), model_.slew_per_frame(),
                                   config_.limits.total_drive);
    start_left_ = std::max(start_left_ * cooling_per_frame_, kForgottenShare);
    for (int output = 0; output < kCoilCount; ++output) {
      const ForecastCoil& coil = Advance(output);
      forecast_.peak_current_A = std::max(forecast_.peak_current_A, std::abs(coil.current_A));
      forecast_.warming_K = std::max(forecast_.warming_K, coil.rise_K);
      double& warmest_start_K = forecast_.warmest_start_K[output];
      warmest_start_K = std::min(warmest_start_K, (ceiling_K_ - coil.rise_K) / start_left_);
      if (too_hot_ || too_long_) continue;
      if (coil.rise_K > ceiling_K_) too_hot_ = {segment, output, time_s};
      if (coil.on_s > longest_on_s_) too_long_ = {segment, output, time_s};
    }
  }

  [[nodiscard]] FieldForecast Result(const FieldProgram& program) const {
    if (too_hot_) throw InputError(program.OriginOf(too_hot_->segment), DescribeHeat(*too_hot_));
    if (too_long_) {
      throw InputError(program.OriginOf(too_long_->segment), DescribeOnTime(*too_long_));
    }
    return forecast_;
  }

 private:
  // Keeps what decays for hours clear of the slow subnormal numbers.
  static constexpr double kForgottenShare = 1e-12;

  const ForecastCoil& Advance(int output) {
    ForecastCoil& coil = coils_[output];
    const double frame_s = model_.frame_s();
    const double share = static_cast<double>(drives_[output]) / protocol::kFullDrive;
    const double warming_K = share * share * config_.heat.heating_mK_per_s / 1000 * frame_s;
    coil.rise_K = std::max(coil.rise_K * cooling_per_frame_ + warming_K, kForgottenShare);
    coil.current_A +=
        (model_.InAmperes(drives_[output]) - coil.current_A) * following_per_frame_[output];
    if (std::abs(coil.current_A) < kForgottenShare) coil.current_A = 0;
    if (share != 0) {
      // A rest that is too short to count is taken for time on.
      coil.on_s = coil.resting_s >= rest_s_ || coil.on_s == 0
                      ? frame_s
                      : coil.on_s + coil.resting_s + frame_s;
    }
    coil.resting_s = share != 0 ? 0 : coil.resting_s + frame_s;
    return coil;
  }

  [[nodiscard]] std::string DescribeHeat(const ForecastTrip& trip) const {
    // Heat goes with the square of the field. One percent less allows for the drivers' steps.
    const double percent = std::floor(100 * std::sqrt(ceiling_K_ / forecast_.warming_K)) - 1;
    return fmt::format(
        "even from cold, coil {0} would come too near board.limits.temperature_C ({1:g} °C) {2} s "
        "into the program. Possible: the first {2} s, or all fields at {3:g}% of their strength, "
        "or longer rests",
        model_.CoilOn(trip.output), (config_.heat.ambient_cC + config_.heat.max_rise_cK) / 100.0,
        Figure(trip.time_s * (1 - kFigureError)), percent);
  }

  [[nodiscard]] std::string DescribeOnTime(const ForecastTrip& trip) const {
    const double slew_s = model_.InAmperes(config_.limits.coil_drive) / model_.slew_A_per_s();
    const auto tenths = [](double seconds) { return std::floor(seconds * 10) / 10; };
    return fmt::format(
        "{} s into the program, coil {} would have been on for as long as board.limits.on_time_s "
        "({:g} s) allows. Possible: {:g} s at a time, with '{{seconds: {:g}, rest: true}}' between",
        Figure(trip.time_s), model_.CoilOn(trip.output), config_.limits.on_time_ds / 10.0,
        tenths(longest_on_s_ - slew_s - model_.frame_s()),
        -tenths(-(rest_s_ + slew_s + model_.frame_s())));
  }

  const DriveModel& model_;
  const protocol::Config& config_;
  double ceiling_K_;
  double longest_on_s_;
  double rest_s_;
  double cooling_per_frame_;
  CoilCurrents following_per_frame_{};  // The share of the way to its drive that a current goes.

  protocol::Drives drives_{};
  std::array<ForecastCoil, kCoilCount> coils_{};
  double start_left_ = 1;  // The share of its starting heat that a coil still holds.
  std::optional<ForecastTrip> too_hot_;
  std::optional<ForecastTrip> too_long_;
  FieldForecast forecast_;
};

}  // namespace

FieldForecast Forecast(const FieldProgram& program, const std::vector<Waveform>& drives,
                       const DriveModel& model) {
  Forecaster forecaster(model);
  std::size_t cue = 0;
  for (std::int64_t frame = 0;; ++frame) {
    const double time_s = (static_cast<double>(frame) + 0.5) * model.frame_s();
    if (time_s >= program.seconds()) return forecaster.Result(program);
    while (time_s >= program.cues[cue].end_s) ++cue;
    const int segment = program.cues[cue].segment;
    forecaster.PlayFrame(
        drives[segment].At(program.segments[segment], time_s - program.StartOf(cue)), segment,
        time_s);
  }
}

}  // namespace tiltd
