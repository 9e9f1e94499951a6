// tiltd calibrate
#include <fmt/core.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/client/rig_loan.hpp"
#include "daemon/cli/commands/commissioning/commissioning_commands.hpp"
#include "daemon/cli/commands/commissioning/confirm_off.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/cli/signals.hpp"
#include "daemon/commissioning/calibration/calibrate_rig.hpp"
#include "daemon/commissioning/calibration/plate.hpp"
#include "daemon/commissioning/rig_file_edit.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

// Settled before any coil is driven, so that no calibration is made in vain.
bool WillWriteRigFile(const Arguments& arguments, const RigSettings& rig) {
  if (arguments.Has("--dry-run") || rig.file.empty()) return false;
  const Origin origin{DisplayName(rig.file)};
  const auto is_writable = [](const auto& path) { return access(path.c_str(), W_OK) == 0; };
  if (!std::filesystem::is_regular_file(rig.file) || !is_writable(rig.file) ||
      !is_writable(std::filesystem::canonical(rig.file).parent_path())) {
    throw InputError(origin, "this user cannot replace the file; use sudo, or --dry-run");
  }
  if (ReadRigFile(rig.file).kind != rig.kind) {
    throw InputError(origin, "--set kind makes this another rig than the file's; add --dry-run");
  }
  return true;
}

std::vector<KeyValue> RigFileValues(const RigCalibration& result) {
  std::vector<KeyValue> values;
  for (int coil = 0; coil < kCoilCount; ++coil) {
    const CoilWiring& wiring = result.wiring.calibration.coils[coil];
    const auto add = [&](std::string_view key, auto value) {
      values.push_back(
          {fmt::format("calibration.{}.{}", kCoilNames[coil], key), fmt::format("{}", value)});
    };
    add("output", wiring.output);
    add("reversed", wiring.reversed);
    add("gain", wiring.gain);
  }
  values.push_back({"vision.orientation", Name(result.orientation)});
  return values;
}

void TellCalibration(const Arguments& arguments, const RigCalibration& result,
                     const Calibration& before) {
  Say(arguments, "\ncoil    output  polarity  gain");
  for (int coil = 0; coil < kCoilCount; ++coil) {
    const CoilWiring& now = result.wiring.calibration.coils[coil];
    const CoilWiring& old = before.coils[coil];
    const auto polarity = [](const CoilWiring& each) {
      return each.reversed ? "reversed" : "normal";
    };
    const bool rewired = now.output != old.output || now.reversed != old.reversed;
    Say(arguments,
        fmt::format(
            "{:<7} {:<7} {:<9} {:.2f}{}", kCoilNames[coil], now.output, polarity(now), now.gain,
            rewired ? fmt::format("  (was output {}, {})", old.output, polarity(old)) : ""));
  }
  Say(arguments, fmt::format("The picture is {}, and turned by {}°.",
                             result.orientation.mirrored ? "mirrored" : "not mirrored",
                             result.orientation.turn_deg));
  Say(arguments,
      "A magnet cannot tell top from bottom, or all six reversed from none; no move needs either.");
  for (const std::string& warning : result.wiring.warnings) Warn(warning);
}

Json CalibrationJson(const RigCalibration& result, const RigSettings& rig, bool written) {
  Json coils;
  for (int coil = 0; coil < kCoilCount; ++coil) {
    const CoilWiring& wiring = result.wiring.calibration.coils[coil];
    coils[std::string(kCoilNames[coil])] = {
        {"output", wiring.output}, {"reversed", wiring.reversed}, {"gain", wiring.gain}};
  }
  Json rig_keys;
  for (const KeyValue& each : RigFileValues(result)) rig_keys[each.key] = each.value;
  return {{"success", result.wiring.warnings.empty()},
          {"virtual", rig.is_virtual()},
          {"coils", coils},
          {"orientation", Name(result.orientation)},
          {"rig_keys", rig_keys},
          {"mirrored", result.orientation.mirrored},
          {"warnings", result.wiring.warnings},
          {"peak_current_A", result.peak_current_A},
          {"rig_seconds", result.rig_seconds},
          {"file", written ? Json(rig.file.string()) : Json()}};
}

ExitStatus Calibrate(const Arguments& arguments) {
  const RigSettings rig = ChosenRig(arguments);
  const bool write = WillWriteRigFile(arguments, rig);
  const RigLoan loan(arguments, "calibrate", rig.kind);
  static std::atomic<bool> stop;
  StopOnSignals(stop);
  Say(arguments, rig.is_virtual() ? "Calibrating the VIRTUAL rig" : "Calibrating the rig");
  RigSession session = OpenRig(rig, CalibrationPlate(), arguments.Seed().value_or(1));
  session.Connect([] { return stop.load(); });

  RigCalibration result;
  try {
    DriveAndConfirmOff(session, [&] {
      result =
          CalibrateRig(session, rig, stop, [&](std::string_view line) { Say(arguments, line); });
    });
  } catch (const CalibrationFailure& failure) {
    Say(arguments, fmt::format("Not calibrated, and nothing is written: {}", failure.what()));
    if (arguments.json()) {
      PrintJson({{"success", false}, {"virtual", rig.is_virtual()}, {"error", failure.what()}});
    }
    return ExitStatus::kBadResult;
  }
  TellCalibration(arguments, result, rig.calibration);
  if (write) EditRigFile(rig.file, RigFileValues(result));
  Say(arguments, write              ? "Written to " + DisplayName(rig.file)
                 : rig.file.empty() ? "There is no rig file, so nothing is written."
                                    : "Nothing is written.");
  if (arguments.json()) PrintJson(CalibrationJson(result, rig, write));
  return result.wiring.warnings.empty() ? ExitStatus::kGood : ExitStatus::kBadResult;
}

}  // namespace

Command CalibrateCommand() {
  return {"calibrate",
          "Find how the coils and the camera are wired, and write it to the rig file",
          {{"--dry-run", "", "Show the result, and leave the rig file alone."},
           {"--seed", "S", "The virtual rig's seed."},
           RigOption(),
           SetOption(),
           SocketOption()},
          Calibrate};
}

}  // namespace tiltd
