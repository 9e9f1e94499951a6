// The service's state in Prometheus's text format.
#pragma once

#include <string>

#include "daemon/service/lab/lab_state.hpp"

namespace tiltd {

std::string MetricsText(const LabState& lab);

}  // namespace tiltd
