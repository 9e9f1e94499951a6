// What the virtual electronics need to know beyond the rig file's Mega settings.
#pragma once

namespace tiltd {

class FieldList;

struct ElectronicsSettings {
  int neutral_pulse_us = 1500;  // The manual's, with the switches of docs/building-a-rig.md.
  double signal_loss_s = 0.25;  // An assumption: the SyRen's manual gives no figure.
  bool autobaud = true;
  bool packet_timeout = false;
  bool pull_resistors = true;
  double inductance_H = 0.21;  // A guess: twice the estimate for a coil without its core.
};

void ListFields(ElectronicsSettings& settings, FieldList& fields);

}  // namespace tiltd
