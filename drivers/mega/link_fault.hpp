// Why the Mega cannot drive its coils, in words: the event, its likely cause and the remedy.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "firmware/protocol/messages.hpp"

namespace tiltd {

struct LinkFault {
  std::string_view name;  // For logs and scripts, such as "emergency-stop"; see docs/safety.md.
  std::string message;
  bool latched = false;  // Held by the Mega until it is cleared.
};

LinkFault LatchedFault(protocol::Fault fault, int output);
LinkFault PortFault(std::string why);
LinkFault NoAnswerFault(double waited_s);
LinkFault LinkLostFault(double waited_s);
LinkFault WrongProtocolFault(int mega_version);
LinkFault SettingsRefusedFault();
LinkFault DisarmedFault();

// For a Mega that speaks this protocol, but runs another build than the one that tiltd ships.
std::string DescribeOtherFirmware(std::uint16_t image_crc);

}  // namespace tiltd
