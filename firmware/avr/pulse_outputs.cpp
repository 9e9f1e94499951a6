// R/C pulses on six pins, one after another, from timer 1.
#include "firmware/avr/pulse_outputs.hpp"

#include <avr/interrupt.h>
#include <avr/io.h>
#include <util/atomic.h>

#include "firmware/avr/gpio.hpp"
#include "firmware/core/syren.hpp"

namespace tiltd {
namespace firmware {
namespace {

constexpr uint16_t kLeadIn = 400;  // Half microseconds, in which the main loop goes to sleep.

// Edges wait for these counts of the timer. Another interrupt can hold ours up by 6 µs, which
// would otherwise be more than 1% of full drive. The 20 µs spent are one byte from the host.
constexpr uint8_t kFallCount = 26;
constexpr uint8_t kRiseCount = 32;

PerOutput<Pin> pins;
PerOutput<volatile uint16_t> widths;
bool is_open;
volatile uint8_t next_output;

// Waits out a frame, at most 14 ms: a pulse that is cut short would command reverse.
void AwaitFrameEnd() {
  while (TCCR1B != 0) {
  }
}

inline __attribute__((always_inline)) void AwaitCount(uint8_t count) {
  while (TCNT1L < count) {
  }
}

}  // namespace

// Ends one pulse and begins the next.
ISR(TIMER1_COMPA_vect) {
  const uint8_t output = next_output;
  const Pin ending = pins[output == 0 ? 0 : output - 1];
  const Pin beginning = pins[output == kOutputs ? 0 : output];
  AwaitCount(kFallCount);
  ending.Write(false);
  if (output == kOutputs) {
    TCCR1B = 0;
    return;
  }
  AwaitCount(kRiseCount);
  beginning.Write(true);
  OCR1A = widths[output] - 1 + kRiseCount - kFallCount;
  next_output = static_cast<uint8_t>(output + 1);
}

void OpenPulseOutputs(const protocol::OutputConfig& outputs) {
  for (uint8_t i = 0; i < kOutputs; ++i) {
    pins[i] = Pin(outputs.pulse_pins[i]);
    pins[i].SetDriven(true);
  }
  TIMSK1 = _BV(OCIE1A);
  is_open = true;
}

void ClosePulseOutputs() {
  if (!is_open) return;
  AwaitFrameEnd();
  for (const Pin& pin : pins) pin.SetDriven(false);
  is_open = false;
}

void SendPulses(const Drives& drives, const protocol::OutputConfig& outputs) {
  AwaitFrameEnd();
  for (uint8_t i = 0; i < kOutputs; ++i) widths[i] = PulseWidth(drives[i], outputs);
  next_output = 0;
  TCNT1 = 0;
  OCR1A = kLeadIn;
  TCCR1B = _BV(WGM12) | _BV(CS11);
}

void NeutralizePulses(const protocol::OutputConfig& outputs) {
  const uint16_t neutral = PulseWidth(0, outputs);
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    for (uint8_t i = 0; i < kOutputs; ++i) widths[i] = neutral;
  }
}

}  // namespace firmware
}  // namespace tiltd
