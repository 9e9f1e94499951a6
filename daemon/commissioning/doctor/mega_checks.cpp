// Follows the way to the Mega step by step, and stops at the first that fails.
#include "daemon/commissioning/doctor/mega_checks.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "drivers/mega/firmware_image.hpp"
#include "drivers/mega/port_finder.hpp"
#include "drivers/mega/serial_port.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

bool CheckPort(std::string& port, const ReportFinding& report) {
  try {
    port = ResolveMegaPort(port);
  } catch (const InputError& ambiguous) {
    report({"port", Health::kBadInput, ambiguous.what()});
    return false;
  } catch (const RigFault& absent) {
    report({"port", Health::kRigFault, absent.what()});
    return false;
  }
  if (access(port.c_str(), F_OK) != 0) {
    report({"port", Health::kRigFault, DescribePortError(port, errno)});
    return false;
  }
  report({"port", Health::kGood, Printable(port)});
  if (access(port.c_str(), R_OK | W_OK) != 0) {
    report({"permissions", Health::kRigFault, DescribePortError(port, errno)});
    return false;
  }
  report({"permissions", Health::kGood, "this user may read and write the port"});
  return true;
}

}  // namespace

void CheckRealMega(MegaSettings settings, MegaConnection::Manner manner,
                   const ReportFinding& report) {
  if (!CheckPort(settings.port, report)) {
    report({"board", Health::kSkipped, "it needs the port"});
    return;
  }
  MegaConnection mega(settings, manner);
  std::string failure;
  try {
    mega.Connect();
  } catch (const RigFault& fault) {
    failure = fault.what();
  }
  const std::optional<protocol::Hello> hello = mega.link().firmware();
  const bool wrong_protocol = hello && hello->protocol_version != protocol::kVersion;
  if (!hello || (!failure.empty() && !wrong_protocol)) {
    report({"board", Health::kRigFault, failure});
    return;
  }
  report({"board", Health::kGood, "it answers"});
  CheckFirmware(*hello, report);
  if (mega.link().connected()) CheckGuards(mega.link(), report);
}

void CheckFirmware(const protocol::Hello& hello, const ReportFinding& report) {
  const std::string found =
      fmt::format("firmware {:04x}, protocol {}", hello.image_crc, hello.protocol_version);
  if (hello.protocol_version != protocol::kVersion) {
    report({"firmware", Health::kRigFault, WrongProtocolFault(hello.protocol_version).message});
  } else if (hello.image_crc != FirmwareImageCrc()) {
    report({"firmware", Health::kWarning, DescribeOtherFirmware(hello.image_crc)});
  } else {
    report({"firmware", Health::kGood, found + ", as this tiltd ships it"});
  }
}

void CheckGuards(const MegaLink& link, const ReportFinding& report) {
  if (const std::optional<LinkFault> fault = link.fault()) {
    report({"guards", Health::kRigFault, fault->message});
    return;
  }
  report({"guards", Health::kGood,
          fmt::format("no fault is latched; the warmest coil is at {:.0f} °C",
                      std::ranges::max(link.status().temperatures_C))});
}

}  // namespace tiltd
