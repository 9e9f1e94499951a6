#include "drivers/mega/link_fault.hpp"

#include <fmt/core.h>

#include "drivers/basics/coils.hpp"
#include "drivers/mega/firmware_image.hpp"
#include "firmware/protocol/pins.hpp"

namespace tiltd {
namespace {

LinkFault DescribeTrip(protocol::Fault fault, int output) {
  using protocol::Fault;
  const std::string_view coil = output < kCoilCount ? kCoilNames[output] : "?";
  switch (fault) {
    case Fault::kHostTimeout:
      return {"host-timeout",
              fmt::format("the Mega heard nothing from the host for {} ms while it was armed; "
                          "tiltd was killed or stalled, or the cable came loose. Check which",
                          protocol::kHostTimeout_ms)};
    case Fault::kEmergencyStop:
      return {"emergency-stop",
              fmt::format("the emergency stop was pressed, or its wire is broken. Close the loop "
                          "from D{} to GND",
                          protocol::kEmergencyStopPin)};
    case Fault::kOverheat:
      return {"overheat", fmt::format("coil {} reached its temperature limit. Let it cool by {} K",
                                      coil, protocol::kCoolToClear_cK / 100)};
    case Fault::kOnTime:
      return {"on-time", fmt::format("coil {} stayed on for longer than board.limits.on_time_s. "
                                     "Shorten the push or raise that limit",
                                     coil)};
    case Fault::kOverCurrent:
      return {"over-current",
              fmt::format("the sensor of coil {} read a current past the limits. Look for a short "
                          "or a failed driver, and check board.coils and board.sensors",
                          coil)};
    case Fault::kNoCurrent:
      return {"no-current", fmt::format("coil {} was driven, but its sensor read no current. Check "
                                        "the supply, the driver, the coil and the sensor",
                                        coil)};
    case Fault::kThermistor:
      return {"thermistor",
              fmt::format("the thermistor of coil {} is open or shorted. Check its wires at A{}",
                          coil, protocol::kFirstThermistorChannel + output)};
    case Fault::kReset:
      return {"board-reset",
              "the Mega restarted while it was armed: its watchdog, its reset button or a dip "
              "in its power. Check the USB cable and the grounding"};
    case Fault::kNone:
      break;
  }
  return {"unknown", fmt::format("the Mega reports fault {}, which this tiltd does not know. Run "
                                 "`tiltd flash`",
                                 static_cast<int>(fault))};
}

}  // namespace

LinkFault LatchedFault(protocol::Fault fault, int output) {
  LinkFault described = DescribeTrip(fault, output);
  described.message += ", then run `tiltd clear`";
  described.latched = true;
  return described;
}

LinkFault PortFault(std::string why) { return {"port", std::move(why)}; }

LinkFault NoAnswerFault(double waited_s) {
  return {"no-answer", fmt::format("the Mega has not announced itself in {} s. Check that the "
                                   "port is the Mega's, and with `sudo fuser` that no other "
                                   "program has it open; a new Mega needs `tiltd flash`",
                                   waited_s)};
}

LinkFault LinkLostFault(double waited_s) {
  return {"link-lost", fmt::format("the link to the Mega was lost: no answer for {} s. The Mega "
                                   "zeroes the coils by itself; check its USB cable and power, and "
                                   "with `sudo fuser` that no other program has its port open",
                                   waited_s)};
}

LinkFault WrongProtocolFault(int mega_version) {
  return {"wrong-protocol",
          fmt::format("the Mega's firmware speaks protocol {}, and this tiltd speaks {}. Run "
                      "`tiltd flash`",
                      mega_version, protocol::kVersion)};
}

LinkFault SettingsRefusedFault() {
  return {"settings-refused",
          "the Mega's firmware refused the rig file's settings. Run `tiltd flash`"};
}

LinkFault DisarmedFault() {
  return {"disarmed",
          "the Mega disarmed without being asked to. Check that nothing else writes to its port"};
}

std::string DescribeOtherFirmware(std::uint16_t image_crc) {
  return fmt::format(
      "the Mega runs firmware {:04x}, but this tiltd ships firmware {:04x}, and an older one may "
      "let current flow while disarmed. Run `tiltd flash`",
      image_crc, FirmwareImageCrc());
}

}  // namespace tiltd
