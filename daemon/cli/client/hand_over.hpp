// Hands a run or a sweep to the service, and follows it there.
#pragma once

#include <optional>

#include "daemon/cli/client/client.hpp"
#include "daemon/cli/client/control_socket.hpp"
#include "daemon/service/sweep/sweep_results.hpp"

namespace tiltd {

// The service that should make this run: none if none is up, or with --rig or TILTD_RIG=virtual.
std::optional<ServiceClient> ServiceForRun(const Arguments& arguments);

// Throws RigFault rather than give a virtual rig to a user whose rig file names a real one.
RigSettings ServedRig(const ServiceClient& service);

// Queues the request and passes on its events until it ends. Ctrl-C stops the run; any other end
// of this process leaves it running. With --out, that directory gets a copy of the run.
RunSummary HandOver(const ServiceClient& service, const Arguments& arguments,
                    const RunRequest& request, const EventHandler& on_event);

// The same for the trials that a run left undone. Nothing if the run is not one of the service's.
std::optional<RunSummary> HandOverResume(const ServiceClient& service, const Arguments& arguments,
                                         const std::filesystem::path& directory,
                                         const EventHandler& on_event);

struct SweepOutcome {
  Sweep sweep;
  std::filesystem::path directory;
  SweepResults results;
};

// The same two for a sweep, whose progress they show themselves. The second adds to the results.
SweepOutcome HandOverSweep(const ServiceClient& service, const Arguments& arguments,
                           const Sweep& sweep);
bool HandOverSweepResume(const ServiceClient& service, const Arguments& arguments,
                         SweepOutcome& outcome);

// Such as "Next:  tiltd resume ID    (LABEL)". Empty if the status offers no step.
std::string NextStepLine(const Json& status);

}  // namespace tiltd
