// Reads the thermistor and current inputs in turn.
#include "firmware/avr/analog_inputs.hpp"

#include <avr/io.h>

#include "firmware/protocol/pins.hpp"

namespace tiltd {
namespace firmware {
namespace {

uint8_t input;  // Thermistors first, then currents.

}  // namespace

void SampleNextInput(Readings& readings) {
  if (bit_is_set(ADCSRA, ADSC)) return;
  if (bit_is_set(ADCSRA, ADEN)) {
    (input < kOutputs ? readings.thermistors[input] : readings.currents[input - kOutputs]) = ADC;
    if (++input == 2 * kOutputs) input = 0;
  }
  const auto channel =
      static_cast<uint8_t>(input < kOutputs ? protocol::kFirstThermistorChannel + input
                                            : protocol::kFirstCurrentChannel + input - kOutputs);
  ADMUX = static_cast<uint8_t>(_BV(REFS0) | (channel & 7));
  ADCSRB = channel >= 8 ? _BV(MUX5) : 0;
  ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
}

}  // namespace firmware
}  // namespace tiltd
