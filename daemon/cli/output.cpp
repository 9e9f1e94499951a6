#include "daemon/cli/output.hpp"

#include <cstdio>
#include <nlohmann/json.hpp>

namespace tiltd {
namespace {

void PutLine(std::FILE* stream, std::string line) {
  line += '\n';
  std::fwrite(line.data(), 1, line.size(), stream);
  std::fflush(stream);
}

}  // namespace

void Say(const Arguments& arguments, std::string_view line) {
  PutLine(arguments.json() ? stderr : stdout, std::string(line));
}

void Warn(std::string_view line) { PutLine(stderr, "warning: " + std::string(line)); }

std::string JsonLine(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

void PrintJson(const Json& value) { PutLine(stdout, JsonLine(value)); }

}  // namespace tiltd
