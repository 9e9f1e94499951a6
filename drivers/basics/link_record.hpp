// What passed between the host and the Mega, kept so that a fault can be explained afterwards.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace tiltd {

// Since the link was made. kLinkCounters says what each one counts.
struct LinkCounts {
  std::uint64_t requests = 0;
  std::uint64_t retransmissions = 0;
  std::uint64_t answers = 0;
  std::uint64_t late_answers = 0;
  std::uint64_t damaged_frames = 0;
  std::uint64_t connections = 0;
  std::uint64_t losses = 0;
  std::uint64_t sent_bytes = 0;
  std::uint64_t received_bytes = 0;

  bool operator==(const LinkCounts&) const = default;
};

struct LinkCounter {
  const char* name;  // In logs and metrics.
  std::uint64_t LinkCounts::*count;
  const char* meaning;
};

inline constexpr std::array<LinkCounter, 9> kLinkCounters = {{
    {"requests", &LinkCounts::requests, "Requests sent to the Mega, without repeats."},
    {"retransmissions", &LinkCounts::retransmissions, "Requests sent again for want of an answer."},
    {"answers", &LinkCounts::answers, "Answers received whole."},
    {"late_answers", &LinkCounts::late_answers, "Answers ignored because a newer one had come."},
    {"damaged_frames", &LinkCounts::damaged_frames,
     "Frames from the Mega that failed their check."},
    {"connections", &LinkCounts::connections, "Times that the Mega took its settings."},
    {"losses", &LinkCounts::losses, "Times that a working link was lost."},
    {"sent_bytes", &LinkCounts::sent_bytes, "Bytes sent to the Mega."},
    {"received_bytes", &LinkCounts::received_bytes, "Bytes received from the Mega."},
}};

struct LinkMessage {
  double time_s = 0;
  std::string text;

  bool operator==(const LinkMessage&) const = default;
};

struct LinkRecord {
  LinkCounts counts;
  std::vector<LinkMessage> sent;  // The last ones, oldest first.
  std::vector<LinkMessage> received;

  bool operator==(const LinkRecord&) const = default;
};

// The counters, and then the messages of both ways in the order of time, a line each.
std::string FormatLinkRecord(const LinkRecord& record);

}  // namespace tiltd
