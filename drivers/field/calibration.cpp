// Maps currents between the Mega's outputs and the coils.
#include "drivers/field/calibration.hpp"

#include <fmt/core.h>

#include "planner/base/errors.hpp"
#include "planner/base/fields.hpp"

namespace tiltd {
namespace {

double SignedGain(const CoilWiring& wiring) { return wiring.reversed ? -wiring.gain : wiring.gain; }

}  // namespace

void ListFields(Calibration& calibration, FieldList& fields) {
  for (int coil = 0; coil < kCoilCount; ++coil) {
    FieldList section = fields.Section(kCoilNames[coil]);
    CoilWiring& wiring = calibration.coils[coil];
    section.Add("output", wiring.output, 1, kCoilCount, "The output that drives this coil.");
    section.Add("reversed", wiring.reversed, "Whether its leads are the other way round.");
    section.Add("gain", wiring.gain, kLeastCoilGain, kMostCoilGain,
                "Its strength over that of the model's coil.");
  }
}

void CheckCalibration(const Calibration& calibration) {
  for (int coil = 0; coil < kCoilCount; ++coil) {
    for (int earlier = 0; earlier < coil; ++earlier) {
      if (calibration.coils[coil].output != calibration.coils[earlier].output) continue;
      throw InputError(
          fmt::format("coils {} and {} are both on output {}. Give each coil an output of its own",
                      kCoilNames[earlier], kCoilNames[coil], calibration.coils[coil].output));
    }
  }
}

CoilCurrents OutputCurrents(const Calibration& calibration, const CoilCurrents& coils_A) {
  CoilCurrents outputs_A{};
  for (int coil = 0; coil < kCoilCount; ++coil) {
    const CoilWiring& wiring = calibration.coils[coil];
    outputs_A[wiring.output - 1] += coils_A[coil] / SignedGain(wiring);
  }
  return outputs_A;
}

CoilCurrents CurrentsInCoils(const Calibration& calibration, const CoilCurrents& outputs_A) {
  CoilCurrents coils_A{};
  for (int coil = 0; coil < kCoilCount; ++coil) {
    const CoilWiring& wiring = calibration.coils[coil];
    coils_A[coil] = outputs_A[wiring.output - 1] * SignedGain(wiring);
  }
  return coils_A;
}

}  // namespace tiltd
