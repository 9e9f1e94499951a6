#include "daemon/trial/control/field_sequencer.hpp"

#include <algorithm>
#include <cmath>

#include "planner/physics/plane.hpp"

namespace tiltd {
namespace {

// One period of the drivers' signal, and the coil's own lag.
constexpr double kCoilLag_s = 0.04;

double PeakCurrent(const CoilCurrents& currents_A) {
  double peak_A = 0;
  for (const double current_A : currents_A) peak_A = std::max(peak_A, std::abs(current_A));
  return peak_A;
}

}  // namespace

FieldSequencer::FieldSequencer(const ControlSettings& control, const MegaSettings& mega,
                               const FieldSettings& field, const Calibration& calibration)
    : control_(control),
      coil_limit_A_(LargestCurrent(mega)),
      limits_(mega.limits),
      model_(field),
      calibration_(calibration) {}

CoilCommand FieldSequencer::CommandFor(const Push& push) const {
  const Vec2 way = Turned(ToVec2(Offset(push.move)), Heading(push.lean_deg * kDegree_rad));
  const bool by_hand = control_.drive == Drive::kHand;
  CoilCommand command{
      OutputCurrents(calibration_,
                     by_hand ? model_.CurrentsForUniformField({0, 0, control_.holding_field_mT})
                             : model_.CurrentsForPull(way.x, -way.y, push.gradient_mT_m)),
      by_hand ? 0 : push.gradient_mT_m};
  double total_A = 0;
  for (const double current_A : command.currents_A) total_A += std::abs(current_A);
  const double excess = std::max(
      {1.0, PeakCurrent(command.currents_A) / coil_limit_A_, total_A / limits_.total_current_A});
  const double share = push.is_reversed && !by_hand ? -excess : excess;
  for (double& current_A : command.currents_A) current_A = current_A / share + 0.0;  // Never -0.
  command.gradient_mT_m /= excess;
  return command;
}

double FieldSequencer::RampSeconds(const CoilCurrents& currents_A) const {
  return PeakCurrent(currents_A) / limits_.slew_A_per_s + kCoilLag_s;
}

CoilCurrents FieldSequencer::Update(const std::optional<Push>& push, double now_s) {
  if (push == applied_) return currents_A_;
  const bool goes_on = applied_ && push && push->move == applied_->move &&
                       push->is_reversed == applied_->is_reversed;
  if (goes_on && push->gradient_mT_m == applied_->gradient_mT_m) {  // Only the lean has changed.
    applied_ = push;
    return currents_A_ = CommandFor(*push).currents_A;
  }
  if (applied_ && !goes_on && control_.drive == Drive::kCoils) {
    free_s_ = now_s + RampSeconds(currents_A_);
  }
  if (push && now_s >= free_s_) {
    applied_ = push;
    currents_A_ = CommandFor(*push).currents_A;
    ready_s_ = now_s + RampSeconds(currents_A_);
  } else {
    applied_.reset();
    currents_A_ = {};
  }
  return currents_A_;
}

}  // namespace tiltd
