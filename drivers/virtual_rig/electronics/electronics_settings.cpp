#include "drivers/virtual_rig/electronics/electronics_settings.hpp"

#include "planner/base/fields.hpp"

namespace tiltd {

void ListFields(ElectronicsSettings& settings, FieldList& fields) {
  fields.Add("neutral_pulse_us", settings.neutral_pulse_us, 1100, 1900,
             "The pulse at which the virtual SyRens stop.");
  fields.Add("signal_loss_s", settings.signal_loss_s, 0.03, 10,
             "How long they hold their output when the pulses cease.");
  fields.Add("autobaud", settings.autobaud,
             "They learn the packet rate from the first byte; otherwise it is 9600.");
  fields.Add("packet_timeout", settings.packet_timeout, "They obey the timeout packet.");
  fields.Add("pull_resistors", settings.pull_resistors,
             "The pull-ups on S1 and the pull-down on S2 are fitted.");
  fields.Add("inductance_H", settings.inductance_H, 0.001, 10, "Of one coil.");
}

}  // namespace tiltd
