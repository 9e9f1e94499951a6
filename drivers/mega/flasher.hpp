// Writes the shipped firmware to the Mega through avrdude, and checks what answers.
#pragma once

#include <string>

#include "firmware/protocol/messages.hpp"

namespace tiltd {

// Keeps the port locked meanwhile, which avrdude does not. The EEPROM, and with it the coils'
// heat and a latched fault, is kept. Throws RigFault.
void WriteFirmware(const std::string& port);

// Does not configure the Mega, so it needs no settings. Throws RigFault
// unless it is that of the shipped firmware.
protocol::Hello ConfirmFirmware(const std::string& port);

}  // namespace tiltd
