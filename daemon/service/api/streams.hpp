// The responses that are sent piece by piece, each at its client's pace.
#pragma once

#include "daemon/service/http/message.hpp"
#include "daemon/service/lab/lab.hpp"

namespace tiltd {

// Server-sent events: the status, whenever it changes.
HttpStream StreamStatus(const Lab& lab, RunsFolder& runs);

// Server-sent events: a run's log from a byte offset, and then how the run ended.
HttpStream StreamRunEvents(const Lab& lab, RunsFolder& runs, const std::string& id,
                           std::int64_t offset);

// Passes a stop on to the borrower. The rig is taken back when the stream is destroyed, whether or
// not any of it was sent.
HttpStream StreamLoan(Lab& lab);

HttpStream StreamFile(Descriptor file);

}  // namespace tiltd
