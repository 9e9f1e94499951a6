// Turns pushes into coil currents, and lets one pull die away before the next begins. Two pulls at
// once would drag tiles round the corners that they were stopped at.
#pragma once

#include <optional>

#include "daemon/trial/control/control_settings.hpp"
#include "daemon/trial/control/push.hpp"
#include "drivers/field/calibration.hpp"
#include "drivers/field/coil_model.hpp"
#include "drivers/mega/mega_settings.hpp"

namespace tiltd {

struct CoilCommand {
  CoilCurrents currents_A{};  // Per output, within the limits.
  double gradient_mT_m = 0;   // What those currents give.
};

class FieldSequencer {
 public:
  FieldSequencer(const ControlSettings& control, const MegaSettings& mega,
                 const FieldSettings& field, const Calibration& calibration);

  [[nodiscard]] CoilCommand CommandFor(const Push& push) const;

  // The currents to set now, if `push` is wanted.
  CoilCurrents Update(const std::optional<Push>& push, double now_s);

  // Whether the wanted push has had the time to reach its strength.
  [[nodiscard]] bool IsReady(double now_s) const { return applied_ && now_s >= ready_s_; }

 private:
  [[nodiscard]] double RampSeconds(const CoilCurrents& currents_A) const;

  ControlSettings control_;
  double coil_limit_A_;
  LimitSettings limits_;
  CoilModel model_;
  Calibration calibration_;

  std::optional<Push> applied_;
  CoilCurrents currents_A_{};
  double free_s_ = 0;  // When the last pull will have died away.
  double ready_s_ = 0;
};

}  // namespace tiltd
