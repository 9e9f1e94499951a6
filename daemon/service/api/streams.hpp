// The responses that are sent piece by piece. Each reads at its client's pace, on its own thread.
#pragma once

#include "daemon/service/http/http_server.hpp"
#include "daemon/service/lab.hpp"

namespace tiltd {

// Server-sent events: the status, whenever it changes.
void StreamStatus(const Lab& lab, RunsFolder& runs, const HttpStream& client);

// Server-sent events: a run's log from a byte offset, and then how the run ended.
void StreamRunEvents(const Lab& lab, RunsFolder& runs, const std::string& id, std::int64_t offset,
                     const HttpStream& client);

// Lasts until the borrower hangs up, and passes a stop on to it.
void StreamLoan(const Lab& lab, const HttpStream& client);

void StreamFile(const Descriptor& file, const HttpStream& client);

}  // namespace tiltd
