#include "daemon/cli/output.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <nlohmann/json.hpp>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

bool PutLine(std::FILE* stream, std::string line) {
  line += '\n';
  return std::fwrite(line.data(), 1, line.size(), stream) == line.size() &&
         std::fflush(stream) == 0;
}

}  // namespace

void Say(const Arguments& arguments, std::string_view line) {
  PutLine(arguments.json() ? stderr : stdout, std::string(line));
}

void Warn(std::string_view line) { PutLine(stderr, "warning: " + std::string(line)); }

// A reader that has closed its pipe has all that it wanted.
void PrintJson(const Json& value) {
  if (PutLine(stdout, JsonLine(value)) || errno == EPIPE) return;
  throw InputError(std::string("cannot write the result: ") + std::strerror(errno) +
                   "; send standard output elsewhere");
}

}  // namespace tiltd
