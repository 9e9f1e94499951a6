// The main loop: joins the supervisor to the chip, and sleeps whenever there is nothing to do.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "firmware/avr/analog_inputs.hpp"
#include "firmware/avr/gpio.hpp"
#include "firmware/avr/host_port.hpp"
#include "firmware/avr/packet_outputs.hpp"
#include "firmware/avr/pulse_outputs.hpp"
#include "firmware/avr/storage.hpp"
#include "firmware/core/supervisor.hpp"

namespace tiltd {
namespace firmware {
namespace {

Supervisor supervisor;
Inputs inputs;
protocol::FrameDecoder decoder;
protocol::Hello hello;
Pin emergency_stop;
Pin enable;
bool was_enabled;
volatile uint8_t ticks_due;

bool UsesPackets() { return supervisor.config().outputs.mode == protocol::DriverMode::kPackets; }

void SetUp() {
  // A watchdog reset leaves it running, at a period shorter than this start-up.
  MCUSR = 0;
  wdt_disable();
  enable = Pin(protocol::kEnablePin);
  enable.SetDriven(true);
  emergency_stop = Pin(protocol::kEmergencyStopPin);
  emergency_stop.Write(true);

  supervisor.Boot(Recall());
  hello = {protocol::kVersion, ImageCrc()};

  OpenHostPort();
  OCR3A = F_CPU / 8 / Ticks(1000) - 1;
  TIMSK3 = _BV(OCIE3A);
  TCCR3B = _BV(WGM32) | _BV(CS31);
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
  // It only resets: an interrupt could not be relied on in a hung program.
  wdt_enable(WDTO_60MS);
  sei();
}

// Acts on a stop without waiting for the next frame.
void FollowEnable() {
  if (supervisor.enabled() == was_enabled) return;
  was_enabled = supervisor.enabled();
  enable.Write(was_enabled && UsesPackets());
  if (!was_enabled) NeutralizePulses(supervisor.config().outputs);
}

void ServeHost() {
  uint8_t byte = 0;
  const HostInput input = TakeHostInput(byte);
  if (input == HostInput::kStop) {
    decoder.Discard();
    supervisor.Stop();
    FollowEnable();
  } else if (input == HostInput::kByte && decoder.Push(byte)) {
    const protocol::Packet request = decoder.packet();
    // Answering an echo of our own frames would never end.
    if (request.type >= protocol::Type::kHello) return;
    const protocol::Status status = supervisor.Handle(request, inputs);
    FollowEnable();
    KeepInRam(supervisor.memory());
    SendToHost(protocol::Type::kStatus, request.sequence, &status, sizeof status);
  }
}

void SetUpOutputs(const protocol::OutputConfig& outputs) {
  ClosePulseOutputs();
  ClosePacketOutputs();
  if (UsesPackets()) {
    OpenPacketOutputs(outputs);
  } else {
    OpenPulseOutputs(outputs);
  }
}

void RunTick() {
  const protocol::Config& config = supervisor.config();
  inputs.emergency_stop_open = emergency_stop.Read();
  if (HasSensors(config.sensors)) SampleNextInput(inputs.readings);

  const Actions actions = supervisor.Tick(inputs);
  FollowEnable();
  const Memory memory = supervisor.memory();
  KeepInRam(memory);
  KeepInEeprom(memory);

  if (actions.say_hello) SendToHost(protocol::Type::kHello, 0, &hello, sizeof hello);
  if (actions.set_up_outputs) SetUpOutputs(config.outputs);
  if (UsesPackets()) {
    SendPackets(actions.transmission, supervisor.drives(), config.outputs.packet_lines);
  } else if (actions.transmission.frame) {
    SendPulses(supervisor.drives(), config.outputs);
  }
  // Only here, so that the watchdog vouches for the guards and not merely for the loop.
  wdt_reset();
}

}  // namespace

ISR(TIMER3_COMPA_vect) { ticks_due = static_cast<uint8_t>(ticks_due + 1); }

}  // namespace firmware
}  // namespace tiltd

int main() {
  using namespace tiltd::firmware;
  SetUp();
  for (;;) {
    // Ticks come first, so that a flood from the host cannot starve the guards.
    cli();
    if (ticks_due > 0) {
      ticks_due = static_cast<uint8_t>(ticks_due - 1);
      sei();
      RunTick();
    } else if (HasHostInput()) {
      sei();
      ServeHost();
    } else {
      sei();  // Takes effect after the next instruction, so no wake-up is missed.
      sleep_cpu();
    }
  }
}
