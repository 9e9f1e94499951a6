// The doctor's checks of the port, the Mega and its firmware. None of them arms the Mega.
#pragma once

#include "daemon/commissioning/doctor/finding.hpp"
#include "drivers/mega/mega_connection.hpp"

namespace tiltd {

void CheckRealMega(MegaSettings settings, MegaConnection::Manner manner,
                   const ReportFinding& report);

void CheckFirmware(const protocol::Hello& hello, const ReportFinding& report);

// Of a connected link.
void CheckGuards(const MegaLink& link, const ReportFinding& report);

}  // namespace tiltd
