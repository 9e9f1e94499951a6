// What the keys of `tiltd jog` do, as a state machine without I/O.
#pragma once

#include <string>
#include <string_view>

#include "daemon/commissioning/key_press.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "drivers/field/coil_model.hpp"

namespace tiltd {

inline constexpr std::string_view kJogKeys =
    "arrows: pull   x y z: uniform field   1-6: one output   r: reverse\n"
    "+ -: strength   space: off   q: quit     (a coil is on only while its key is held)";

class JogControls {
 public:
  // A terminal reports no release, only repeats, and the first of those is this long in coming.
  static constexpr double kKeyHold_s = 0.7;

  explicit JogControls(const RigSettings& rig);

  void Press(const KeyPress& key, double now_s);

  // Per output.
  [[nodiscard]] CoilCurrents Currents(double now_s) const;
  [[nodiscard]] std::string Describe(double now_s) const;

 private:
  // Scales the currents so that the largest has the chosen strength.
  void Start(const CoilCurrents& outputs_A, double now_s);

  CoilModel model_;
  Calibration calibration_;
  double largest_A_;
  int strength_percent_ = 40;
  double sign_ = 1;
  CoilCurrents currents_A_{};
  std::string action_;
  double until_s_ = 0;
};

}  // namespace tiltd
