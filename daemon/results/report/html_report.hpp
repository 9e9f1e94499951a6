// A study as one HTML file that needs nothing else and runs no script.
#pragma once

#include <string>

#include "daemon/results/report/study.hpp"

namespace tiltd {

std::string HtmlReport(const Study& study);

}  // namespace tiltd
