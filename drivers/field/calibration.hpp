// How the coils are really wired: the `calibration` section of the rig file.
#pragma once

#include <array>

#include "drivers/basics/coils.hpp"

namespace tiltd {

class FieldList;

// Indices into CoilCurrents and Calibration::coils.
enum CoilIndex : int { kX1, kX2, kY1, kY2, kTop, kBottom };

inline constexpr double kLeastCoilGain = 0.2;
inline constexpr double kMostCoilGain = 5;

struct CoilWiring {
  int output = 1;         // The Mega's output that drives this coil, from 1.
  bool reversed = false;  // A positive output current turns the south pole to the workspace.
  double gain = 1;        // The coil's field over the model's, for the same command.

  friend bool operator==(const CoilWiring&, const CoilWiring&) = default;
};

struct Calibration {
  std::array<CoilWiring, kCoilCount> coils = {{{1}, {2}, {3}, {4}, {5}, {6}}};

  friend bool operator==(const Calibration&, const Calibration&) = default;
};

void ListFields(Calibration& calibration, FieldList& fields);

// Throws InputError if two coils share an output.
void CheckCalibration(const Calibration& calibration);

// What to command at each output so that the coils act as ideal ones with these currents would.
CoilCurrents OutputCurrents(const Calibration& calibration, const CoilCurrents& coils_A);

// The reverse: the currents in ideal coils that these output currents amount to.
CoilCurrents CurrentsInCoils(const Calibration& calibration, const CoilCurrents& outputs_A);

}  // namespace tiltd
