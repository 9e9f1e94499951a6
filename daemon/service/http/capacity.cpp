#include "daemon/service/http/capacity.hpp"

#include <fcntl.h>
#include <sys/resource.h>

#include <algorithm>

#include "planner/base/descriptor.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMostConnections = 2048;
constexpr std::size_t kFewestConnections = 16;
constexpr std::size_t kMostEventStreams = 128;

// For the rig, the log, the video and whatever the workers open for a moment.
constexpr std::size_t kReservedDescriptors = 256;
// There are two servers, and a connection has its socket and at most one file.
constexpr std::size_t kDescriptorsPerConnectionPair = 4;
constexpr rlim_t kWantedDescriptors =
    kReservedDescriptors + kDescriptorsPerConnectionPair * kMostConnections;

constexpr std::size_t kMaxHeldBytes = std::size_t{256} << 20;
// Holding less than this is bounded well enough by the number of connections.
constexpr std::size_t kLargeHoldingBytes = std::size_t{128} << 10;

rlimit OpenFileLimit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return limit;
}

template <typename Condition>
const OpenConnection* OldestConnection(const std::list<OpenConnection>& connections,
                                       Condition qualifies) {
  const OpenConnection* oldest = nullptr;
  for (const OpenConnection& each : connections) {
    if (qualifies(each) && (oldest == nullptr || each.since < oldest->since)) oldest = &each;
  }
  return oldest;
}

void CloseListed(const OpenConnection& connection) {
  const std::function<void()> close = connection.close;  // The entry goes during the call.
  close();
}

}  // namespace

void RaiseOpenFileLimit() {
  rlimit limit = OpenFileLimit();
  limit.rlim_cur = std::max(limit.rlim_cur, std::min(limit.rlim_max, kWantedDescriptors));
  setrlimit(RLIMIT_NOFILE, &limit);
  // Once there are threads, Linux pauses for milliseconds each time that it enlarges the table of
  // descriptors. Using the highest number now enlarges it once and for all.
  const int highest = static_cast<int>(std::min(limit.rlim_cur, kWantedDescriptors)) - 1;
  const Descriptor probe(fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, highest));
}

std::size_t MaxConnections() {
  const std::size_t descriptors = OpenFileLimit().rlim_cur;
  const std::size_t spare = descriptors - std::min(descriptors, kReservedDescriptors);
  return std::clamp(spare / kDescriptorsPerConnectionPair, kFewestConnections, kMostConnections);
}

// A quiet stream is never shed, so streams must leave a third of the connections to other requests.
std::size_t MaxEventStreams() { return std::min(kMostEventStreams, MaxConnections() * 2 / 3); }

// So few that a batch has been read long before it is the oldest.
std::size_t MaxAcceptedAtOnce() { return MaxConnections() / 8; }

void ShedOneConnection(std::list<OpenConnection>& connections) {
  const auto oldest_waiting_for = [&](WaitingFor what) {
    return OldestConnection(
        connections, [what](const OpenConnection& each) { return each.waiting_for == what; });
  };
  const std::size_t idle =
      std::ranges::count(connections, WaitingFor::kClient, &OpenConnection::waiting_for);
  const OpenConnection* shed = nullptr;
  // A new connection also waits for its client. If few do, the oldest may be a Stop, as yet unread.
  if (idle < connections.size() / 2) shed = oldest_waiting_for(WaitingFor::kWorker);
  if (shed == nullptr) shed = oldest_waiting_for(WaitingFor::kClient);
  if (shed != nullptr) CloseListed(*shed);
}

void CloseAll(std::list<OpenConnection>& connections) {
  while (!connections.empty()) CloseListed(connections.front());
}

void MakeRoomForConnection(std::list<OpenConnection>& connections) {
  const std::size_t most = MaxConnections();
  for (std::size_t count = connections.size(); count >= most; --count) {
    ShedOneConnection(connections);
  }
}

void HoldBytes(std::list<OpenConnection>& connections, OpenConnection& holder, std::size_t bytes) {
  holder.held_bytes = bytes;
  if (bytes < kLargeHoldingBytes) return;
  std::size_t total = 0;
  for (const OpenConnection& each : connections) total += each.held_bytes;
  while (total > kMaxHeldBytes) {
    const OpenConnection* shed = OldestConnection(connections, [&](const OpenConnection& each) {
      return &each != &holder && each.held_bytes >= kLargeHoldingBytes;
    });
    if (shed == nullptr) return;
    total -= shed->held_bytes;
    CloseListed(*shed);
  }
}

}  // namespace tiltd
