// Counts heap allocations, to show that a loop makes none.
#pragma once

#include <cstdint>
#include <optional>

namespace tiltd {

// How often the calling thread has allocated. Empty under a sanitizer, which owns the heap.
std::optional<std::int64_t> AllocationsOnThisThread();

}  // namespace tiltd
