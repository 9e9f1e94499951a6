// SyRen packets on USART1 to USART3.
#include "firmware/avr/packet_outputs.hpp"

#include <avr/interrupt.h>
#include <avr/io.h>

#include "firmware/avr/ring.hpp"
#include "firmware/core/syren.hpp"

namespace tiltd {
namespace firmware {
namespace {

constexpr uint8_t kMostLines = 3;
constexpr uint8_t kSending = _BV(TXEN1) | _BV(UDRIE1);

// The four USARTs are laid out alike.
struct Usart {
  volatile uint8_t status;
  volatile uint8_t control;
  volatile uint8_t format;
  uint8_t reserved;
  volatile uint16_t divisor;
  volatile uint8_t data;
};

Array<Ring<64>, kMostLines> queues;
uint8_t timeout_turn;

Usart& UsartOf(uint8_t line) {
  volatile uint8_t* first = line == 0 ? &UCSR1A : line == 1 ? &UCSR2A : &UCSR3A;
  return *reinterpret_cast<Usart*>(const_cast<uint8_t*>(first));
}

template <uint8_t kLine>
void FeedUsart() {
  if (queues[kLine].empty()) {
    UsartOf(kLine).control = _BV(TXEN1);
  } else {
    UsartOf(kLine).data = queues[kLine].Pop();
  }
}

void QueuePacket(uint8_t line, const SyrenPacket& packet) {
  if (queues[line].room() < sizeof packet) return;
  for (const uint8_t byte : packet) queues[line].Push(byte);
}

}  // namespace

ISR(USART1_UDRE_vect) { FeedUsart<0>(); }
ISR(USART2_UDRE_vect) { FeedUsart<1>(); }
ISR(USART3_UDRE_vect) { FeedUsart<2>(); }

void OpenPacketOutputs(const protocol::OutputConfig& outputs) {
  for (uint8_t line = 0; line < outputs.packet_lines; ++line) {
    Usart& usart = UsartOf(line);
    usart.status = _BV(U2X1);
    usart.format = _BV(UCSZ11) | _BV(UCSZ10);
    usart.divisor = static_cast<uint16_t>(F_CPU / 8 / outputs.packet_baud - 1);
    usart.control = _BV(TXEN1);
  }
}

void ClosePacketOutputs() {
  for (uint8_t line = 0; line < kMostLines; ++line) {
    UsartOf(line).control = 0;
    queues[line].Clear();
  }
}

void SendPackets(Transmission transmission, const Drives& drives, uint8_t line_count) {
  if (!transmission.autobaud && !transmission.frame) return;
  if (transmission.autobaud) {
    for (uint8_t line = 0; line < line_count; ++line) queues[line].Push(kAutobaudByte);
  }
  if (transmission.frame) {
    for (uint8_t i = 0; i < kOutputs; ++i) QueuePacket(i % line_count, DrivePacket(i, drives[i]));
    // Repeated in turn, because a driver forgets its timeout when its power dips.
    QueuePacket(timeout_turn % line_count, TimeoutPacket(timeout_turn));
    if (++timeout_turn == kOutputs) timeout_turn = 0;
  }
  for (uint8_t line = 0; line < line_count; ++line) UsartOf(line).control = kSending;
}

}  // namespace firmware
}  // namespace tiltd
