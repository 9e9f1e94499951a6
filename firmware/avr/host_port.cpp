// USART0, the line to the host. A byte takes 320 cycles; each interrupt here needs under 100.
#include "firmware/avr/host_port.hpp"

#include <avr/interrupt.h>
#include <avr/io.h>
#include <util/atomic.h>

#include "firmware/avr/ring.hpp"
#include "firmware/protocol/frame.hpp"

namespace tiltd {
namespace firmware {
namespace {

Ring<256> received;
Ring<256> to_send;
protocol::StopDetector stop_detector;
volatile bool stop_received;

}  // namespace

ISR(USART0_RX_vect) {
  const uint8_t byte = UDR0;
  if (stop_detector.Push(byte)) {
    received.Clear();
    stop_received = true;
  } else {
    received.Push(byte);
  }
}

ISR(USART0_UDRE_vect) {
  if (to_send.empty()) {
    UCSR0B &= static_cast<uint8_t>(~_BV(UDRIE0));
  } else {
    UDR0 = to_send.Pop();
  }
}

void OpenHostPort() {
  UCSR0B = 0;  // The bootloader leaves the receiver on; this drops what it has caught.
  UCSR0A = _BV(U2X0);
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
  UBRR0 = F_CPU / 8 / protocol::kBaud - 1;
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
}

bool HasHostInput() { return stop_received || !received.empty(); }

HostInput TakeHostInput(uint8_t& byte) {
  HostInput input = HostInput::kNothing;
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    if (stop_received) {
      stop_received = false;
      input = HostInput::kStop;
    } else if (!received.empty()) {
      byte = received.Pop();
      input = HostInput::kByte;
    }
  }
  return input;
}

void SendToHost(protocol::Type type, uint8_t sequence, const void* payload, uint8_t size) {
  if (to_send.room() < protocol::kMaxEncodedFrame) return;
  protocol::EncodeFrame(type, sequence, payload, size, [](uint8_t byte) { to_send.Push(byte); });
  ATOMIC_BLOCK(ATOMIC_FORCEON) { UCSR0B |= _BV(UDRIE0); }
}

}  // namespace firmware
}  // namespace tiltd
