// Turns key presses into currents.
#include "daemon/commissioning/jog_controls.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace tiltd {

JogControls::JogControls(const RigSettings& rig)
    : model_(rig.field), calibration_(rig.calibration), largest_A_(LargestCurrent(rig.mega)) {}

void JogControls::Start(const CoilCurrents& outputs_A, double now_s) {
  double peak_A = 0;
  for (const double current_A : outputs_A) peak_A = std::max(peak_A, std::abs(current_A));
  currents_A_ = outputs_A;
  for (double& current_A : currents_A_) {
    current_A *= sign_ * largest_A_ * strength_percent_ / 100 / peak_A;
  }
  until_s_ = now_s + kKeyHold_s;
}

void JogControls::Press(const KeyPress& key, double now_s) {
  constexpr int kStep_percent = 5;
  const char letter = key.letter;
  until_s_ = 0;  // Any key that starts nothing stops what is on.
  if (key.arrow) {
    const Cell way = Offset(*key.arrow);
    Start(OutputCurrents(calibration_, model_.CurrentsForPull(way.x, -way.y, 1)), now_s);
    const Vector3 pull = model_.PullAt(CurrentsInCoils(calibration_, currents_A_));
    action_ = fmt::format("{} {:.0f} mT/m", Word(*key.arrow), std::hypot(pull.x, pull.y));
  } else if (letter >= 'x' && letter <= 'z') {
    const Vector3 axis{letter == 'x' ? 1.0 : 0.0, letter == 'y' ? 1.0 : 0.0,
                       letter == 'z' ? 1.0 : 0.0};
    Start(OutputCurrents(calibration_, model_.CurrentsForUniformField(axis)), now_s);
    const Vector3 field = model_.FieldAt(CurrentsInCoils(calibration_, currents_A_));
    action_ = fmt::format("field {} {:+.1f} mT", letter, field.x + field.y + field.z);
  } else if (letter >= '1' && letter < '1' + kCoilCount) {
    CoilCurrents outputs_A{};
    outputs_A[letter - '1'] = 1;
    Start(outputs_A, now_s);
    action_ = fmt::format("output {} {:+.2f} A", letter, currents_A_[letter - '1']);
  } else if (letter == 'r') {
    sign_ = -sign_;
  } else if (letter == '+' || letter == '=' || letter == '-') {
    const int step = letter == '-' ? -kStep_percent : kStep_percent;
    strength_percent_ = std::clamp(strength_percent_ + step, kStep_percent, 100);
  }
}

CoilCurrents JogControls::Currents(double now_s) const {
  return now_s < until_s_ ? currents_A_ : CoilCurrents{};
}

std::string JogControls::Describe(double now_s) const {
  return fmt::format("{:+4.0f}%  {:<17}", sign_ * strength_percent_,
                     now_s < until_s_ ? action_ : "off");
}

}  // namespace tiltd
