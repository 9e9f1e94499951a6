// Checks a rig's settings and the host, then its Mega and camera, each whatever the other does.
#include "daemon/commissioning/doctor/rig_checks.hpp"

#include <fmt/core.h>

#include "daemon/commissioning/calibration/plate.hpp"
#include "daemon/commissioning/doctor/camera_checks.hpp"
#include "daemon/commissioning/doctor/mega_checks.hpp"
#include "daemon/trial/control/field_sequencer.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "drivers/rig/real_time.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

void CheckRigFile(const RigSettings& rig, const ReportFinding& report) {
  if (rig.file.empty()) {
    report({"rig-file", Health::kGood,
            "none, so this is the virtual rig; a real one needs ~/.config/tiltd/rig.yaml"});
    return;
  }
  report(
      {"rig-file", Health::kGood,
       fmt::format("{}, a {} rig", DisplayName(rig.file), rig.is_virtual() ? "virtual" : "real")});
}

// Whether the limits leave room for the field that a run will ask for.
void CheckFieldStrength(const RigSettings& rig, const ReportFinding& report) {
  constexpr double kLeastShareOfWanted = 0.99;
  const CoilModel model(rig.field);
  const FieldSequencer sequencer(rig.control, rig.mega, rig.field, rig.calibration);
  const bool by_hand = rig.control.drive == Drive::kHand;
  const double wanted = by_hand ? rig.control.holding_field_mT : rig.control.gradient_mT_m;
  const std::string_view unit = by_hand ? "mT" : "mT/m";
  double weakest = wanted;
  for (const Move move : kAllMoves) {
    const CoilCommand command = sequencer.CommandFor({move, rig.control.gradient_mT_m});
    const Vector3 field_mT = model.FieldAt(CurrentsInCoils(rig.calibration, command.currents_A));
    weakest = std::min(weakest, by_hand ? field_mT.z : command.gradient_mT_m);
  }
  if (weakest >= kLeastShareOfWanted * wanted) {
    report({"field", Health::kGood, fmt::format("the limits allow {:g} {}", wanted, unit)});
    return;
  }
  report({"field", Health::kWarning,
          fmt::format("the limits allow only {:.3g} of {:g} {}. Lower control.{}, or check "
                      "field.cores and board.limits",
                      weakest, wanted, unit, by_hand ? "holding_field_mT" : "gradient_mT_m")});
}

void CheckRealTime(const ReportFinding& report) {
  constexpr int kLowestPriority = 1;
  if (RealTimePriority(kLowestPriority).granted() && LockMemory()) {
    report({"real-time", Health::kGood, "priority and locked memory are permitted"});
    return;
  }
  report({"real-time", Health::kWarning,
          "priority or locked memory is not permitted, so a busy machine may end a run. Use the "
          "service, or raise rtprio and memlock in /etc/security/limits.d"});
}

cv::Mat CheckVirtualRig(const RigSettings& rig, const Plan& plan, const ReportFinding& report) {
  constexpr std::uint64_t kSeed = 1;
  RigSession session = OpenRig(rig, plan, kSeed);
  try {
    session.Connect();
  } catch (const RigFault& fault) {
    report({"board", Health::kRigFault, fault.what()});
    return {};
  }
  report({"board", Health::kGood, "the emulated Mega answers"});
  CheckFirmware(session.link().firmware().value(), report);
  CheckGuards(session.link(), report);
  report({"camera", Health::kGood, "the virtual camera"});
  const auto grab = [&](Frame& frame) {
    const Frame* next = session.Idle(RigSession::kCameraTimeout_s);
    if (next != nullptr) frame = {next->image.clone(), next->time_s, next->index};
    return next != nullptr;
  };
  return CheckFrames(grab, CameraFormatOf(rig).fps, report);
}

}  // namespace

cv::Mat CheckRig(const RigSettings& rig, const std::optional<Plan>& plan,
                 const ReportFinding& report) {
  CheckRigFile(rig, report);
  CheckFieldStrength(rig, report);
  if (rig.is_virtual()) return CheckVirtualRig(rig, plan ? *plan : CalibrationPlate(), report);
  CheckRealMega(rig.mega, MegaConnection::Manner::kTalk, report);
  cv::Mat picture = CheckRealCamera(rig.camera, report);
  CheckRealTime(report);
  return picture;
}

}  // namespace tiltd
