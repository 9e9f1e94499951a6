// SyRen packets on USART1 to USART3.
#pragma once

#include "firmware/core/basics.hpp"
#include "firmware/core/frame_schedule.hpp"

namespace tiltd {
namespace firmware {

void OpenPacketOutputs(const protocol::OutputConfig& outputs);

void ClosePacketOutputs();

// The outputs are dealt to the lines in turn: with two lines, 0, 2 and 4 share the first.
void SendPackets(Transmission transmission, const Drives& drives, uint8_t line_count);

}  // namespace firmware
}  // namespace tiltd
