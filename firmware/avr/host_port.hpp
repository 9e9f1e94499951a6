// USART0, the line to the host.
#pragma once

#include <stdint.h>

#include "firmware/protocol/messages.hpp"

namespace tiltd {
namespace firmware {

enum class HostInput : uint8_t { kNothing, kByte, kStop };

void OpenHostPort();

bool HasHostInput();

// A stop comes before every byte that is still queued, and voids those that were sent earlier.
HostInput TakeHostInput(uint8_t& byte);

// Never waits: a frame that may not fit is dropped, and the host asks again.
void SendToHost(protocol::Type type, uint8_t sequence, const void* payload, uint8_t size);

}  // namespace firmware
}  // namespace tiltd
