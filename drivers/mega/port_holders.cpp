#include "drivers/mega/port_holders.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "drivers/mega/background.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr double kHolderSearch_s = 1;

bool HoldsDevice(const std::filesystem::path& process, const std::filesystem::path& device) {
  const bool is_pseudo_terminal = device.parent_path() == "/dev/pts";
  bool holds = false;
  std::error_code error;
  for (std::filesystem::directory_iterator file(process / "fd", error), end; file != end;
       file.increment(error)) {
    // By name, since a stat would wait for a file server that is down.
    const std::filesystem::path target = read_symlink(file->path(), error);
    // A program that serves a pseudo-terminal, such as socat, may keep both of its ends.
    if (is_pseudo_terminal && target.filename() == "ptmx") return false;
    holds = holds || target == device;
  }
  return holds;
}

std::optional<std::string> FindPortHolder(const std::string& path) {
  std::error_code error;
  const std::filesystem::path device = std::filesystem::canonical(path, error);
  if (error) return std::nullopt;
  for (std::filesystem::directory_iterator process("/proc", error), end; process != end;
       process.increment(error)) {
    const std::string pid = process->path().filename();
    const bool is_process = pid.find_first_not_of("0123456789") == std::string::npos;
    if (!is_process || pid == std::to_string(getpid())) continue;
    if (!HoldsDevice(process->path(), device)) continue;
    std::string name;
    std::getline(std::ifstream(process->path() / "comm"), name);
    return fmt::format(
        "the port {} is also open in another program, {} (process {}), which can take the Mega's "
        "answers. Close that program",
        Printable(path), Printable(name), pid);
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> DescribePortHolder(const std::string& path) {
  auto search = InBackground([path] { return FindPortHolder(path); });
  return EndsWithin(search, kHolderSearch_s) ? search.get() : std::nullopt;
}

}  // namespace tiltd
