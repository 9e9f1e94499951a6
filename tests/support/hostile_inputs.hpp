// Oversized, deeply nested and endless inputs, each with the command that must refuse it.
#pragma once

#include <string>
#include <vector>

#include "tests/support/process.hpp"

namespace tiltd {

struct HostileInput {
  std::string source;  // A shell command that prints the input.
  std::string reader;  // The arguments of tiltd, which reads it from standard input.
  std::string cause;   // Part of the expected message.
};

std::vector<HostileInput> HostileInputs();

// Runs `source | tiltd reader` with 1 GiB of address space.
Finished FeedUnderMemoryCap(const std::string& source, const std::string& reader);

}  // namespace tiltd
