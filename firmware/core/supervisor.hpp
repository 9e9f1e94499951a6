// The firmware's state machine, without I/O: requests, ticks and inputs in; drives out.
#pragma once

#include <stdint.h>

#include "firmware/core/basics.hpp"
#include "firmware/core/coil_guards.hpp"
#include "firmware/core/frame_schedule.hpp"
#include "firmware/core/memory.hpp"
#include "firmware/core/request_order.hpp"
#include "firmware/core/sensors.hpp"
#include "firmware/protocol/frame.hpp"

namespace tiltd {
namespace firmware {

struct Inputs {
  bool emergency_stop_open;
  Readings readings;
};

// What the chip has to do after a tick.
struct Actions {
  bool say_hello;
  bool set_up_outputs;
  Transmission transmission;
};

class Supervisor {
 public:
  // Boots disarmed and unconfigured, with the heat and the fault of its last life.
  void Boot(const Memory& memory);

  // Carries out a request and returns the answer.
  protocol::Status Handle(const protocol::Packet& request, const Inputs& inputs);

  // Every kTick_ms.
  Actions Tick(const Inputs& inputs);

  // Zero at once, without a ramp: a driver at zero returns no energy to the supply.
  void Stop();

  const protocol::Config& config() const { return config_; }
  const Drives& drives() const { return drives_; }
  bool enabled() const { return armed_ && schedule_.enabled(); }
  Memory memory() const;

 private:
  protocol::State state() const;
  protocol::Result Answer(const protocol::Packet& request, const Inputs& inputs);
  protocol::Result Execute(const protocol::Packet& request, const Inputs& inputs);
  protocol::Result Configure(const protocol::Packet& request);
  protocol::Result Arm(const Inputs& inputs);
  protocol::Result Drive(const protocol::Packet& request);
  protocol::Result Clear(const Inputs& inputs);
  void Latch(Trip trip);

  protocol::Config config_{};
  CoilGuards guards_;
  FrameSchedule schedule_;
  RequestOrder order_;
  Drives target_{};
  Drives drives_{};
  Trip trip_{};
  uint16_t slew_per_frame_ = 0;
  bool configured_ = false;
  bool outputs_changed_ = false;
  bool armed_ = false;
  bool stop_was_open_ = false;
  uint8_t host_ticks_left_ = 0;
  uint8_t ticks_to_silence_ = 0;  // The same, but outdated requests count too.
  uint8_t ticks_to_hello_ = 0;
  uint8_t settling_ticks_ = 0;
  protocol::Result last_result_{};
};

}  // namespace firmware
}  // namespace tiltd
