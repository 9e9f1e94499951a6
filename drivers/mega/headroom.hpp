// Looks ahead with the firmware's heat and on-time rules, so that a run can pause in time.
#pragma once

#include "firmware/protocol/messages.hpp"

namespace tiltd {

// How long `drives` can be held from now on, with a margin, before a guard trips.
double SecondsUntilTrip(const protocol::Config& config, const protocol::Status& status,
                        const protocol::Drives& drives);

// How long all coils must be off before `drives` can be held for `push_s`; infinite if no
// rest is long enough.
double SecondsToRest(const protocol::Config& config, const protocol::Status& status,
                     const protocol::Drives& drives, double push_s);

}  // namespace tiltd
