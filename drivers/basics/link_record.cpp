#include "drivers/basics/link_record.hpp"

#include <fmt/core.h>

namespace tiltd {

std::string FormatLinkRecord(const LinkRecord& record) {
  std::string text;
  for (const LinkCounter& counter : kLinkCounters) {
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", counter.name,
                        record.counts.*counter.count);
  }
  auto sent = record.sent.begin();
  auto received = record.received.begin();
  while (sent != record.sent.end() || received != record.received.end()) {
    // What the host sends at the moment of an answer follows from that answer.
    const bool is_sent = received == record.received.end() ||
                         (sent != record.sent.end() && sent->time_s < received->time_s);
    const LinkMessage& message = is_sent ? *sent++ : *received++;
    text +=
        fmt::format("\n{:10.3f} {} {}", message.time_s, is_sent ? "host" : "Mega", message.text);
  }
  return text + '\n';
}

}  // namespace tiltd
