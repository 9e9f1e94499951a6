// Sets up spdlog for a terminal.
#pragma once

namespace tiltd {

// Warnings and worse, or the level that $SPDLOG_LEVEL names.
void SendDiagnosticsToStandardError();

}  // namespace tiltd
