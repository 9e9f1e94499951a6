// The doctor's checks of the port, the board and its firmware. None of them arms the board.
#pragma once

#include "daemon/commissioning/doctor/finding.hpp"
#include "drivers/board/board_connection.hpp"

namespace tiltd {

void CheckRealBoard(BoardSettings settings, BoardConnection::Manner manner,
                    const ReportFinding& report);

void CheckFirmware(const protocol::Hello& hello, const ReportFinding& report);

// Of a connected link.
void CheckGuards(const BoardLink& link, const ReportFinding& report);

}  // namespace tiltd
