// R/C pulses on six pins, one after another, from timer 1.
#pragma once

#include "firmware/core/basics.hpp"

namespace tiltd {
namespace firmware {

void OpenPulseOutputs(const protocol::OutputConfig& outputs);

// Lets the pins float again.
void ClosePulseOutputs();

// Sends one frame and no more, so that pulses cease when the main loop does.
void SendPulses(const Drives& drives, const protocol::OutputConfig& outputs);

// Makes the pulses of this frame that have not begun neutral.
void NeutralizePulses(const protocol::OutputConfig& outputs);

}  // namespace firmware
}  // namespace tiltd
